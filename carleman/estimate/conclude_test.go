package estimate_test

import (
	"math"
	"testing"

	"github.com/carlemanlab/carlemanlab/carleman/estimate"
	"github.com/carlemanlab/carlemanlab/carleman/internal/fixture"
)

func TestTheProofReturnsToW(t *testing.T) {
	line := func(z float64) float64 { return 1 + z }
	wave := func(z float64) float64 { return math.Sin(5*z) + z }
	for _, pole := range []float64{-1.5, -2, -10} {
		constants := fixture.Must(estimate.Proved(pole))
		for _, times := range []float64{1, 10} {
			w := estimate.Weight{Lambda: times * constants.Threshold, Pole: pole}
			for i, f := range []func(float64) float64{clampedBump, line, wave, math.Exp} {
				p, c := fixture.Must(estimate.Prove(w, f)), fixture.Must(estimate.Conclude(w, f))
				const rounding = 1e-15
				if !(p.Interior >= c.Returned && c.Returned >= c.Interior && c.Interior > 0 &&
					p.Boundary+rounding >= -c.Boundary && p.Curvature+c.Boundary >= c.Interior) {
					t.Errorf("%+v, function %d: %+v, then %+v", w, i, p, c)
				}
			}
			if best := fixture.Must(estimate.Best(w)); best.C < constants.Interior {
				t.Errorf("%+v: the proof's C = %g beats the best, %g", w, constants.Interior, best.C)
			}
		}
	}
}

func TestConclusionOfAPolynomial(t *testing.T) {
	// With a pole this far away, W is 1 and r is 1e5, both to four digits. w = z² has ∫w² = 2/5 and ∫w′² = 8/3.
	w := estimate.Weight{Lambda: 2, Pole: -1e5}
	got := fixture.Must(estimate.Conclude(w, func(z float64) float64 { return z * z }))
	if !near(got.Returned, 12e-20*8/3, 1e-3) || !near(got.Interior, 48e-50*(8*0.4+2*8.0/3), 1e-3) ||
		!near(got.Boundary, 8e-15*16, 1e-3) {
		t.Errorf("got %+v", got)
	}
}

func TestProvedConstants(t *testing.T) {
	got := fixture.Must(estimate.Proved(-2))
	if got.Threshold != 31.5 || !near(got.Interior, 48.0/59049, 1e-12) || got.Boundary != 48 {
		t.Errorf("got %+v", got)
	}
	_, err := estimate.Proved(0)
	fixture.WantError(t, err, "z₀")
	_, err = estimate.Conclude(estimate.Weight{Lambda: 1, Pole: -2}, nil)
	fixture.WantError(t, err, "nil")
}
