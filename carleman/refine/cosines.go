package refine

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/internal/tensor"
)

// cosines are the orthonormal heat modes of (lo, hi) with ∂u/∂n = −H·u at each end:
// cos(k·(z − lo) − φ), where tan φ = H/k at the lower end. H = 0 insulates an end, and H = ∞ holds it at zero.
type cosines struct {
	lo, hi  float64
	cooling [2]float64 // H
	count   int

	wavenumbers, phases, heights []float64
}

// ends says what holds at the two ends of an axis.
type ends struct {
	open    [2]bool
	cooling [2]float64 // H, at an end that is not open
}

// cosines covers the nodes, and a margin beyond each open end, up to a wavenumber.
func (e ends) cosines(nodes []float64, margin, wavenumber float64) cosines {
	const fewest = 4
	c := cosines{lo: nodes[0], hi: nodes[len(nodes)-1], cooling: e.cooling}
	if e.open[0] {
		c.lo -= margin
	}
	if e.open[1] {
		c.hi += margin
	}
	length := c.hi - c.lo
	c.count = max(fewest, int(length*wavenumber/math.Pi))
	for n := range c.count {
		k := c.root(n)
		lower, upper := math.Atan2(c.cooling[0], k), math.Atan2(c.cooling[1], k)
		square := length // ∫cos²
		if k > 0 {
			square = length/2 + (math.Sin(2*lower)+math.Sin(2*upper))/(4*k)
		}
		c.wavenumbers = append(c.wavenumbers, k)
		c.phases = append(c.phases, lower)
		c.heights = append(c.heights, 1/math.Sqrt(square))
	}
	return c
}

// root solves k·length = nπ + φ(lower) + φ(upper) by bisection.
func (c cosines) root(n int) float64 {
	length := c.hi - c.lo
	below, above := float64(n)*math.Pi/length, float64(n+1)*math.Pi/length
	if c.cooling == [2]float64{} {
		return below
	}
	for range 60 {
		k := (below + above) / 2
		if k*length < float64(n)*math.Pi+math.Atan2(c.cooling[0], k)+math.Atan2(c.cooling[1], k) {
			below = k
		} else {
			above = k
		}
	}
	return above
}

// at returns the value (order 0) or slope (order 1) of every cosine at the points.
func (c cosines) at(points []float64, order int) *mat.Dense {
	m := mat.NewDense(len(points), c.count, nil)
	m.Apply(func(i, n int, _ float64) float64 {
		sin, cos := math.Sincos(c.wavenumbers[n]*(points[i]-c.lo) - c.phases[n])
		return c.heights[n] * [2]float64{cos, -c.wavenumbers[n] * sin}[order]
	}, m)
	return m
}

func (c cosines) decay(t float64) []float64 {
	factors := make([]float64, c.count)
	for n, k := range c.wavenumbers {
		factors[n] = math.Exp(-k * k * t)
	}
	return factors
}

// transform returns n midpoints, and the matrix that takes samples there to coefficients. It needs H = 0.
func (c cosines) transform(n int) (points []float64, m *mat.Dense) {
	step := (c.hi - c.lo) / float64(n)
	points, m = tensor.Span(c.lo+step/2, c.hi-step/2, n), &mat.Dense{}
	m.Scale(step, c.at(points, 0).T())
	return points, m
}

// quadrature is transform for any H, on Gauss points.
func (c cosines) quadrature() (points []float64, m *mat.Dense) {
	const panelPoints, modesInPanel = 12, 4
	edges := tensor.Span(c.lo, c.hi, 2+c.count/modesInPanel)
	var weights []float64
	for i := range len(edges) - 1 {
		x, w := tensor.Gauss(edges[i], edges[i+1], panelPoints)
		points = append(points, x...)
		weights = append(weights, w...)
	}
	m = &mat.Dense{}
	m.Apply(func(_, i int, v float64) float64 { return v * weights[i] }, c.at(points, 0).T())
	return points, m
}

// ofHats returns the coefficients of the hat function of each node. With
// open ends the first and last stay 1 outwards; otherwise they drop to 0.
func (c cosines) ofHats(nodes []float64, openEnds bool) *mat.Dense {
	edges := nodes
	if openEnds {
		edges = append(append([]float64{c.lo}, nodes...), c.hi)
	}
	highest := float64(c.count) * math.Pi / (c.hi - c.lo)
	var points, weights []float64
	for i := range len(edges) - 1 {
		x, w := tensor.Gauss(edges[i], edges[i+1], 4+int((edges[i+1]-edges[i])*highest))
		points, weights = append(points, x...), append(weights, w...)
	}
	hats := tensor.Interpolation(nodes, points, 2, 0)
	hats.Apply(func(i, _ int, v float64) float64 { return v * weights[i] }, hats)
	var m mat.Dense
	m.Mul(c.at(points, 0).T(), hats)
	return &m
}

// decayRates returns |k|² for every product of one cosine from each axis. The last axis varies fastest.
func decayRates(axes []cosines) []float64 {
	var squares [][]float64
	for _, c := range axes {
		squares = append(squares, floats.MulTo(make([]float64, c.count), c.wavenumbers, c.wavenumbers))
	}
	return tensor.OuterSum(squares...)
}
