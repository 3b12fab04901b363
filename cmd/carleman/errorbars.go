package main

import (
	"context"
	"fmt"
	"io"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/uncertainty"
	"github.com/carlemanlab/carlemanlab/kernelext/figure"
)

// checkRegions refuses a region that misses the box, before the work is done.
func (r *reconstruction) checkRegions(d *carleman.Data) error {
	box := carleman.Sample("", func(_, _, _ float64) float64 { return 0 }, d.Axes(2)...)
	for _, region := range r.regions {
		if _, err := region.Weights(box); err != nil {
			return usagef("--mean: %s", messageOf(err))
		}
	}
	return nil
}

// addErrorBars adds what --uncertainty and --mean ask for.
func (r *reconstruction) addErrorBars(ctx context.Context, found *figure.Reconstruction, out io.Writer) (err error) {
	if r.uncertainty {
		found.SD, err = deviation(ctx, *found)
		if err != nil {
			return err
		}
		say(out, fmt.Sprintf("scatter:  %v; this is due to noise, and excludes the blur", found.SD))
	}
	if found.Refined == nil || !r.uncertainty && r.regions == nil {
		return nil
	}
	posterior, err := found.Refined.Posterior(ctx, r.regions...)
	if err != nil {
		return err
	}
	if r.uncertainty {
		found.Error = posterior.Error
		say(out, fmt.Sprintf("error:    %v; this includes the blur", found.Error))
	}
	for i, mean := range posterior.Means {
		say(out, fmt.Sprintf("mean:     %v, over %v", mean, r.regions[i]))
		r.report.addMean(r.regions[i], mean)
	}
	return nil
}

// deviation returns the standard deviation of the last stage.
func deviation(ctx context.Context, r figure.Reconstruction) (*carleman.Field, error) {
	var stage uncertainty.Stage = r.Carleman
	if r.Refined != nil {
		stage = r.Refined
	}
	return uncertainty.Deviation(ctx, r.Data, r.Noise(), stage)
}
