package refine

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/field"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// Fit returns the model's f beside the data, in the bins that were fitted, for
// the Lower and the Upper face. The noise is usually Result.Noise.
// A bin that a gap has emptied is NaN. A face on which g alone was fitted gives g, in
// fields whose names say so, and one on which nothing was fitted gives nil fields.
func (r *Result) Fit(noise carleman.Noise) (fits [2]carleman.Fit, _ error) {
	if r.empty() {
		return fits, errors.New("refine: the result is empty: make it with Run")
	}
	if err := noise.Validate(); err != nil {
		return fits, err
	}
	p, it := r.problem, r.Last()
	measured := p.sensors.average(p.record, unity)
	deviation := p.sensors.noise(p.record, p.binning.Noise(noise), p.scales, 0, 0)
	residual := p.misfit(it)

	first := 0 // the first sensor of a group
	for i := range p.sensors.groups {
		g := &p.sensors.groups[i]
		if fits[g.face].Measured == nil { // f comes before g
			fits[g.face] = p.fit(g, it.extras(), measured[first:], residual[first:], deviation[first:])
		}
		first += g.len()
	}
	return fits, nil
}

// fit puts the sensors of one series on a grid, in the units of the data.
func (p *Problem) fit(g *group, e extras, measured, residual, deviation []float64) carleman.Fit {
	everywhere := p.geometry.Start(g.series())
	unit, discount := p.of(g), p.discount(e)
	var t []float64
	for _, bin := range g.bins {
		t = append(t, p.time*floats.Sum(g.times[bin.lo:bin.hi])/float64(bin.hi-bin.lo))
	}
	axes := append(p.lateralAxes(g.centres), carleman.Axis{Name: "t", Nodes: t})
	blank := func(name string) *carleman.Field {
		if g.order == 1 {
			name += " g"
		}
		return field.New(name, slices.Repeat([]float64{math.NaN()}, g.places()*len(t)), axes...)
	}
	fit := carleman.Fit{
		Quantity: measure.Quantity(g.order),
		Measured: blank("measured"), Simulated: blank("simulated"), Noise: blank("noise"),
	}
	for sensor, c := range g.cells {
		node := c.place*len(t) + c.bin
		start := g.mean(c.blend, everywhere)
		// The residual is of the data without the growth that the background causes.
		growth := 1 / discount(t[c.bin]/p.time)
		fit.Measured.Values[node] = unit*measured[sensor] - start
		fit.Simulated.Values[node] = fit.Measured.Values[node] - unit*growth*residual[sensor]
		fit.Noise.Values[node] = math.Abs(unit) * deviation[sensor]
	}
	return fit
}
