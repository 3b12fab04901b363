package main

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/datafile"
	"github.com/carlemanlab/carlemanlab/carleman/refine"
	"github.com/carlemanlab/carlemanlab/carleman/uncertainty"
	"github.com/carlemanlab/carlemanlab/kernelext/figure"
)

type reconstruction struct {
	flags               *flag.FlagSet
	out, plot           string
	input               input
	options             carleman.Options
	levels              [2]*carleman.Level
	refine, uncertainty bool
	refinement          refine.Options
}

func reconstructCommand(flags *flag.FlagSet) action {
	r := &reconstruction{flags: flags}
	flags.StringVar(&r.out, "out", "", "write c to this `FILE`: .npz, .mat, .csv or .tsv")
	flags.StringVar(&r.plot, "plot", "", "draw c, its sd, its fit and the convergence in `FILE`: .png, .pdf or .svg")
	r.input.declare(flags)
	flags.BoolVar(&r.uncertainty, "uncertainty", false, "add sd, the standard deviation of c due to noise, which excludes the blur")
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
		return usagef("--%s applies to refinement: add --refine smooth or --refine edges", name)
	}
	if r.plot != "" {
		if !slices.Contains([]string{".png", ".pdf", ".svg"}, strings.ToLower(filepath.Ext(r.plot))) {
			return usagef("%s: the extension names no picture format: use .png, .pdf or .svg", r.plot)
		}
		if _, err := os.Stat(filepath.Dir(r.plot)); err != nil {
			return fmt.Errorf("%s: the folder does not exist: create it, or choose another", r.plot)
		}
	}
	if r.out == "" {
		return nil
	}
	input, _ := os.Stat(operands[0])
	if output, err := os.Stat(r.out); err == nil && input != nil && os.SameFile(input, output) {
		return usagef("--out would overwrite the data in %s: choose another name", operands[0])
	}
	return datafile.CheckPath(r.out)
}

func (r *reconstruction) run(ctx context.Context, operands []string, out io.Writer) error {
	if err := r.check(operands); err != nil {
		return err
	}
	d, _, err := r.input.read(ctx, operands[0], os.Stderr)
	if err != nil {
		return err
	}
	say(out, fmt.Sprintf("data:     %v; D = %g", d, d.Diffusivity))
	found, err := r.solve(ctx, d, out)
	if err != nil {
		return fmt.Errorf("%s: %w; nothing was written", operands[0], err)
	}
	if r.out != "" {
		if err := datafile.WriteResult(r.out, forFile(found)); err != nil {
			return err
		}
		say(out, "wrote", r.out)
	}
	if r.plot != "" {
		if err := plot(ctx, r.plot, found, out); err != nil {
			return err
		}
		say(out, "wrote", r.plot)
	}
	return nil
}

func (r *reconstruction) solve(ctx context.Context, d *carleman.Data, out io.Writer) (figure.Reconstruction, error) {
	result := figure.Reconstruction{Data: d}
	if r.refine {
		if err := refine.Supports(d); err != nil {
			return result, err
		}
	}
	if r.levels != [2]*carleman.Level{} {
		noise, err := carleman.EstimateNoise(d)
		if err != nil {
			return result, err
		}
		noise.F, noise.G = *cmp.Or(r.levels[0], &noise.F), *cmp.Or(r.levels[1], &noise.G)
		r.options.Noise = &noise
	}
	first, err := carleman.Reconstruct(ctx, d, r.options)
	if first != nil {
		say(out, first)
	}
	if err != nil {
		return result, err
	}
	result.Carleman = first
	if r.refine {
		second, err := refine.Run(ctx, d, first, r.refinement)
		if second != nil {
			say(out, fmt.Sprint("\n", second))
		}
		if err != nil {
			return result, err
		}
		result.Refined = second
	}
	if !r.uncertainty {
		return result, nil
	}
	result.SD, err = deviation(ctx, result)
	if err == nil {
		say(out, fmt.Sprintf("scatter:  %v; this is due to noise, and excludes the blur", result.SD))
	}
	return result, err
}

// deviation returns the standard deviation of the last stage.
func deviation(ctx context.Context, r figure.Reconstruction) (*carleman.Field, error) {
	var stage uncertainty.Stage = r.Carleman
	if r.Refined != nil {
		stage = r.Refined
	}
	return uncertainty.Deviation(ctx, r.Data, r.Carleman.Noise, stage)
}

// forFile returns what is written of the last stage.
func forFile(r figure.Reconstruction) datafile.Result {
	if r.Refined != nil {
		return datafile.Result{C: r.Refined.C, SD: r.SD, Stage: r.Refined.Stage(), Stop: r.Refined.Stop.String()}
	}
	return datafile.Result{C: r.Carleman.C, SD: r.SD, Stage: r.Carleman.Stage(), Stop: r.Carleman.Stop.String()}
}
