// Package screen finds the samples that a faulty instrument has spoiled:
// spikes, bursts and error codes, and sensors that stick, jump or disagree
// with their neighbours. It changes no value. What it flags is left out, as if
// it had not been measured.
//
// It relies on one fact: solutions of the heat equation are smooth, in time and
// along a face. A fault that most sensors share is not seen here, and is left to
// the warnings of the verdict.
package screen

import (
	"context"
	"fmt"
	"slices"

	"github.com/carlemanlab/carlemanlab/carleman/internal/parallel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// Run screens every series that was measured. The data are not changed.
func Run(ctx context.Context, d *measure.Data) (*Report, error) {
	if err := d.Validate(); err != nil {
		return nil, err
	}
	all := measure.AllSeries()
	var found [len(all)][]Finding
	parallel.For(len(all), func(i int) {
		if d.Samples(all[i]) != nil && ctx.Err() == nil {
			found[i] = newSeries(d, all[i]).screen()
		}
	})
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return &Report{Findings: slices.Concat(found[:]...), geometry: d.Geometry()}, nil
}

// Clean screens the data, and returns the report with what is left of them: see Run and Report.Apply.
// It is an error if too little is left to use.
func Clean(ctx context.Context, d *measure.Data) (*Report, *measure.Data, error) {
	report, err := Run(ctx, d)
	if err != nil {
		return nil, nil, err
	}
	if report.Empty() {
		return report, d, nil
	}
	kept, err := report.Apply(d)
	if err != nil {
		return nil, nil, err
	}
	if err := kept.Validate(); err != nil {
		return nil, nil, fmt.Errorf("%w. That is after %v", err, report)
	}
	return report, kept, nil
}

// screen looks at each sensor alone, and then compares what is left of them.
func (s *series) screen() []Finding {
	var findings []Finding
	for _, own := range s.sensors {
		findings = append(findings, s.stuckRuns(own)...)
	}
	s.leaveOut(findings)
	s.measureNoise()

	var jumps []Finding
	for _, own := range s.sensors {
		jumps = append(jumps, s.jumps(own)...)
	}
	// A lasting jump of many sensors is an event of the experiment, such as a heater that is switched.
	isLasting := func(f Finding) bool { return f.Kind == Jump }
	if s.tooMany(count(jumps, isLasting)) {
		jumps = slices.DeleteFunc(jumps, isLasting)
	}
	s.leaveOut(jumps)
	return slices.Concat(findings, jumps, s.strays())
}

// tooMany reports a number of sensors that can no longer be called the exceptions.
func (s *series) tooMany(sensors int) bool {
	return float64(sensors) > max(1, tuned.MostMissing*float64(len(s.sensors)))
}

func count[T any](list []T, test func(T) bool) int {
	n := 0
	for _, item := range list {
		if test(item) {
			n++
		}
	}
	return n
}
