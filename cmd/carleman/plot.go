package main

import (
	"context"
	"io"

	"github.com/carlemanlab/carlemanlab/kernelext/figure"
	"github.com/carlemanlab/carlemanlab/kernelext/printed"
)

// plot draws the sheet by which to judge a reconstruction.
func plot(ctx context.Context, path string, r figure.Reconstruction, out io.Writer) error {
	switch {
	case r.SD != nil:
	case deviationIsCheap(r):
		sd, err := deviation(ctx, r)
		if err != nil {
			return err
		}
		r.SD = sd
	default:
		say(out, "plot:     the standard deviation is left out, since it is slow at this size: add --uncertainty")
	}
	report, err := figure.Report(ctx, r)
	if err != nil {
		return err
	}
	return save(path, report)
}

func plotScreening(path string, r figure.Reconstruction) error {
	flagged, err := figure.Screening(r.Data, r.Screening())
	if err != nil {
		return err
	}
	return save(path, flagged)
}

func save(path string, f figure.Figure) error {
	sheet, err := printed.New(f)
	if err != nil {
		return err
	}
	return sheet.Save(path, printed.TwoColumns)
}

// deviationIsCheap reports a problem whose standard deviation takes a few seconds at most.
// It goes by size and not by the clock, so that one command always draws the same sheet.
func deviationIsCheap(r figure.Reconstruction) bool {
	// Each draw of the noise passes over the samples of a series, and over the factor of the system.
	const mostSamples, mostEntries = 1e6, 1e7
	samples := len(r.Data.X) * max(1, len(r.Data.Y)) * len(r.Data.T)
	if r.Refined != nil && r.Data.Dim() == 3 {
		return false // each draw is an iterative solve
	}
	if r.Carleman == nil {
		return samples <= mostSamples
	}
	cutoff := r.Carleman.Boundary.Cutoff()
	functions := float64(cutoff.X * max(1, cutoff.Y) * cutoff.T)
	return samples <= mostSamples && functions*functions*float64(cutoff.Nodes) <= mostEntries
}
