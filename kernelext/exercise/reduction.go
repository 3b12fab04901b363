package exercise

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/basis"
	"github.com/carlemanlab/carlemanlab/carleman/cauchy"
	"github.com/carlemanlab/carlemanlab/carleman/forward"
	"github.com/carlemanlab/carlemanlab/carleman/phantom"
)

// The exercises of lessons 8 to 11, and of lesson 24.
func init() {
	define("basis 1", number(exactly(math.Sqrt(2/(math.E-1))), 0.005,
		"Divide by the norm, which is the square root of an integral."))
	define("basis 2", choice("c", map[string]string{
		"a": "Integrating by parts leaves terms at the ends, and these functions do not vanish there.",
		"b": "That holds for plain polynomials. What is the second derivative of the exponential alone?",
	}))
	define("basis 3", number(pulseSeriesSlope, 0.005,
		"Multiply the coefficients by psi.Inner(0, 1), not its transpose."))

	define("the-reduction 1", number(exactly((5.0+1)/3), 0.005, "Find p and Δp at x = 0, and mind the sign of Δp."))
	define("the-reduction 2", choice("d", map[string]string{
		"a": "Formula (1) divides by p, which has not changed.",
		"b": "That would hold if c were fixed, but c is computed from the modes.",
		"c": "The basis functions do not change. Count the factors that do.",
	}))
	define("the-reduction 3", number(firstModeForcing, 0.005,
		"Both p and Δp enter c, and Ψ₁ enters the integrand twice."))

	define("choosing-n 1", number(exactly(2*0.05/math.Sqrt(3)*math.Sqrt(0.005)), 0.03,
		"The largest error of a sample is not its standard deviation. Find σ, and then the floor."))
	define("choosing-n 2", choice("a", map[string]string{
		"b": "The usual least allows for lateral detail that the faces blur. Is there a trace of any here?",
		"c": "The edges are sharp in z. Which variables does the series describe?",
	}))
	define("choosing-n 3", number(leastSquareCutoff, 0,
		"Stop at the first n for which largest(clean, n) is below 5e-5."))

	define("differentiating-noisy-data 1", number(exactly(0.0075/(0.1*math.Sqrt2*1.25e-4)), 0.02,
		"The quotient spans 2w steps, and the errors of its two samples add in variance."))
	define("differentiating-noisy-data 2", choice("b", map[string]string{
		"a": "Would six functions give the exact slope if there were no noise at all?",
		"c": "Only the part of an error that comes from noise can halve. One of the two is mostly bias.",
	}))
	define("differentiating-noisy-data 3", value(judgeFitByIntegrals, func() func([]float64) []float64 {
		return func(y []float64) []float64 { return y }
	}))

	define("your-own-equation 1", number(exactly((7.0-1)/2), 0.005,
		"The time derivative contributes too, and v″ must have the coefficient 1."))
	define("your-own-equation 2", choice("b", map[string]string{
		"a": "The solver factors the matrix of J, which is not D.",
		"c": "Fourteen polynomials describe these records well, with or without the exponential.",
	}))
	define("your-own-equation 3", value(judgeBurgersTerm, func() cauchy.Func {
		return func([]float64, float64, []float64, []float64) {}
	}))
}

// pulseSeriesSlope is the slope at 0 of six terms of the series of 20t·exp(−20t).
func pulseSeriesSlope() (slope float64) {
	psi := must(basis.New(0, 0.5, 6))
	slopes := psi.At(1, 0).RawRowView(0)
	nodes, weights := psi.Quadrature(60)
	for q, t := range nodes {
		slope += weights[q] * 20 * t * math.Exp(-20*t) * floats.Dot(psi.At(0, t).RawRowView(0), slopes)
	}
	return slope
}

// firstModeForcing is F₁₁ for v = Ψ₁ψ₁ and p = 2 + x².
func firstModeForcing() (sum float64) {
	lateral := must(basis.New(-1, 1, 1))
	atStart := must(basis.New(0, 0.5, 1)).At(0, 0).At(0, 0)
	nodes, weights := lateral.Quadrature(20)
	for q, x := range nodes {
		first := lateral.At(0, x).At(0, 0)
		sum += weights[q] * (first*atStart - 2) / (2 + x*x) * first * first
	}
	return sum
}

// leastSquareCutoff is the least n at which N = (n, n) fits Test 1's upper face to 5e-5.
func leastSquareCutoff() float64 {
	clean := must(forward.Simulate(context.Background(), must(forward.New(phantom.Test1, forward.Paper()))))
	n := 2
	for must(carleman.NewMismatch(clean, carleman.Cutoff{X: n, T: n})).Max[carleman.Upper] >= 5e-5 {
		n++
	}
	return float64(n)
}

// judgeFitByIntegrals uses a record that twelve functions do not resolve, so that different fits differ.
func judgeFitByIntegrals(differentiate func([]float64) []float64) error {
	times := carleman.Span("t", 0, 0.5, 4001).Nodes
	record := make([]float64, len(times))
	for k, t := range times {
		record[k] = math.Tanh(60 * t)
	}
	psi := must(basis.New(0, 0.5, 12))
	var coefficients, want mat.VecDense
	if err := coefficients.SolveVec(psi.Integrals(times...), mat.NewVecDense(len(record), record)); err != nil {
		return err
	}
	want.MulVec(psi.At(0, times...), &coefficients)
	switch got := differentiate(record); {
	case len(got) != len(times):
		return nudgef("Return one slope for each of the %d samples, not %d.", len(times), len(got))
	case !floats.EqualApprox(got, want.RawVector().Data, 1e-6):
		return nudge("That is not the slope of the fit by twelve integrals. " +
			"The second matrix must hold the derivatives of what the first holds.")
	}
	return nil
}

// judgeBurgersTerm compares an F with −⟨ψ, u·u_z⟩, for four functions.
func judgeBurgersTerm(f cauchy.Func) error {
	psi := must(basis.New(0, 0.5, 4))
	v, slope := []float64{1, -0.5, 0.3, 0.2}, []float64{0.4, 0.7, -1, 0.6}
	got, want := make([]float64, len(v)), make([]float64, len(v))
	nodes, weights := psi.Quadrature(12)
	for q, t := range nodes {
		row := psi.At(0, t).RawRowView(0)
		floats.AddScaled(want, -weights[q]*floats.Dot(row, v)*floats.Dot(row, slope), row)
	}
	f(got, 0, v, slope)
	if floats.HasNaN(got) {
		return blank
	}
	if floats.EqualApprox(got, want, 1e-4) {
		return nil
	}
	if floats.Scale(-1, got); floats.EqualApprox(got, want, 1e-4) {
		return nudge("Only the sign is wrong. F stands on the same side as v″.")
	}
	return nudge("Sum two series at each node, one for u and one for u_z, and multiply them.")
}
