package carleman_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/estimate"
	"github.com/carlemanlab/carlemanlab/carleman/internal/fixture"
	"github.com/carlemanlab/carlemanlab/carleman/phantom"
)

// uniformGrowth is u = 2eᵗ, which has c = 1 everywhere.
func uniformGrowth() *carleman.Data {
	u := func(_, _, t float64) float64 { return 2 * math.Exp(t) }
	d := exact(u, func(_, _, _ float64) float64 { return 0 }, span(-1, 1, 11), span(0, 0.5, 41))
	d.P = carleman.Constant(2)
	return d
}

// With one function along each axis the paper's problem is the scalar v″ − v + av² = 0, for which
// the estimate bounds a step: ‖Φa − Φb‖ ≤ ‖F(a) − F(b)‖/(√μ − 1), in the norm with W.
func TestThePapersProblemContractsAsTheEstimateSays(t *testing.T) {
	const cells = 100
	boundary := must(carleman.ProjectAsPrinted(uniformGrowth(), carleman.Cutoff{X: 1, T: 1, Nodes: cells + 1}))
	for _, lambda := range []float64{100, 1000, 2500} {
		weight := estimate.Weight{Lambda: lambda, Pole: -10}
		distance := func(a, b *mat.Dense) float64 {
			sum := 0.0
			for i := range cells {
				z := -1 + (float64(i)+0.5)*2/cells
				sum += weight.Relative(z) * math.Pow(a.At(i, 0)-b.At(i, 0), 2)
			}
			return math.Sqrt(sum)
		}
		s := must(carleman.NewSystem(t.Context(), boundary, carleman.Weights{Lambda: lambda, Pole: -10, Radius: math.Inf(1)}))
		bound := 1 / (math.Sqrt(must(estimate.Best(weight)).Mu) - 1)
		a, b := s.InitialGuess(), s.RandomGuess(3, 1)
		worst := 0.0
		for range 4 { // the difference turns towards the one that shrinks least
			nextA, nextB := must(s.Picard(t.Context(), a)), must(s.Picard(t.Context(), b))
			worst = max(worst, distance(nextA.Modes(), nextB.Modes())/distance(must(s.F(a)), must(s.F(b))))
			a, b = nextA, nextB
		}
		if worst > bound || worst < bound/3 {
			t.Errorf("λ = %g: a step shrinks by %.4f, and the bound is %.4f", lambda, worst, bound)
		}
	}
}

func TestTheObjectiveIsWeighted(t *testing.T) {
	noise := carleman.Noise{F: carleman.Level{Additive: 1}, G: carleman.Level{Additive: 1}}
	b := must(carleman.Project(uniformGrowth(), carleman.Cutoff{X: 2, T: 3, Nodes: 21}, noise))
	// With the other terms the same, two weights differ in J by ∫(W₁ − W₂)|r|², and r is Sv + F + v″.
	steep := carleman.Weights{Lambda: 2, Pole: -2, Epsilon: 1e-3, Trust: 1}
	flat := steep
	flat.Lambda = 0
	weighted, plain := must(carleman.NewSystem(t.Context(), b, steep)), must(carleman.NewSystem(t.Context(), b, flat))
	it := plain.RandomGuess(3, 1)
	v, r := it.Modes(), must(plain.F(it))
	var sv mat.Dense
	sv.Mul(v, plain.S().T())
	r.Add(r, &sv)
	const h, cells = 0.1, 20
	want := 0.0
	for i := range cells {
		// A random guess is a series of cosines, so it is even about each face.
		row := r.RawRowView(i)
		floats.AddScaled(row, 1/(h*h), v.RawRowView(max(i-1, 0)))
		floats.AddScaled(row, -2/(h*h), v.RawRowView(i))
		floats.AddScaled(row, 1/(h*h), v.RawRowView(min(i+1, cells-1)))
		z := -1 + (float64(i)+0.5)*h
		want += h * (math.Exp(4/((z+2)*(z+2))) - 1) * floats.Dot(row, row)
	}
	if got := must(weighted.Objective(it)) - must(plain.Objective(it)); math.Abs(got/want-1) > 1e-9 {
		t.Errorf("the weight adds %g to J, want %g", got, want)
	}
}

func TestTheWeightCanBeSwitchedOff(t *testing.T) {
	d := fixture.Noisy(fixture.Simulate(phantom.Test1, fixture.Small()), 0.01, 1)
	o := coarse
	if w := reconstruct(d, o).Weights.Weights; w.Lambda != 10 {
		t.Errorf("the zero options give %v", w)
	}
	o.Weights.Unweighted = true
	r := reconstruct(d, o)
	o.Weights = r.Weights.Weights // chosen weights can be passed back
	if w := reconstruct(d, o).Weights.Weights; w.Lambda != 0 || w.Carleman(-1) != w.Carleman(1) || !r.Verdict.Fits {
		t.Errorf("got %v; %v", w, r.Verdict)
	}
	o.Weights.Lambda = 3
	_, err := carleman.Reconstruct(t.Context(), d, o)
	fixture.WantError(t, err, "Unweighted")
}

func TestSteepWeightsAreSolved(t *testing.T) {
	for _, truth := range []carleman.Func{phantom.Test1, gaussian(-0.2, -0.3, 0.3, -2)} {
		for _, delta := range []float64{0, 0.05} {
			d := fixture.Noisy(fixture.Simulate(truth, fixture.Small()), delta, 1)
			usual := fixture.L2(reconstruct(d, carleman.Options{}).C, truth)
			for _, w := range []carleman.Weights{{Lambda: 20, Pole: -2}, {Lambda: 1000, Pole: -10}} {
				r := reconstruct(d, carleman.Options{Weights: w})
				got := fixture.L2(r.C, truth)
				// On clean data the error is that of truncation, which a steep weight amplifies.
				if !r.Verdict.Fits || delta > 0 && got > 1.5*usual {
					t.Errorf("%v at noise %g: error %.3f, against %.3f at the paper's λ; %v", w, delta, got, usual, r.Verdict)
				}
				if size := r.Weights.Weights.Carleman(1); math.Abs(size-carleman.PaperWeights().Carleman(1)) > 1e-12 {
					t.Errorf("%v: W is %g on the upper face, and not the paper's", w, size)
				}
			}
		}
	}
}
