package carleman

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// arbitrarySystem has random data and a varying p, in two or three dimensions.
func arbitrarySystem(t *testing.T, dim int) *System {
	t.Helper()
	rng := rand.New(rand.NewPCG(1, 1))
	d, cutoff := &Data{X: Span("", 1, 4, 9).Nodes, Z: [2]float64{2, 4}, T: Span("", 0, 0.4, 20).Nodes}, Cutoff{X: 4, T: 3, Nodes: 9}
	if dim == 3 {
		d.Y, cutoff.Y = Span("", 0, 1, 7).Nodes, 3
	}
	d.P = Sample("p", func(x, y, z float64) float64 { return 3 + math.Sin(x+y)*math.Cos(z) }, d.Axes(15)...)
	for _, samples := range []**mat.Dense{&d.F[0], &d.F[1], &d.G[0], &d.G[1]} {
		*samples = mat.NewDense(d.positions(), len(d.T), nil)
		(*samples).Apply(func(int, int, float64) float64 { return rng.NormFloat64() }, *samples)
	}
	b, err := Project(d, cutoff, Noise{F: Level{Additive: 1}, G: Level{Additive: 1}})
	if err != nil {
		t.Fatal(err)
	}
	s, err := NewSystem(t.Context(), b, Weights{Lambda: 1, Pole: -2, Epsilon: 0.1, Lateral: 0.3, Trust: 0.01, Radius: 30})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestGradientIsExact(t *testing.T) {
	for _, dim := range []int{2, 3} {
		for _, norm := range []float64{10, 60} { // inside the ball, and outside
			s := arbitrarySystem(t, dim)
			v, direction := s.RandomGuess(norm, 1).v, s.RandomGuess(1, 2).v
			at := func(step float64) float64 {
				value, _ := s.penalised(floats.AddScaledTo(make([]float64, len(v)), v, step, direction))
				return value
			}
			const h = 1e-2
			want := (8*(at(h)-at(-h)) - (at(2*h) - at(-2*h))) / (12 * h)
			if _, gradient := s.penalised(v); math.Abs(floats.Dot(gradient, direction)/want-1) > 1e-8 {
				t.Errorf("d = %d, norm %g: slope %g, want %g", dim, norm, floats.Dot(gradient, direction), want)
			}
		}
	}
}

func TestPicardMatrixIsTheHessian(t *testing.T) {
	s := arbitrarySystem(t, 3)
	v := s.RandomGuess(20, 1).v
	_, gradient := s.j.evaluate(v, withoutF)
	if _, after := s.j.evaluate(s.descend(v, gradient, s.factor), withoutF); floats.Norm(after, 2) > 1e-10*floats.Norm(gradient, 2) {
		t.Errorf("one step leaves a gradient of %g of %g", floats.Norm(after, 2), floats.Norm(gradient, 2))
	}
}

func TestJacobianIsTheDerivativeOfF(t *testing.T) {
	s := arbitrarySystem(t, 3)
	const cell = 4
	v, direction := s.RandomGuess(20, 1).v, s.j.cell(s.RandomGuess(1, 2).v, cell)
	at := s.j.nonlinearity.newLocal()
	f := func(step float64) []float64 {
		out := make([]float64, len(direction))
		at.load(cell, floats.AddScaledTo(slices.Clone(out), s.j.cell(v, cell), step, direction))
		at.addValue(out)
		return out
	}
	// F is quadratic, so a central difference is exact.
	want := floats.SubTo(make([]float64, len(direction)), f(0.5), f(-0.5))
	var jacobian, linear mat.Dense
	jacobian.SetRawMatrix(s.j.newtonMatrix(v).operators[cell])
	linear.SetRawMatrix(s.j.operator())
	jacobian.Sub(&jacobian, &linear)
	var got mat.VecDense
	if got.MulVec(&jacobian, mat.NewVecDense(len(direction), direction)); !floats.EqualApprox(got.RawVector().Data, want, 1e-11) {
		t.Errorf("got %.5g, want %.5g", got.RawVector().Data, want)
	}
}
