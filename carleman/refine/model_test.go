package refine

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/internal/fixture"
	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/phantom"
)

// tallBump is a strongly nonlinear case, with a background and a varying p.
func tallBump(t *testing.T, refinement, nodes int) (*Problem, []float64) {
	t.Helper()
	bump, setup := phantom.Bump{X: 0.1, Z: 0.1, Width: 0.8, Thickness: 0.7, Height: 6}, fixture.Small()
	setup.P, setup.Margin = func(x, _, z float64) float64 { return 2 + math.Sin(x)*math.Cos(z)/2 }, 3
	d := fixture.Simulate(func(x, y, z float64) float64 { return bump.At(x, y, z) - 1 }, setup.Refined(refinement))
	start := fixture.Must(carleman.Reconstruct(t.Context(), d, carleman.Options{Cutoff: carleman.Cutoff{Nodes: 15}}))
	p := fixture.Must(New(d, start, Options{Initial: setup.P, Nodes: nodes}))
	return p, carleman.Sample("", bump.At, p.axes()...).Values
}

func TestModelAgreesWithTheExplicitScheme(t *testing.T) {
	p, q := tallBump(t, 3, 121)
	residual, _ := p.predict(q, extras{background: -1})
	signal, _ := p.predict(make([]float64, len(q)), extras{background: -1})
	floats.Mul(residual, p.noise)
	floats.Mul(signal, p.noise)
	if apart := floats.Norm(residual, 2) / floats.Norm(signal, 2); apart > 2e-3 {
		t.Errorf("the two solvers differ by %.2g of the signal", apart)
	}
}

func TestAdjointAndTaylor(t *testing.T) {
	p, q := tallBump(t, 1, 15)
	rng, direction := rand.New(rand.NewPCG(1, 2)), make([]float64, len(q))
	for i := range direction {
		direction[i] = rng.NormFloat64()
	}
	residual, at := p.predict(q, extras{background: -1})
	tangent := p.sensors.measure(p.model.tangent(q, at.u, direction))
	floats.Div(tangent, p.noise)

	j, _, err := p.newJacobian(t.Context(), q, extras{background: -1})
	if err != nil {
		t.Fatal(err)
	}
	byAdjoint := make([]float64, len(tangent))
	kernel.Gemv(kernel.TransA, 1, j.byNode, direction, byAdjoint)
	if apart := floats.Distance(tangent, byAdjoint, 2) / floats.Norm(tangent, 2); apart > 1e-12 {
		t.Errorf("the adjoint and the tangent differ by %g", apart)
	}

	remainder := func(h float64) float64 {
		moved, _ := p.predict(floats.AddScaledTo(make([]float64, len(q)), q, h, direction), extras{background: -1 + h})
		floats.AddScaled(moved, h, tangent)
		floats.AddScaled(moved, h, j.byExtra[background])
		return floats.Distance(moved, residual, 2)
	}
	for _, h := range []float64{1e-1, 1e-2, 1e-3} {
		if order := math.Log2(remainder(h) / remainder(h/2)); math.Abs(order-2) > 0.05 {
			t.Errorf("at h = %g the Taylor remainder has order %.3f, want 2", h, order)
		}
	}
}
