package refine

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tensor"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
)

// model solves u_t = Δu + s with the source s = q·u.
//
// The source is linear between a few times, and the heat equation is
// integrated exactly in cosines between them. Few cosines suffice, because u
// is smooth and is needed only to form the source: the sensors compute the
// data from the source by the heat kernel itself.
type model struct {
	times []float64
	free  [][]float64 // u with q = 0, at each time; a slab has its own
	steps []step
	// analysis takes nodes to cosines, and synthesis takes them back.
	analysis, synthesis transform
}

// step holds, for each cosine, how one interval weighs the state at its start
// and the source at its two ends. The source at the end is not known yet, so
// it is first extrapolated, by lead times its last change.
type step struct {
	decay, early, late []float64
	lead               float64
}

func newModel(lateral [][]float64, z []float64, sides, faces ends, horizon float64, times int) *model {
	m := &model{times: tensor.Span(0, 1, times)}
	for k, s := range m.times {
		m.times[k] = horizon * s * math.Sqrt(s)
	}
	var modes []cosines
	var analysis, synthesis []*mat.Dense
	add := func(c cosines, nodes []float64, openEnds bool) {
		modes = append(modes, c)
		analysis = append(analysis, c.ofHats(nodes, openEnds))
		synthesis = append(synthesis, c.at(nodes, 0))
	}
	for _, nodes := range lateral {
		add(sides.cosines(nodes, 0.1, tuned.HighestWavenumber), nodes, sides.open[0])
	}
	add(faces.cosines(z, 2.2*math.Sqrt(horizon), tuned.HighestWavenumber), z, false)
	m.analysis, m.synthesis = newTransform(analysis), newTransform(synthesis)
	rates := decayRates(modes)
	for k := range len(m.times) - 1 {
		dt, s := m.times[k+1]-m.times[k], step{}
		if k > 0 {
			s.lead = dt / (m.times[k] - m.times[k-1])
		}
		for _, rate := range rates {
			a := dt * rate
			whole, late := 1-a/2, 0.5-a/6
			if a > 1e-5 {
				whole, late = -math.Expm1(-a)/a, (a+math.Expm1(-a))/(a*a)
			}
			s.decay, s.early, s.late = append(s.decay, math.Exp(-a)), append(s.early, dt*(whole-late)), append(s.late, dt*late)
		}
		m.steps = append(m.steps, s)
	}
	return m
}

// scatter solves s = factor·incident + q·w at every time, where w is the heat
// that s has made. It returns s and incident + w.
func (m *model) scatter(q, factor []float64, incident [][]float64) (sources, u [][]float64) {
	modes := len(m.steps[0].decay)
	state, guess := make([]float64, modes), make([]float64, modes)
	now, before := make([]float64, modes), make([]float64, modes)
	down, up := m.analysis.scratch(), m.synthesis.scratch()
	for k, own := range incident {
		w := make([]float64, len(q))
		if k > 0 {
			s := m.steps[k-1]
			for i := range state {
				state[i] = s.decay[i]*state[i] + s.early[i]*now[i]
				guess[i] = state[i] + s.late[i]*(now[i]+s.lead*(now[i]-before[i]))
			}
			m.synthesis.apply(kernel.Set, w, guess, up)
		}
		source := make([]float64, len(q))
		for i := range source {
			source[i] = factor[i]*own[i] + q[i]*w[i]
		}
		floats.Add(w, own)
		sources, u, now, before = append(sources, source), append(u, w), before, now
		if m.analysis.apply(kernel.Set, now, source, down); k > 0 {
			for i, late := range m.steps[k-1].late {
				state[i] += late * now[i]
			}
		}
	}
	return sources, u
}

// solve returns the source and u at every time.
func (m *model) solve(q []float64) (sources, u [][]float64) { return m.scatter(q, q, m.free) }

// tangent returns the change in the sources for a change in q, given u at q.
func (m *model) tangent(q []float64, u [][]float64, change []float64) [][]float64 {
	sources, _ := m.scatter(q, change, u)
	return sources
}

// adjoint is the transpose of tangent. seed sets the derivative of a number
// with respect to the source at time k, which is zero after time last.
func (m *model) adjoint(q []float64, u [][]float64, last int, seed func(k int, dst []float64)) []float64 {
	modes := len(m.steps[0].decay)
	gradient, source := make([]float64, len(q)), make([]float64, len(q))
	// Each is the derivative with respect to its namesake in scatter.
	state, guess := make([]float64, modes), make([]float64, modes)
	now, before := make([]float64, modes), make([]float64, modes)
	down, up := m.analysis.scratch(), m.synthesis.scratch()
	for k := last; ; k-- {
		if k > 0 {
			for i, late := range m.steps[k-1].late {
				now[i] += late * state[i]
			}
		}
		seed(k, source)
		m.analysis.applyTransposed(kernel.Add, source, now, down)
		splitSource(gradient, source, u[k], q)
		if k == 0 {
			return gradient
		}
		m.synthesis.applyTransposed(kernel.Set, guess, source, up)
		s := m.steps[k-1]
		for i := range state {
			total, late := state[i]+guess[i], s.late[i]*guess[i]
			now[i], before[i], state[i] = before[i]+s.early[i]*total+(1+s.lead)*late, -s.lead*late, s.decay[i]*total
		}
	}
}

// splitSource passes a derivative by the source q·u on to q, in gradient, and to u, in place.
func splitSource(gradient, source, u, q []float64) {
	gradient, u, q = gradient[:len(source)], u[:len(source)], q[:len(source)] // spares the bounds checks
	for i, s := range source {
		gradient[i] += s * u[i]
		source[i] = s * q[i]
	}
}
