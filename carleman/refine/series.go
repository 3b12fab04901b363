package refine

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tensor"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
)

// Each mode of a slab obeys a′ = −(kx² + ky² + kz²)·a + Σ gain·r, summed over the faces, where the drive r is
// divided by the growth that the background causes. With r linear between two times, that is integrated exactly.

// march is the state of a slab's modes at one time.
type march struct {
	*slab
	drives  [2]*drive
	extras  extras
	t       float64
	modes   kernel.Matrix // lateral × z
	r, rate [2][]float64  // the drives and their derivatives, for each lateral mode
}

func (s *slab) newMarch(drives [2]*drive, e extras, fromP bool) *march {
	m := &march{slab: s, drives: drives, extras: e, modes: kernel.NewMatrix(s.lateral, s.z.count)}
	if fromP {
		for i := range s.lateral {
			floats.AddScaledTo(kernel.Row(m.modes, i), s.initial.RawRowView(i), e[shift]*s.one[i], s.unit)
		}
	}
	for face := range drives {
		m.r[face] = m.driveAt(face, 0)
		m.rate[face] = make([]float64, s.lateral)
	}
	return m
}

// driveAt returns r at a time of the model.
func (m *march) driveAt(face int, t float64) []float64 {
	r := make([]float64, m.lateral)
	if m.drives[face] == nil {
		return r
	}
	elapsed := t / m.extras.stretch()
	m.drives[face].addAt(r, m.extras[delay]+elapsed)
	if m.drives[face].isP {
		floats.AddScaled(r, m.extras[shift], m.one[:m.lateral])
	}
	floats.Scale(math.Exp(-m.extras[background]*elapsed), r)
	return r
}

// advance steps to a later time.
func (m *march) advance(t float64) {
	dt := t - m.t
	if dt < 1e-10 {
		return // the rate of the drive would be rounding
	}
	before := m.r
	for face := range m.r {
		m.r[face] = m.driveAt(face, t)
		floats.SubTo(m.rate[face], m.r[face], before[face])
		floats.Scale(1/dt, m.rate[face])
	}
	m.t = t
	acrossZ := m.z.decay(dt)
	for i, square := range m.rates[:m.lateral] {
		row, alongX := kernel.Row(m.modes, i), math.Exp(-square*dt)
		for n, kz := range m.z.wavenumbers {
			a, decay := dt*(square+kz*kz), alongX*acrossZ[n]
			whole, late := 1-a/2+a*a/6, 0.5-a/6+a*a/24
			if a > 1e-3 {
				inverse := 1 / a
				whole = (1 - decay) * inverse
				late = (1 - whole) * inverse
			}
			force := m.gains[0][n]*before[0][i] + m.gains[1][n]*before[1][i]
			growth := m.gains[0][n]*m.rate[0][i] + m.gains[1][n]*m.rate[1][i]
			row[n] = decay*row[n] + dt*(whole*force+late*dt*growth)
		}
	}
}

// read returns rows lo to hi − 1 of the readout, for each lateral mode.
func (m *march) read(lo, hi int) *mat.Dense {
	out := mat.NewDense(m.lateral, hi-lo, nil)
	rows := kernel.Sub(m.readout.RawMatrix(), lo, 0, hi-lo, m.z.count)
	for i, square := range m.rates[:m.lateral] {
		own := out.RawRowView(i)
		kernel.Gemv(kernel.Set, 1, rows, kernel.Row(m.modes, i), own)
		for face, tails := range m.tails {
			floats.AddScaled(own, m.r[face][i], tails[0][lo:hi])
			floats.AddScaled(own, -m.rate[face][i]-(square-1)*m.r[face][i], tails[1][lo:hi])
		}
	}
	return out
}

// first returns the four series at t = 0, where the modes do not converge, laid out as by read.
func (m *march) first(fromP bool) *mat.Dense {
	out := mat.NewDense(m.lateral, seriesCount, nil)
	if !fromP {
		return out
	}
	for i := range m.lateral {
		for face, cooling := range m.z.cooling {
			f, g := m.onFaces[2*face][i]+m.extras[shift]*m.one[i], m.onFaces[2*face+1][i]
			if cooling > 0 && !math.IsInf(cooling, 1) {
				g = float64(2*face-1) * (m.r[face][i] - cooling*f)
			}
			out.Set(i, 2*face, f)
			out.Set(i, 2*face+1, g)
		}
	}
	return out
}

// run returns, for each group of the sensors, the mean of each lateral mode over each bin, and u on the nodes at the
// given times, which start at 0. Without fromP, u starts at 0.
func (s *slab) run(at *sensors, times []float64, drives [2]*drive, e extras, fromP bool) ([]*mat.Dense, [][]float64) {
	m := s.newMarch(drives, e, fromP)
	first := m.first(fromP)
	// Until the last mode has died away, a series is taken to change as √t.
	settled := tuned.SettledDecay / number.Square(number.Last(s.z.wavenumbers))
	if s.z.cooling == [2]float64{} && drives == [2]*drive{} {
		settled = 0
	}
	stops := slices.Clone(times)
	for _, g := range at.groups {
		for _, bin := range g.bins {
			for _, moment := range bin.moments {
				stops = append(stops, max(moment.t, settled))
			}
		}
	}
	for _, r := range drives {
		stops = append(stops, r.turns(e)...)
	}
	slices.Sort(stops)
	readings := map[float64]*mat.Dense{}
	var u [][]float64
	for _, t := range slices.Compact(stops) {
		m.advance(t)
		readings[t] = m.read(0, seriesCount)
		if slices.Contains(times, t) {
			u = append(u, m.nodes())
		}
	}

	means := make([]*mat.Dense, len(at.groups))
	for k, g := range at.groups {
		means[k] = mat.NewDense(len(g.bins), s.lateral, nil)
		column := g.series().Index()
		for b, bin := range g.bins {
			for _, moment := range bin.moments {
				reading, share := readings[max(moment.t, settled)], 1.0
				if moment.t < settled || moment.t == 0 {
					share = math.Sqrt(moment.t / max(settled, math.SmallestNonzeroFloat64))
				}
				for i := range s.lateral {
					value := share*reading.At(i, column) + (1-share)*first.At(i, column)
					means[k].RawRowView(b)[i] += moment.share * value
				}
			}
		}
	}
	return means, u
}

// nodes returns u on the nodes.
func (m *march) nodes() []float64 {
	if m.t == 0 {
		u := slices.Clone(m.onNodes)
		floats.AddConst(m.extras[shift], u)
		return u
	}
	rows, _ := m.readout.Dims()
	modes := m.read(seriesCount, rows).RawMatrix()
	return tensor.Apply(modes.Data, append(slices.Clone(m.atNodes), tensor.Identity(modes.Cols))...)
}

// blended returns the lateral modes as a group averages them: mode × blend.
func (s *slab) blended(g *group) kernel.Matrix { return transposed(g.blended(s.inUse(g.axes))) }

// solve sets what the sensors read with q = 0, and returns that u on the nodes at the given times.
func (s *slab) solve(at *sensors, times []float64, e extras) [][]float64 {
	means, u := s.run(at, times, s.drives, e, true)
	for k := range at.groups {
		g := &at.groups[k]
		g.free = kernel.NewMatrix(len(g.bins), g.blends())
		kernel.Gemm(kernel.Set, 1, means[k].RawMatrix(), s.blended(g), g.free)
	}
	return u
}
