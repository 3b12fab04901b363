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
	"github.com/carlemanlab/carlemanlab/carleman/screen"
	"github.com/carlemanlab/carlemanlab/carleman/uncertainty"
	"github.com/carlemanlab/carlemanlab/carleman/wholefile"
	"github.com/carlemanlab/carlemanlab/kernelext/figure"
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
	if r.plotScreening != "" && (r.options.Unscreened || r.options.AsPrinted) {
		return usagef("--plot-screening has nothing to draw without screening: drop --no-screening and --as-printed")
	}
	return r.checkOutputs(operands[0])
}

func (r *reconstruction) checkOutputs(input string) error {
	type output struct{ flag, path string }
	outputs := []output{{"--out", r.out}, {"--plot", r.plot}, {"--plot-screening", r.plotScreening}}
	outputs = slices.DeleteFunc(outputs, func(o output) bool { return o.path == "" })
	pictures := []string{".png", ".pdf", ".svg"}
	for i, o := range outputs {
		if o.flag != "--out" && !slices.Contains(pictures, strings.ToLower(filepath.Ext(o.path))) {
			return usagef("%s: the extension names no picture format: use .png, .pdf or .svg", o.path)
		}
		if wholefile.Same(o.path, input) {
			return usagef("%s would overwrite the data in %s: choose another name", o.flag, input)
		}
		for _, earlier := range outputs[:i] {
			if wholefile.Same(earlier.path, o.path) {
				return usagef("%s and %s lead to the same file: give each its own", earlier.flag, o.flag)
			}
		}
	}
	for _, o := range outputs {
		check := wholefile.Check
		if o.flag == "--out" {
			check = datafile.CheckPath
		}
		if err := check(o.path); err != nil {
			return err
		}
	}
	return nil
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
	say(out, fmt.Sprintf("data:     %v; D = %g", d, d.Diffusivity))
	for _, w := range warnings {
		say(out, "warning: ", w.Message)
	}
	r.report.setData(path, d)
	r.report.warn("reading", warnings)
	isBaseline := func(w carleman.Warning) bool { return string(w.Kind) == string(datafile.NoBaseline) }
	r.baselineSettled = given(r.flags, "baseline") != "" || slices.ContainsFunc(warnings, isBaseline)

	found, err := r.solve(ctx, d, out)
	var worse error
	if err == nil && r.refine {
		worse = found.Refined.CheckAgainstStart()
	}
	if worse != nil {
		found.Refined = nil
	}
	if err == nil && r.uncertainty {
		found.SD, err = deviation(ctx, found)
	}
	if err != nil {
		return fmt.Errorf("%s: %w; nothing was written", path, err)
	}
	if found.SD != nil {
		say(out, fmt.Sprintf("scatter:  %v; this is due to noise, and excludes the blur", found.SD))
	}
	r.report.setResult(forFile(found))
	if err := r.write(ctx, found, out); err != nil {
		return err
	}
	if worse != nil {
		return fmt.Errorf("%s: %w; the result is that of the Carleman stage, not refined", path, worse)
	}
	return nil
}

func (r *reconstruction) write(ctx context.Context, found figure.Reconstruction, out io.Writer) error {
	wrote := func(path string) {
		say(out, "wrote", path)
		r.report.Written = append(r.report.Written, path)
	}
	if r.out != "" {
		if err := datafile.WriteResult(r.out, forFile(found)); err != nil {
			return err
		}
		wrote(r.out)
	}
	if r.plot != "" {
		if err := plot(ctx, r.plot, found, out); err != nil {
			return err
		}
		wrote(r.plot)
	}
	if r.plotScreening != "" {
		if err := plotScreening(r.plotScreening, found); err != nil {
			return err
		}
		wrote(r.plotScreening)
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
		noise, err := r.estimateNoise(ctx, d)
		if err != nil {
			return result, err
		}
		noise.F, noise.G = *cmp.Or(r.levels[0], &noise.F), *cmp.Or(r.levels[1], &noise.G)
		r.options.Noise = &noise
	}
	first, err := carleman.Reconstruct(ctx, d, r.options)
	if first != nil {
		r.dropSecondWordOnBaseline(first)
		say(out, first)
		r.report.setCarleman(first)
		r.report.setScreening(d, first.Screening)
	}
	if err != nil {
		return result, err
	}
	result.Carleman = first
	if r.refine {
		second, err := refine.Run(ctx, d, first, r.refinement)
		if second != nil {
			say(out, fmt.Sprint("\n", second))
			r.report.setRefinement(second)
		}
		if err != nil {
			return result, err
		}
		result.Refined = second
	}
	return result, nil
}

func (r *reconstruction) dropSecondWordOnBaseline(first *carleman.Result) {
	first.Verdict.Warnings = slices.DeleteFunc(first.Verdict.Warnings, func(w carleman.Warning) bool {
		return r.baselineSettled && w.Kind == carleman.AbsoluteLevel
	})
}

// estimateNoise reads the samples that the reconstruction will use.
func (r *reconstruction) estimateNoise(ctx context.Context, d *carleman.Data) (carleman.Noise, error) {
	if r.options.Unscreened || r.options.AsPrinted {
		return carleman.EstimateNoise(d)
	}
	found, err := screen.Run(ctx, d)
	if err != nil {
		return carleman.Noise{}, err
	}
	kept, err := found.Apply(d)
	if err != nil {
		return carleman.Noise{}, err
	}
	return carleman.EstimateNoise(kept)
}

// deviation returns the standard deviation of the last stage.
func deviation(ctx context.Context, r figure.Reconstruction) (*carleman.Field, error) {
	var stage uncertainty.Stage = r.Carleman
	if r.Refined != nil {
		stage = r.Refined
	}
	kept, err := r.Carleman.Screening.Apply(r.Data)
	if err != nil {
		return nil, err
	}
	return uncertainty.Deviation(ctx, kept, r.Carleman.Noise, stage)
}

// forFile returns what is written of the last stage.
func forFile(r figure.Reconstruction) datafile.Result {
	if r.Refined != nil {
		return datafile.Result{C: r.Refined.C, SD: r.SD, Stage: r.Refined.Stage(), Stop: r.Refined.Stop.String()}
	}
	return datafile.Result{C: r.Carleman.C, SD: r.SD, Stage: r.Carleman.Stage(), Stop: r.Carleman.Stop.String()}
}
