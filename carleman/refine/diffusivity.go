package refine

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A diffusivity that is 1 + ε times the given one makes the model's time run
// 1 + ε times as fast. So the derivative of the model by its clock tests D.

// clockStep is the relative step of that derivative. It is backwards, to stay within the model's times.
const clockStep = 0.02

// slowed returns the same sensors with every time earlier by clockStep, and free not yet set.
func (s *sensors) slowed(modelTimes []float64) *sensors {
	out := *s
	for i := range out.groups {
		g := &out.groups[i]
		g.bins = slices.Clone(g.bins)
		for b := range g.bins {
			bin := &g.bins[b]
			bin.moments = slices.Clone(bin.moments)
			for m := range bin.moments {
				bin.moments[m].t *= 1 - clockStep
			}
			bin.setWeights(modelTimes, s.roots)
		}
	}
	return &out
}

// byClock returns the derivative of the whitened model by ε.
func (p *Problem) byClock(q []float64) []float64 {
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
	data, _ := w.whiten(y)
	direction, _ := w.whiten(byClock)
	square := floats.Dot(direction, direction)
	if !(square > 0) {
		return clockTest{}
	}
	stretch := floats.Dot(data, direction) / square
	floats.AddScaled(data, -stretch, direction)
	// As in score, the noise may be larger than stated.
	return clockTest{stretch: stretch, gain: stretch * stretch * square / max(1, meanSquare(data))}
}
