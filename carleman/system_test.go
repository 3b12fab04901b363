package carleman_test

import (
	"context"
	"errors"
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/forward"
	"github.com/carlemanlab/carlemanlab/carleman/internal/fixture"
	"github.com/carlemanlab/carlemanlab/carleman/phantom"
)

func TestUniformGrowthIsRecovered(t *testing.T) {
	d := exact(func(_, _, t float64) float64 { return 2 * math.Exp(t) }, func(_, _, _ float64) float64 { return 0 }, span(-1, 1, 81), span(0, 0.5, 401))
	d.P = carleman.Constant(2)
	r := reconstruct(d, carleman.Options{
		AsPrinted: true, Cutoff: carleman.Cutoff{X: 8, T: 6}, Weights: carleman.Weights{Epsilon: 1e-8}, Iteration: carleman.Iteration{Tolerance: 1e-6},
	})
	if got := fixture.L2(r.C, func(_, _, _ float64) float64 { return 1 }); got > 1e-4 {
		t.Errorf("c ≡ 1 is recovered to %g, want 1e-4", got)
	}
}

func TestSecondOrderInZ(t *testing.T) {
	// u = eᵗ·p solves the equation with c = 1 − Δp/p, and is exact in the basis of time.
	p := func(x, z float64) float64 { return 2 + math.Sin(2*z)*(1+x/4)/2 }
	c := func(x, _, z float64) float64 { return 1 + 4*(p(x, z)-2)/p(x, z) }
	d := exact(func(x, z, t float64) float64 { return math.Exp(t) * p(x, z) },
		func(x, z, t float64) float64 { return math.Exp(t) * math.Cos(2*z) * (1 + x/4) }, span(-1, 1, 41), span(0, 0.5, 101))
	var errorsOfC, errorsOfV []float64
	for _, nodes := range []int{21, 41, 81} {
		r := reconstruct(d, carleman.Options{
			AsPrinted: true, Cutoff: carleman.Cutoff{X: 9, T: 2, Nodes: nodes}, Weights: carleman.Weights{Epsilon: 1e-9},
			Iteration: carleman.Iteration{Method: carleman.Newton, Tolerance: 1e-7},
		})
		v := must(r.Steps[len(r.Steps)-1].V(0.3))
		errorsOfC = append(errorsOfC, fixture.L2(r.C, c))
		errorsOfV = append(errorsOfV, fixture.L2(v, func(x, _, z float64) float64 { return math.Exp(0.3) * p(x, z) }))
	}
	for _, e := range [][]float64{errorsOfC, errorsOfV} {
		for i := range 2 {
			if order := math.Log2(e[i] / e[i+1]); math.Abs(order-2) > 0.2 {
				t.Errorf("errors %.3g fall with order %.2f, want 2", e, order)
			}
		}
	}
}

func TestSAndF(t *testing.T) {
	// For u = 2e²ᵗ, v = 4e²ᵗ does not vary in z, so Sv + F = 0 and F = 2v.
	d := exact(func(_, _, t float64) float64 { return 2 * math.Exp(2*t) }, func(_, _, _ float64) float64 { return 0 }, span(-1, 1, 21), span(0, 0.5, 101))
	r := reconstruct(d, carleman.Options{
		AsPrinted: true, Cutoff: carleman.Cutoff{X: 1, T: 7, Nodes: 11}, Weights: carleman.Weights{Epsilon: 1e-12}, Iteration: carleman.Iteration{Tolerance: 1e-8},
	})
	s, final := systemOf(r), r.Steps[len(r.Steps)-1]
	var sv, twice mat.Dense
	sv.Mul(final.Modes(), s.S().T())
	sv.Scale(-1, &sv)
	twice.Scale(2, final.Modes())
	if f := must(s.F(final)); !mat.EqualApprox(f, &sv, 1e-4) || !mat.EqualApprox(f, &twice, 1e-4) {
		t.Errorf("F = %.4g, −Sv = %.4g, 2v = %.4g", f.RawRowView(5), sv.RawRowView(5), twice.RawRowView(5))
	}
}

func TestWithDataSharesTheFactor(t *testing.T) {
	clean := fixture.Simulate(phantom.Test1, fixture.Small())
	o := coarse
	// With additive noise alone the information does not depend on the samples.
	o.Noise, o.Weights = &carleman.Noise{F: carleman.Level{Additive: 0.1}, G: carleman.Level{Additive: 0.1}}, carleman.Weights{Epsilon: 0.01, Lateral: 0.1, Trust: 1}
	o.Cutoff.X, o.Cutoff.T = 8, 6
	first, other := fixture.Noisy(clean, 0.01, 1), fixture.Noisy(clean, 0.01, 2)
	s := systemOf(reconstruct(first, o))
	shared := must(s.WithData(t.Context(), other))
	got := finish(shared, shared.InitialGuess(), carleman.Iteration{}).Coefficient()
	if same, apart := fixture.L2(got, reconstruct(other, o).C.At), fixture.L2(got, reconstruct(first, o).C.At); same > 1e-4 || apart < 1e-2 {
		t.Errorf("differs by %g from a fresh solve, and by %g from the first data's", same, apart)
	}
	_, err := s.WithData(t.Context(), fixture.Test1())
	fixture.WantError(t, err, "grid")
}

func TestStoppingReasons(t *testing.T) {
	d := fixture.Noisy(fixture.Simulate(phantom.Test1, fixture.Small()), 0.05, 1)
	for want, o := range map[carleman.Stop]carleman.Options{
		carleman.Diverged:  {AsPrinted: true},
		carleman.StepLimit: {Iteration: carleman.Iteration{MaxSteps: 1, Tolerance: 1e-9}},
		carleman.OnBall:    {Weights: carleman.Weights{Radius: 0.2}},
	} {
		o.Cutoff.Nodes = 31
		r, err := carleman.Reconstruct(t.Context(), d, o)
		stop, ok := errors.AsType[*carleman.StopError](err)
		if !ok || r.Stop != want || stop.Last.Stop != want {
			t.Fatalf("got %v, want %v", err, want)
		}
		if want == carleman.OnBall && math.Abs(stop.Last.Norm/0.2-1) > 1e-3 {
			t.Errorf("on the ball of radius 0.2 with norm %g", stop.Last.Norm)
		}
	}
}

func TestTheBallIsMinimisedOverNotScaledTo(t *testing.T) {
	r := reconstruct(fixture.Simulate(phantom.Test1, fixture.Small()), coarse)
	w := r.Weights.Weights
	w.Radius = r.Steps[0].Norm / 3
	s := must(carleman.NewSystem(t.Context(), r.Boundary, w))
	// A tolerance this wide stops at the first step, which starts from the scaled iterate.
	scaled := finish(s, r.Steps[len(r.Steps)-1], carleman.Iteration{Method: carleman.Convexification, Tolerance: 1e9})
	constrained := finish(s, s.InitialGuess(), carleman.Iteration{Method: carleman.Newton})
	if got, worse := must(s.Objective(constrained)), must(s.Objective(scaled)); !constrained.OnBall || got >= worse {
		t.Errorf("J is %g at the constrained minimiser, and %g near the scaled solution", got, worse)
	}
}

func TestMethodsAgree(t *testing.T) {
	fixture.Long(t)
	r := reconstruct(fixture.Noisy(fixture.Simulate(gaussian(0.1, 0.2, 0.35, 2), fixture.Small()), 0.01, 1), coarse)
	s := systemOf(r)
	newton := finish(s, s.InitialGuess(), carleman.Iteration{Method: carleman.Newton, Tolerance: 1e-5})
	// Convexification has Newton's minimiser; the others solve nearby problems.
	for method, tolerance := range map[carleman.Method]float64{carleman.Convexification: 1e-3, carleman.Picard: 0.05, carleman.LeastSquares: 0.05} {
		it := finish(s, s.RandomGuess(3, 1), carleman.Iteration{Method: method, Tolerance: 1e-5})
		if apart := fixture.L2(it.Coefficient(), newton.Coefficient().At); it.Stop != carleman.Converged || it.Method != method || apart > tolerance {
			t.Errorf("%v: %.2g from Newton's answer", it, apart)
		}
	}
}

func TestRandomStartsReachOneAnswer(t *testing.T) {
	fixture.Long(t)
	for _, height := range []float64{1, 8, 15} {
		bump := phantom.Bump{Z: 0.4, Width: 0.93, Thickness: 0.55, Height: height}
		r := reconstruct(fixture.Noisy(fixture.Simulate(bump.At, fixture.Small()), 0.01, 1), carleman.Options{Cutoff: carleman.Cutoff{Nodes: 21}})
		s, norm := systemOf(r), r.Steps[len(r.Steps)-1].Norm
		for seed, factor := range []float64{3, 1000} {
			it := finish(s, s.RandomGuess(factor*norm, uint64(seed)), carleman.Iteration{})
			if apart := fixture.L2(it.Coefficient(), r.C.At); it.Stop != carleman.Converged || apart > 0.01 {
				t.Errorf("height %g, start %g times too large: %v, %.2g from the usual answer", height, factor, it, apart)
			}
		}
	}
}

func TestTallBumps(t *testing.T) {
	fixture.Long(t)
	for height, limit := range map[float64]float64{-10: 0.35, 8: 0.35, 15: 0.55, 25: 0.55} {
		bump := phantom.Bump{Z: 0.4, Width: 0.93, Thickness: 0.55, Height: height}
		r := reconstruct(fixture.Noisy(fixture.Simulate(bump.At, forward.Paper()), 0.05, 1), carleman.Options{})
		method := r.Steps[len(r.Steps)-1].Method
		if got := fixture.L2(r.C, bump.At); got > limit || (method == carleman.Newton) != (height >= 15) {
			t.Errorf("height %g: error %.3f by %v, want at most %g", height, got, method, limit)
		}
	}
}

func TestCancellingAndProgress(t *testing.T) {
	d := fixture.Simulate(phantom.Test1, fixture.Small())
	for _, at := range []string{"choosing parameters", "factoring", "iterating", "checking against the data"} {
		ctx, cancel := context.WithCancel(t.Context())
		ctx = carleman.WithProgress(ctx, func(stage string, _, _ int) {
			if stage == at {
				cancel()
			}
		})
		if _, err := carleman.Reconstruct(ctx, d, coarse); !errors.Is(err, context.Canceled) {
			t.Errorf("cancelled while %s: got %v", at, err)
		}
		cancel()
	}
}

func TestStepsCanBeAbandoned(t *testing.T) {
	s := systemOf(reconstruct(fixture.Simulate(phantom.Test1, fixture.Small()), coarse))
	for method := carleman.Auto; method <= carleman.LeastSquares; method++ {
		taken := 0
		for it, err := range s.Steps(t.Context(), s.RandomGuess(5, 1), carleman.Iteration{Method: method, Tolerance: 1e-12}) {
			if taken++; must(it, err).Step == 2 {
				break
			}
		}
		if taken != 2 {
			t.Errorf("%v yielded %d iterates up to step 2", method, taken)
		}
	}
}
