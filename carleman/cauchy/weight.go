package cauchy

import (
	"cmp"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
)

// Weight is a positive function W(z) that says where a residual counts most.
// It should be largest at an end that has both v and v′.
//
// Only its shape matters, since a System scales it. It is given by its
// logarithm, because a steep W overflows long before it stops being useful.
type Weight interface {
	Log(z float64) float64
}

// PaperWeight is W = exp(2λ/(z − z₀)²). The pole z₀ lies outside the interval,
// beyond the end that is to count most. λ = 0 switches the weight off.
type PaperWeight struct{ Lambda, Pole float64 }

// Log returns log W(z).
func (w PaperWeight) Log(z float64) float64 { return 2 * w.Lambda / number.Square(z-w.Pole) }

func (w PaperWeight) String() string { return fmt.Sprintf("λ = %g, z₀ = %g", w.Lambda, w.Pole) }

// check is found by Problem through an interface, so that it serves a pointer too.
func (w PaperWeight) check(g Grid) error {
	if w.Lambda != 0 && !(w.Pole < g.Lo || w.Pole > g.Hi) {
		return invalid("the pole z₀ = %g is not outside the interval (%g, %g): put it beyond an end that has data",
			w.Pole, g.Lo, g.Hi)
	}
	return nil
}

// Exponential is W = exp(−λz). A negative λ favours the upper end.
type Exponential struct{ Lambda float64 }

// Log returns log W(z).
func (w Exponential) Log(z float64) float64 { return -w.Lambda * z }

// WeightFunc makes a Weight of any positive function: it is W itself, not its logarithm.
type WeightFunc func(z float64) float64

// Log returns log W(z).
func (w WeightFunc) Log(z float64) float64 {
	if w == nil {
		return math.NaN()
	}
	return math.Log(w(z))
}

// sampleWeight returns W in each cell, scaled to its peak. It is 0 in the two outer cells, which have no equation.
func (p Problem) sampleWeight() ([]float64, error) {
	g := p.Grid
	weight := p.Weight
	if own, ok := weight.(PaperWeight); weight == nil || ok && own.Lambda == 0 {
		weight = Exponential{}
	}
	if own, ok := weight.(interface{ check(Grid) error }); ok {
		if err := own.check(g); err != nil {
			return nil, err
		}
	}
	// The ends stand in for the outer cells, so that the peak does not depend on the grid.
	points := g.Centres()
	points[0] = g.Lo
	points[len(points)-1] = g.Hi
	logs := make([]float64, len(points))
	for i, z := range points {
		logs[i] = weight.Log(z)
		if !number.Finite(logs[i]) {
			return nil, invalid("log W is %g at z = %.4g: give a weight that is positive and finite on the interval",
				logs[i], z)
		}
	}
	highest := floats.Max(logs)
	samples := make([]float64, len(points))
	for i := 1; i < len(samples)-1; i++ {
		samples[i] = cmp.Or(p.Peak, 1) * math.Exp(logs[i]-highest)
	}
	return samples, nil
}
