package main

import (
	"bytes"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/carlemanlab/carlemanlab/carleman/wholefile"
	"github.com/carlemanlab/carlemanlab/kernelext/figure"
	"github.com/carlemanlab/carlemanlab/kernelext/paper"
	"github.com/carlemanlab/carlemanlab/kernelext/publish"
)

const computingFigures = "Running the three tests over five seeds, and refining them"

func figuresCommand(flags *flag.FlagSet) action {
	write := flags.String("out", "", "write the figures, their numbers, a table, figures.tex and a manifest to `DIR`")
	check := flags.String("check", "", "recompute, and compare with the numbers in `DIR`")
	only := flags.Int("only", 0, "with --check, recompute figure `N` alone, from 1 to 4")
	var style publish.Style
	positive(flags, &style.Width, "width", "the width of each figure in `MM`: 85 for one column (default 174)")
	positive(flags, &style.FontSize, "font-size", "the size of titles and labels in `PT` (default 8)")
	flags.StringVar(&style.ColourMap, "colour-map", "",
		"the colours of heat maps, by `NAME`: "+strings.Join(figure.ColourMaps(), ", ")+" (default viridis)")
	return func(ctx context.Context, _ []string, out io.Writer) error {
		if (*write == "") == (*check == "") {
			return usagef("give either --out DIR or --check DIR")
		}
		partial := given(flags, "only") != ""
		if partial && (*write != "" || *only < 1 || *only > 4) {
			return usagef("--only takes a figure from 1 to 4, and applies to --check: leave it out for all figures")
		}
		if *write != "" {
			return writeFigures(ctx, *write, style, out)
		}
		name := given(flags, "width", "font-size", "colour-map")
		if name != "" {
			return usagef("--%s applies to --out: leave it out, since --check reads the style from the manifest", name)
		}
		return checkFigures(ctx, *check, *only, out)
	}
}

func writeFigures(ctx context.Context, dir string, style publish.Style, out io.Writer) error {
	if err := style.Validate(); err != nil {
		return usageError{err}
	}
	if err := checkFigureFolder(dir); err != nil {
		return err
	}
	say(out, computingFigures)
	bundle, err := paper.Figures(ctx)
	if err != nil {
		return err
	}
	bundle.Style = style
	err = bundle.Write(dir)
	if err != nil {
		return err
	}
	say(out, bundle.Tables["results"])
	say(out, "wrote", dir)
	return nil
}

// checkFigureFolder tries the folder, and the files in it that an earlier run listed in its manifest.
func checkFigureFolder(dir string) error {
	if err := wholefile.CheckFolder(dir); err != nil {
		return err
	}
	const name = "manifest.json"
	manifest, _ := os.ReadFile(filepath.Join(dir, name))
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		ours := entry.Name() == name || bytes.Contains(manifest, []byte(strconv.Quote(entry.Name())))
		if !ours || filepath.Ext(entry.Name()) == "" {
			continue
		}
		if err := wholefile.Check(filepath.Join(dir, entry.Name())); err != nil {
			return err
		}
	}
	return nil
}

// checkFigures checks all figures if only is 0.
func checkFigures(ctx context.Context, dir string, only int, out io.Writer) error {
	// A wrong folder fails at once. A changed file fails below, where its numbers can be named.
	err := publish.Verify(dir)
	if err != nil && !errors.Is(err, publish.ErrChanged) {
		return err
	}
	if only != 0 {
		return checkOneFigure(ctx, dir, only, out)
	}
	say(out, computingFigures)
	bundle, err := paper.Figures(ctx)
	if err != nil {
		return err
	}
	found, err := bundle.Compare(dir)
	if err != nil {
		return err
	}
	say(out, fmt.Sprintf("%s agrees in every number: the largest relative difference is %.2g, and the tolerance %g",
		dir, found.Largest, publish.Tolerance))
	if len(found.Notes) > 0 {
		say(out, "What else differs, which is no failure:")
	}
	for _, note := range found.Notes {
		say(out, " ", note)
	}
	return nil
}

func checkOneFigure(ctx context.Context, dir string, number int, out io.Writer) error {
	bundle, err := paper.OneFigure(ctx, number)
	if err != nil {
		return err
	}
	largest, err := bundle.Check(dir)
	if err != nil {
		return err
	}
	say(out, fmt.Sprintf("figure %d of %s agrees: the largest relative difference is %.2g, and the tolerance %g",
		number, dir, largest, publish.Tolerance))
	say(out, "The other figures and the table were not recomputed.")
	return nil
}
