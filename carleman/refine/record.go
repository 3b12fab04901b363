package refine

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
)

// record is the dimensionless data of each group, averaged along the face: lateral bin × time.
type record [4]kernel.Matrix

func (s scales) of(g *group) float64 { return s.u / math.Pow(s.length, float64(g.order)) }

func (s *sensors) read(d *carleman.Data, units scales) (r record) {
	for i := range s.groups {
		g := &s.groups[i]
		r[i] = kernel.NewMatrix(g.across(), len(s.times))
		for a := range g.across() {
			for k, weight := range g.lateral.RawRowView(a) {
				if weight != 0 {
					floats.AddScaled(kernel.Row(r[i], a), weight/units.of(g), bridged(g.samples(d).RawRowView(s.rows[k])[:len(s.times)], s.times))
				}
			}
		}
	}
	return r
}

// bridged fills gaps along the line through their neighbours, so that each bin keeps its shape.
func bridged(samples, times []float64) []float64 {
	if !floats.HasNaN(samples) {
		return samples
	}
	out, before := slices.Clone(samples), -1
	for k := 0; k <= len(out); k++ {
		if k < len(out) && math.IsNaN(out[k]) {
			continue
		}
		for gap := before + 1; gap < k; gap++ {
			switch {
			case before < 0:
				out[gap] = out[k]
			case k == len(out):
				out[gap] = out[before]
			default:
				out[gap] = out[before] + (out[k]-out[before])*(times[gap]-times[before])/(times[k]-times[before])
			}
		}
		before = k
	}
	return out
}

// average returns the mean of factor(t)·data for every sensor.
func (s *sensors) average(r record, factor func(t float64) float64) (means []float64) {
	factors := make([]float64, len(s.times))
	for k, t := range s.times {
		factors[k] = factor(t)
	}
	for i, g := range s.groups {
		for _, bin := range g.bins {
			for a := range g.across() {
				means = append(means, floats.Dot(kernel.Row(r[i], a)[bin.lo:bin.hi], factors[bin.lo:bin.hi])/float64(bin.hi-bin.lo))
			}
		}
	}
	return means
}

// noise returns the standard deviation of every sensor, with a relative error
// on its own signal and a quarter as much on the typical signal, and another
// on the part of the data that a varying p causes.
func (s *sensors) noise(r record, noise carleman.Noise, units scales, relative, ofInitial float64) (deviations []float64) {
	means := s.average(r, func(float64) float64 { return 1 })
	var signals, unforced []float64
	for i := range s.groups {
		g := &s.groups[i]
		level := [2]carleman.Level{noise.F, noise.G}[g.order]
		level.Additive /= math.Abs(units.of(g))
		for sensor := range g.len() {
			bin, weights, mean := g.bins[sensor/g.across()], g.lateral.RawRowView(sensor%g.across()), means[len(deviations)]
			share := min(1, max(1, noise.Redundancy)*floats.Dot(weights, weights)) / float64(bin.hi-bin.lo)
			deviations, signals = append(deviations, math.Sqrt(share*level.Variance(mean*mean))), append(signals, mean-g.free[sensor])
			unforced = append(unforced, g.free[sensor]-float64(1-g.order)*g.free[sensor%g.across()])
		}
	}
	floor := 1e-9 + relative/4*floats.Norm(signals, 2)/math.Sqrt(float64(len(signals)))
	floor += ofInitial * math.Sqrt(meanSquare(unforced))
	for i, signal := range signals {
		deviations[i] = math.Hypot(deviations[i], math.Hypot(relative*signal, floor))
	}
	return deviations
}
