package refine

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/internal/tensor"
)

// cosines are the orthonormal heat modes of (−half, half) with no flux at its ends.
type cosines struct {
	half  float64
	count int
}

// newCosines covers symmetric nodes and a margin, up to a wavenumber.
func newCosines(nodes []float64, margin, wavenumber float64) cosines {
	half := nodes[len(nodes)-1] + margin
	return cosines{half, int(2 * half * wavenumber / math.Pi)}
}

func (c cosines) wavenumber(k int) float64 { return float64(k) * math.Pi / (2 * c.half) }

// at returns the value (order 0) or slope (order 1) of every cosine at the points.
func (c cosines) at(points []float64, order int) *mat.Dense {
	m := mat.NewDense(len(points), c.count, nil)
	m.Apply(func(i, k int, _ float64) float64 {
		sin, cos := math.Sincos(c.wavenumber(k) * (points[i] + c.half))
		return math.Sqrt(float64(min(2, k+1))/(2*c.half)) * [2]float64{cos, -c.wavenumber(k) * sin}[order]
	}, m)
	return m
}

func (c cosines) decay(t float64) []float64 {
	factors := make([]float64, c.count)
	for k := range factors {
		factors[k] = math.Exp(-c.wavenumber(k) * c.wavenumber(k) * t)
	}
	return factors
}

// transform returns midpoints, and the matrix that takes samples there to coefficients.
func (c cosines) transform() (points []float64, m *mat.Dense) {
	step := 2 * c.half / float64(c.count)
	points, m = tensor.Span(step/2-c.half, c.half-step/2, c.count), &mat.Dense{}
	m.Scale(step, c.at(points, 0).T())
	return points, m
}

// ofHats returns the coefficients of the hat function of each node. With
// open ends the first and last stay 1 outwards; otherwise they drop to 0.
func (c cosines) ofHats(nodes []float64, openEnds bool) *mat.Dense {
	edges := nodes
	if openEnds {
		edges = append(append([]float64{-c.half}, nodes...), c.half)
	}
	var points, weights []float64
	for i := range len(edges) - 1 {
		x, w := tensor.Gauss(edges[i], edges[i+1], 4+int((edges[i+1]-edges[i])*c.wavenumber(c.count)))
		points, weights = append(points, x...), append(weights, w...)
	}
	hats := tensor.Interpolation(nodes, points, 2, 0)
	hats.Apply(func(i, _ int, v float64) float64 { return v * weights[i] }, hats)
	var m mat.Dense
	m.Mul(c.at(points, 0).T(), hats)
	return &m
}
