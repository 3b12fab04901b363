package refine

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
)

// record is the dimensionless data of each group, averaged along the face: blend × time.
type record []kernel.Matrix

func (s scales) of(g *group) float64 { return s.u / math.Pow(s.length, float64(g.order)) }

func (s *sensors) read(d *carleman.Data, units scales) record {
	r := make(record, len(s.groups))
	for i := range s.groups {
		g := &s.groups[i]
		r[i] = kernel.NewMatrix(g.blends(), len(g.times))
		all := g.samples(d)
		for blend, tracks := range g.members {
			for _, k := range tracks {
				samples := g.pick(all, g.tracks[k].row)
				g.tracks[k].bridge(samples, g.times)
				floats.AddScaled(kernel.Row(r[i], blend), g.share(blend)/units.of(g), samples)
			}
		}
	}
	return r
}

// average returns the mean of factor(t)·data for every sensor.
func (s *sensors) average(r record, factor func(t float64) float64) (means []float64) {
	for i, g := range s.groups {
		factors := make([]float64, len(g.times))
		for k, t := range g.times {
			factors[k] = factor(t)
		}
		for _, c := range g.cells {
			lo, hi := g.bins[c.bin].lo, g.bins[c.bin].hi
			means = append(means, floats.Dot(kernel.Row(r[i], c.blend)[lo:hi], factors[lo:hi])/float64(hi-lo))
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
		for _, c := range g.cells {
			bin, mean := g.bins[c.bin], means[len(deviations)]
			free := kernel.Row(g.free, c.bin)[c.blend]
			share := c.inflation * min(1, max(1, noise.Redundancy)*g.share(c.blend)) / float64(bin.hi-bin.lo)
			deviations = append(deviations, math.Hypot(math.Sqrt(share*level.Variance(mean*mean)), c.bias*(mean-free)))
			signals = append(signals, mean-free)
			unforced = append(unforced, free-float64(1-g.order)*kernel.Row(g.free, 0)[c.blend])
		}
	}
	floor := 1e-9 + relative/4*floats.Norm(signals, 2)/math.Sqrt(float64(len(signals)))
	floor += ofInitial * math.Sqrt(meanSquare(unforced))
	for i, signal := range signals {
		deviations[i] = math.Hypot(deviations[i], math.Hypot(relative*signal, floor))
	}
	return deviations
}
