package carleman

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"sort"

	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
)

// Verdict says how well a coefficient explains the data. It is separate from
// the reason for stopping: converged is not the same as right. Nor is a good
// fit a sharp picture, since fine detail leaves little trace on the faces.
type Verdict struct {
	// Misfit is the root mean square of measured less simulated f, and Noise
	// is what noise alone would give. Both are in the unit of f.
	Misfit, Noise float64
	// Unexplained is the part of the misfit that does not average out, as a
	// fraction of the signal f − p.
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
	text += fmt.Sprintf(": misfit of f %.3g against noise %.3g; %.1f%% of the signal is unexplained", v.Misfit, v.Noise, 100*v.Unexplained)
	for _, w := range v.Warnings {
		text += "\nwarning:  " + w.Message
	}
	return text
}

// Assess simulates from an iterate's c, compares the result with the measured
// f, and looks for common mistakes in the data.
func (s *System) Assess(ctx context.Context, d *Data, noise Noise, it *Iterate) (Verdict, error) {
	if err := s.accepts(it); err != nil {
		return Verdict{}, err
	}
	if err := cmp.Or(s.j.holds(d), noise.check()); err != nil {
		return Verdict{}, err
	}
	r := newReplay(s.j.boundary, d, it)
	simulated, err := r.run(ctx, it)
	if err != nil {
		return Verdict{}, err
	}
	var all tally
	var bias, chance float64 // sums over bins of the squared mean residual, and of its variance
	for face, f := range simulated {
		for _, bin := range r.compare(d, face, r.atPositions(f), noise.F) {
			if all.add(bin); bin.count > 0 {
				bias, chance = bias+bin.residual*bin.residual/bin.count, chance+max(1, noise.Redundancy)*bin.variance/bin.count
			}
		}
	}
	v := Verdict{Misfit: math.Sqrt(all.squares / all.count), Noise: math.Sqrt(all.variance / all.count)}
	if !finite(v.Misfit) {
		v.Misfit, v.Unexplained = math.Inf(1), math.Inf(1)
	} else if bias > chance {
		// The floor keeps rounding from counting as a misfit when there is no signal.
		floor := 1e-12 * s.j.units.u * s.j.units.u * all.count
		v.Unexplained = math.Sqrt((bias - chance) / max(all.signal, floor))
	}
	v.Fits = v.Unexplained < 0.1 || bias < 2*chance
	v.Warnings = s.diagnose(d, noise, v)
	return v, nil
}

// tally holds sums over samples.
type tally struct{ count, residual, squares, variance, signal float64 }

func (t *tally) add(o tally) {
	*t = tally{t.count + o.count, t.residual + o.residual, t.squares + o.squares, t.variance + o.variance, t.signal + o.signal}
}

// compare sums the residual of f over a few bins of position and time.
func (r *replay) compare(d *Data, face int, simulated kernel.Matrix, level Level) []tally {
	const perAxis = 5
	bins, start := make([]tally, perAxis*perAxis), d.start(series{face: face})
	knots, fractions := make([]int, len(r.times)), make([]float64, len(r.times))
	for k, t := range r.times {
		knots[k] = max(1, min(sort.SearchFloat64s(r.knots, t), len(r.knots)-1))
		fractions[k] = (t - r.knots[knots[k]-1]) / (r.knots[knots[k]] - r.knots[knots[k]-1])
	}
	for row := range d.positions() {
		measured := d.F[face].RawRowView(row)
		for part := range perAxis {
			var t tally
			var measuredChange float64
			for k := part * len(r.times) / perAxis; k < (part+1)*len(r.times)/perAxis; k++ {
				if !math.IsNaN(measured[k]) {
					residual := measured[k] - r.units.u*between(simulated, row, knots[k], fractions[k])
					t.count, t.residual, t.squares = t.count+1, t.residual+residual, t.squares+residual*residual
					measuredChange += measured[k] - start[row]
				}
			}
			if t.count > 0 {
				mean := start[row] + measuredChange/t.count
				t.variance, t.signal = t.count*level.Variance(mean*mean), measuredChange*measuredChange/t.count
			}
			bins[row*perAxis/d.positions()*perAxis+part].add(t)
		}
	}
	return bins
}
