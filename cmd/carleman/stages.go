package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
	"github.com/carlemanlab/carlemanlab/carleman/refine"
	"github.com/carlemanlab/carlemanlab/carleman/screen"
	"github.com/carlemanlab/carlemanlab/kernelext/figure"
)

// noStart is the kind of the warning that refinement began without the Carleman stage.
const noStart carleman.WarningKind = "no-start"

// solve runs the Carleman stage and, if it was asked for, refinement.
func (r *reconstruction) solve(ctx context.Context, d *carleman.Data, out io.Writer) (figure.Reconstruction, error) {
	result := figure.Reconstruction{Data: d}
	if r.refine {
		if err := refine.Supports(d); err != nil {
			return result, err
		}
	}
	if err := r.setNoise(ctx, d); err != nil {
		return result, err
	}
	first, err := r.start(ctx, d, out)
	result.Carleman = first
	if err != nil || !r.refine {
		return result, err
	}
	options := r.refinement
	if first == nil {
		options.Noise = r.options.Noise
		options.Unscreened = r.options.Unscreened || r.options.AsPrinted
	}
	second, err := refine.Run(ctx, d, first, options)
	if second != nil {
		say(out, fmt.Sprint("\n", second))
		r.report.setRefinement(d, second)
	}
	if second != nil && first == nil {
		r.report.setScreening(d, second.Screening)
	}
	result.Refined = second
	return result, err
}

// start runs the Carleman stage. It returns neither a result nor an error if refinement is to go on without one.
func (r *reconstruction) start(ctx context.Context, d *carleman.Data, out io.Writer) (*carleman.Result, error) {
	first, err := carleman.Reconstruct(ctx, d, r.options)
	if first != nil {
		r.dropSecondWordOnBaseline(first)
		say(out, first)
		r.report.setCarleman(first)
		r.report.setScreening(d, first.Screening)
	}
	switch {
	case err == nil:
		return first, nil
	case !r.canDoWithoutStart(d, err):
		return nil, err
	case !r.refine:
		return nil, fmt.Errorf("%w; refinement can do without this stage: add --refine smooth", err)
	}
	message := fmt.Sprintf("refinement starts without the Carleman stage, which gave no result (%s)", messageOf(err))
	say(out, "warning: ", message)
	r.report.warn("carleman", []carleman.Warning{{Kind: noStart, Message: message}})
	return nil, nil
}

// canDoWithoutStart reports a failure of the Carleman stage that need not mean bad data. In the paper's
// set-up, with nothing to fit, divergence does mean that, and refinement would only hide it.
func (r *reconstruction) canDoWithoutStart(d *carleman.Data, err error) bool {
	if refine.Supports(d) != nil {
		return false
	}
	excused := !isPapersSetUp(d) || r.refinement.Fit != refine.Unknowns{}
	return errors.Is(err, carleman.ErrUnsupported) || excused && isA[*carleman.StopError](err)
}

// isPapersSetUp reports f and g on two open faces, between open sides.
func isPapersSetUp(d *carleman.Data) bool {
	for _, s := range measure.AllSeries() {
		if d.Samples(s) == nil || d.Conditions[s.Face].Kind != measure.Open {
			return false
		}
	}
	return !d.InsulatedSides
}

// setNoise completes the levels that the flags give with those that the data show.
func (r *reconstruction) setNoise(ctx context.Context, d *carleman.Data) error {
	if r.levels == [2]*carleman.Level{} {
		return nil
	}
	noise, err := r.estimateNoise(ctx, d)
	if err != nil {
		return err
	}
	noise.F = *cmp.Or(r.levels[measure.F], &noise.F)
	noise.G = *cmp.Or(r.levels[measure.G], &noise.G)
	r.options.Noise = &noise
	return nil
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
	_, kept, err := screen.Clean(ctx, d)
	if err != nil {
		return carleman.Noise{}, err
	}
	return carleman.EstimateNoise(kept)
}

// depthOf returns how far from a lone face the last stage can be trusted, or 0.
func depthOf(r figure.Reconstruction) float64 {
	if r.Refined != nil {
		return r.Refined.Depth
	}
	return r.Carleman.Depth
}
