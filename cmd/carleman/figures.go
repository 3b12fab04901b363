package main

import (
	"context"
	"flag"
	"fmt"
	"io"

	"github.com/carlemanlab/carlemanlab/kernelext/paper"
	"github.com/carlemanlab/carlemanlab/kernelext/publish"
)

func figuresCommand(flags *flag.FlagSet) action {
	write := flags.String("out", "", "write the figures, their numbers, a table and a manifest to `DIR`")
	check := flags.String("check", "", "recompute, and compare with the numbers in `DIR`")
	return func(ctx context.Context, _ []string, out io.Writer) error {
		if (*write == "") == (*check == "") {
			return usagef("give either --out DIR or --check DIR")
		}
		if *check != "" {
			if err := publish.Verify(*check); err != nil {
				return err
			}
		}
		say(out, "Running the three tests over five seeds, and refining them")
		bundle, err := paper.Figures(ctx)
		if err != nil {
			return err
		}
		if *check != "" {
			largest, err := bundle.Check(*check)
			if err == nil {
				say(out, fmt.Sprintf("%s agrees: the largest relative difference is %.2g, and the tolerance %g", *check, largest, publish.Tolerance))
			}
			return err
		}
		if err = bundle.Write(*write); err == nil {
			say(out, fmt.Sprintf("%v\nwrote %s", bundle.Tables["results"], *write))
		}
		return err
	}
}
