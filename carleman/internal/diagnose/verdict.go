// Package diagnose judges a reconstruction against the data, and names common mistakes in them.
package diagnose

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman/cauchy"
	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
	"github.com/carlemanlab/carlemanlab/carleman/internal/reduce"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// Verdict says how well a coefficient explains the data. It is separate from
// the reason for stopping: converged is not the same as right. Nor is a good
// fit a sharp picture, since fine detail leaves little trace on the faces.
type Verdict struct {
	// Misfit is the root mean square of measured less simulated f, and Noise
	// is what noise alone would give. Both are in the unit of f. Where g is the
	// test, as on a held face, gL/2 stands in for f.
	Misfit, Noise float64
	// Unexplained is the part of the misfit that does not average out, as a
	// fraction of the signal: f − p, or its equivalent in g if that is larger.
	Unexplained float64
	// Fits is true if that part is within the noise, or below a tenth.
	Fits     bool
	Warnings []Warning
}

func (v Verdict) String() string {
	text := "fits the data"
	if !v.Fits {
		text = "does not fit the data"
	}
	text += fmt.Sprintf(": misfit of f %.3g against noise %.3g; %.1f%% of the signal is unexplained",
		v.Misfit, v.Noise, 100*v.Unexplained)
	for _, w := range v.Warnings {
		text += "\nwarning:  " + w.Message
	}
	return text
}

// Assess simulates from an iterate's c, compares the result with the measured
// f, and looks for common mistakes in the data.
func Assess(
	ctx context.Context, s *reduce.System, d *measure.Data, noise measure.Noise, it *cauchy.Iterate,
) (Verdict, error) {
	sp := s.Boundary.Space
	if err := cmp.Or(sp.Holds(d), noise.Validate()); err != nil {
		return Verdict{}, err
	}
	d, noise = sp.WithoutTransient(d, noise)
	r := newReplay(s.Boundary, it)
	simulated, err := r.run(ctx)
	if err != nil {
		return Verdict{}, err
	}
	bins := r.compareFaces(d, simulated, noise)
	record := newRecord(d, sp.Geometry, noise, 0, len(sp.Times))
	record.doubt = tuned.TransientError * max(math.Abs(sp.Jump(measure.Lower)), math.Abs(sp.Jump(measure.Upper)))
	v := judge(bins, noise, sp.Units, record.power(measure.G))
	v.Warnings = withRemedies(warnings(s, d, record, v, floats.Norm(r.c, math.Inf(1))))
	return v, nil
}

// tally holds sums over the samples in a bin.
type tally struct{ count, residual, squares, variance, signal float64 }

func (t *tally) add(other tally) {
	t.count += other.count
	t.residual += other.residual
	t.squares += other.squares
	t.variance += other.variance
	t.signal += other.signal
}

// judge separates the misfit into noise, which averages out within a bin, and bias, which does not.
// fluxPower is the dimensionless mean square of the signal in g.
func judge(bins []tally, noise measure.Noise, units measure.Units, fluxPower float64) Verdict {
	var all tally
	var bias, chance float64 // sums of each bin's squared mean residual, and of what noise would make of it
	for _, bin := range bins {
		all.add(bin)
		if bin.count > 0 {
			bias += bin.residual * bin.residual / bin.count
			chance += max(1, noise.Redundancy) * bin.variance / bin.count
		}
	}
	v := Verdict{Misfit: math.Sqrt(all.squares / all.count), Noise: math.Sqrt(all.variance / all.count)}
	switch {
	case !number.Finite(v.Misfit):
		v.Misfit = math.Inf(1)
		v.Unexplained = math.Inf(1)
	case bias > chance:
		// The floor keeps rounding from counting as a misfit when there is no signal.
		// A face that is held at p has all its signal in g.
		floor := max(1e-12, tuned.FluxAsSignal*fluxPower) * units.U * units.U * all.count
		v.Unexplained = math.Sqrt((bias - chance) / max(all.signal, floor))
	}
	v.Fits = v.Unexplained < tuned.UnexplainedLimit || bias < tuned.ChanceLimit*chance
	return v
}

// compareFaces returns the bins of the faces whose tested series was measured.
func (r *replay) compareFaces(d *measure.Data, simulated [2]kernel.Matrix, noise measure.Noise) []tally {
	var bins []tally
	for index, own := range r.faces {
		if r.space.Measured(own.tested) {
			bins = append(bins, r.compare(d, own.tested, simulated[index], noise.Of(own.tested.Quantity))...)
		}
	}
	return bins
}

// compare sums the residual of a series over a few bins of position and time, in the unit of f.
func (r *replay) compare(d *measure.Data, s measure.Series, simulated kernel.Matrix, level measure.Level) []tally {
	const perAxis = tuned.VerdictBins
	sp := r.space
	times, positions := len(sp.Times), sp.Geometry.Positions()
	instants := r.instants()
	bins := make([]tally, perAxis*perAxis)
	samples, unit, scale := d.Samples(s), sp.Units.Of(s.Quantity), asF(s.Quantity, sp.Units)
	for row, start := range sp.Geometry.Start(s) {
		measured, model := samples.RawRowView(row), kernel.Row(simulated, row)
		for part := range perAxis {
			var t tally
			change := 0.0
			for k := part * times / perAxis; k < (part+1)*times/perAxis; k++ {
				if math.IsNaN(measured[k]) {
					continue
				}
				residual := scale * (measured[k] - unit*instants[k].of(model))
				t.count++
				t.residual += residual
				t.squares += residual * residual
				change += measured[k] - start
			}
			if t.count > 0 {
				t.variance = scale * scale * t.count * level.Variance(number.Square(start+change/t.count))
				t.signal = scale * scale * change * change / t.count
			}
			bins[row*perAxis/positions*perAxis+part].add(t)
		}
	}
	return bins
}
