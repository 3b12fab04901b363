package refine

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A diffusivity that is 1 + ε times the given one makes the model's time run
// 1 + ε times as fast. So the derivative of the model by its clock tests D.

// clockStep is the relative step of that derivative. It is backwards, to stay within the model's times.
const clockStep = 0.02

// retimed returns the same sensors with every moment changed, and free not yet set.
func (s *sensors) retimed(modelTimes []float64, change func(moment) moment) *sensors {
	out := &sensors{roots: s.roots, groups: slices.Clone(s.groups)}
	for i := range out.groups {
		g := &out.groups[i]
		g.bins = slices.Clone(g.bins)
		for b := range g.bins {
			bin := &g.bins[b]
			bin.moments = slices.Clone(bin.moments)
			for m := range bin.moments {
				bin.moments[m] = change(bin.moments[m])
			}
			bin.setWeights(modelTimes, s.roots)
		}
	}
	return out
}

// slow makes a moment earlier by clockStep.
func slow(m moment) moment { return moment{t: m.t * (1 - clockStep), share: m.share} }

// byClock returns the derivative of the whitened model by ε.
func (p *Problem) byClock(q []float64, e extras) []float64 {
	if p.slab != nil {
		residual, _ := p.predict(q, e)
		return p.byExtra(q, e, logDiffusivity, residual)
	}
	sources, _ := p.model.solve(q)
	change := p.sensors.measure(sources)
	floats.Sub(change, p.slowed.measure(sources))
	floats.Add(change, p.sensors.free())
	floats.Sub(change, p.slowed.free())
	floats.Scale(1/clockStep, change)
	floats.Div(change, p.noise)
	return change
}

// clockTest is what the data say of D, with c free to make up for it as far as the prior allows.
type clockTest struct {
	stretch float64 // the most likely ε
	gain    float64 // the fall in −2 log evidence that it brings: χ² with one degree of freedom if D is right
}

func (w *weighted) testClock(y, byClock []float64) clockTest {
	data, ofData := w.whiten(y)
	direction, ofDirection := w.whiten(byClock)
	// The priors of the other unknowns count as data.
	for i, precision := range w.precisions {
		if w.byExtra[i] != nil && precision > 0 {
			data = append(data, math.Sqrt(precision)*ofData[i])
			direction = append(direction, math.Sqrt(precision)*ofDirection[i])
		}
	}
	square := floats.Dot(direction, direction)
	if !(square > 0) {
		return clockTest{}
	}
	stretch := floats.Dot(data, direction) / square
	floats.AddScaled(data, -stretch, direction)
	// As in score, the noise may be larger than stated.
	inflation := max(1, floats.Dot(data, data)/(w.bins+float64(len(data)-len(y))))
	return clockTest{stretch: stretch, gain: stretch * stretch * square / inflation}
}
