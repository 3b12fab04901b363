package reduce

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/cauchy"
	"github.com/carlemanlab/carlemanlab/carleman/field"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// arbitraryBoundary has random data and a varying p, in two or three dimensions.
func arbitraryBoundary(t *testing.T, dim int) *Boundary {
	t.Helper()
	d := &measure.Data{X: field.Span("", 1, 4, 9).Nodes, Z: [2]float64{2, 4}, T: field.Span("", 0, 0.4, 20).Nodes}
	cutoff := Cutoff{X: 4, T: 3, Nodes: 9}
	if dim == 3 {
		d.Y = field.Span("", 0, 1, 7).Nodes
		cutoff.Y = 3
	}
	d.P = field.Sample("p", func(x, y, z float64) float64 { return 3 + math.Sin(x+y)*math.Cos(z) }, d.Axes(15)...)
	rng := rand.New(rand.NewPCG(1, 1))
	for _, samples := range []**mat.Dense{&d.F[0], &d.F[1], &d.G[0], &d.G[1]} {
		*samples = mat.NewDense(d.Geometry().Positions(), len(d.T), nil)
		(*samples).Apply(func(int, int, float64) float64 { return rng.NormFloat64() }, *samples)
	}
	b, err := Project(d, cutoff, measure.Noise{F: measure.Level{Additive: 1}, G: measure.Level{Additive: 1}})
	if err != nil {
		t.Fatal(err)
	}
	return b
}

// The solver compares every entry of the Jacobian and the adjoint with differences of F.
func TestTheDerivativesOfFPassTheSolversCheck(t *testing.T) {
	for _, dim := range []int{2, 3} {
		b := arbitraryBoundary(t, dim)
		e := NewEquation(b.Space)
		problem := e.Problem(b, Weights{Lambda: 1, Pole: -2, Epsilon: 0.1, Lateral: 0.3, Trust: 0.01})
		problem.F, problem.Jacobian, problem.Adjoint = e.f.functions()
		if _, err := cauchy.NewSystem(t.Context(), problem); err != nil {
			t.Errorf("d = %d: %v", dim, err)
		}
	}
}
