package main

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/datafile"
	"github.com/carlemanlab/carlemanlab/carleman/field"
	"github.com/carlemanlab/carlemanlab/carleman/refine"
)

type reconstruction struct {
	flags               *flag.FlagSet
	out, plot           string
	plotScreening       string
	input               input
	options             carleman.Options
	levels              [2]*carleman.Level
	refine, uncertainty bool
	refinement          refine.Options
	regions             []field.Region // over which to average c
	json                bool
	baselineSettled     bool // by the flag, or by a warning on reading
	report              *report
}

func reconstructCommand(flags *flag.FlagSet) action {
	r := &reconstruction{flags: flags, report: newReport()}
	flags.StringVar(&r.out, "out", "", "write c to this `FILE`: .npz, .mat, .csv or .tsv")
	flags.StringVar(&r.plot, "plot", "", "draw c, its sd, its fit and the convergence in `FILE`: .png, .pdf or .svg")
	flags.StringVar(&r.plotScreening, "plot-screening", "", "draw what screening left out in `FILE`: .png, .pdf or .svg")
	flags.BoolVar(&r.json, "json", false, "print the summary, the choices, the warnings and any error as one JSON object")
	r.input.declare(flags)
	flags.BoolVar(&r.uncertainty, "uncertainty", false, "add sd, the standard deviation of c due to noise; "+
		"with --refine also error, which includes the blur")
	r.declareCarleman(flags)
	r.declareRefinement(flags)
	return r.run
}

// check finds what would otherwise fail only after the work is done.
func (r *reconstruction) check(operands []string) error {
	if len(operands) != 1 {
		return usagef("name one data file: for example, carleman reconstruct data.npz --out c.npz")
	}
	if name := given(r.flags, refinementFlags...); name != "" && !r.refine {
		return usagef("--%s applies to refinement: add --refine auto, smooth or edges", name)
	}
	if r.refinement.Prior == refine.Auto && r.refinement.Weight != 0 {
		return usagef("--refine auto chooses its own weights: drop --prior-weight, or use --refine smooth or edges")
	}
	if r.plotScreening != "" && (r.options.Unscreened || r.options.AsPrinted) {
		return usagef("--plot-screening has nothing to draw without screening: drop --no-screening and --as-printed")
	}
	return r.checkOutputs(operands[0])
}

func (r *reconstruction) run(ctx context.Context, operands []string, out io.Writer) error {
	if !r.json {
		return r.reconstruct(ctx, operands, out)
	}
	var summary strings.Builder
	err := r.reconstruct(ctx, operands, &summary)
	r.report.Summary = summary.String()
	return cmp.Or(err, r.report.print(out, err))
}

func (r *reconstruction) reconstruct(ctx context.Context, operands []string, out io.Writer) error {
	if err := r.check(operands); err != nil {
		return err
	}
	path := operands[0]
	d, warnings, err := r.input.read(ctx, path, os.Stderr)
	if err != nil {
		return readError{err}
	}
	say(out, fmt.Sprintf("data:     %v; D = %.6g", d, d.Diffusivity))
	for _, w := range warnings {
		say(out, "warning: ", w.Message)
	}
	r.report.setData(path, d)
	r.report.warn("reading", warnings)
	isBaseline := func(w carleman.Warning) bool { return string(w.Kind) == string(datafile.NoBaseline) }
	r.baselineSettled = given(r.flags, "baseline") != "" || slices.ContainsFunc(warnings, isBaseline)

	if err := r.checkRegions(d); err != nil {
		return err
	}
	found, err := r.solve(ctx, d, out)
	var worse error
	if err == nil && r.refine && found.Carleman != nil {
		worse = found.Refined.CheckAgainstStart()
	}
	if worse != nil {
		found.Refined = nil
	}
	if err == nil {
		err = r.addErrorBars(ctx, &found, out)
	}
	if err != nil {
		return fmt.Errorf("%s: %w; nothing was written", path, err)
	}
	r.report.setResult(forFile(found), depthOf(found))
	if err := r.write(ctx, found, out); err != nil {
		return err
	}
	if worse != nil {
		return fmt.Errorf("%s: %w; the result is that of the Carleman stage, not refined", path, worse)
	}
	return nil
}
