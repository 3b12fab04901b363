package estimate_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman/estimate"
	"github.com/carlemanlab/carlemanlab/carleman/internal/fixture"
)

func near(got, want, relative float64) bool { return math.Abs(got-want) <= relative*math.Abs(want) }

func clampedBump(z float64) float64 { return (1 - z*z) * (1 - z*z) * math.Exp(z) }

func TestBestConstants(t *testing.T) {
	for _, c := range []struct{ pole, lambda, mu, c float64 }{
		{-10, 10, 31.3629, 0.0304246}, {-10, 1000, 90.8072, 9.08065e-8}, {-2, 10, 261.009, 0.235133}, {-2, 100, 26501.4, 0.0261289},
	} {
		w := estimate.Weight{Lambda: c.lambda, Pole: c.pole}
		got := fixture.Must(estimate.Best(w))
		if !near(got.Mu, c.mu, 5e-6) || !near(got.C, c.c, 5e-6) {
			t.Errorf("%+v: got %v", c, got)
		}
		if other := fixture.Must(estimate.Evaluate(w, clampedBump)).Constant(); other < got.C {
			t.Errorf("%+v: a function beats the best constant, with %g", c, other)
		}
	}
	if beam := fixture.Must(estimate.Best(estimate.Weight{Lambda: 1e-9, Pole: -3})); !near(beam.Mu, 31.2852, 2e-6) {
		t.Errorf("the clamped beam: %v", beam)
	}
}

func TestLargeLambda(t *testing.T) {
	excess := math.Inf(1)
	for _, lambda := range []float64{1e3, 1e4, 1e5, 1e8} {
		w := estimate.Weight{Lambda: lambda, Pole: -2}
		best := fixture.Must(estimate.Best(w))
		next := best.Mu/math.Pow(2*lambda/27, 4) - 1
		if !(next > 0 && next < excess/3) || floats.HasNaN(best.Worst) {
			t.Errorf("λ = %g: μ exceeds its limit by %g, after %g", lambda, next, excess)
		}
		excess = next
		// For w = 1 the integral is about 1/(4λ), as the weight falls at that rate
		// and so magnifies the rounding of z.
		if terms := fixture.Must(estimate.Evaluate(w, func(float64) float64 { return 1 })); !near(terms.Value, lambda*lambda/4, 1/lambda+lambda*1e-15) {
			t.Errorf("λ = %g: %v", lambda, terms)
		}
	}
}

func TestTermsOfAPolynomial(t *testing.T) {
	// With a pole this far away, W is 1 to ten digits.
	got := fixture.Must(estimate.Evaluate(estimate.Weight{Lambda: 2, Pole: -1e5}, func(z float64) float64 { return z * z }))
	if !floats.EqualApprox([]float64{got.Curvature, got.Value, got.Slope, got.Lower, got.Upper}, []float64{8, 8 * 0.4, 2 * 8.0 / 3, 16, 16}, 1e-9) {
		t.Errorf("got %v", got)
	}
}

func TestEachStepOfTheProof(t *testing.T) {
	for _, f := range []func(float64) float64{clampedBump, func(z float64) float64 { return math.Sin(5*z) + z }} {
		for _, w := range []estimate.Weight{{Lambda: 3, Pole: -2}, {Lambda: 200, Pole: -3}} {
			p := fixture.Must(estimate.Prove(w, f))
			if !near(p.Conjugated, p.Curvature, 1e-8) || p.Cross > p.Conjugated || !near(p.Interior+p.Boundary, p.Cross, 1e-8) || near(p.AsPrinted, p.Curvature, 1e-2) {
				t.Errorf("%+v: %+v", w, p)
			}
		}
	}
}

func TestBadInput(t *testing.T) {
	w := estimate.Weight{Lambda: 1, Pole: -2}
	_, err := estimate.Evaluate(w, math.Abs)
	fixture.WantError(t, err, "smoother")
	_, err = estimate.Prove(w, math.Sqrt)
	fixture.WantError(t, err, "NaN")
	_, err = estimate.Best(estimate.Weight{Lambda: 1, Pole: 0})
	fixture.WantError(t, err, "z₀")
}
