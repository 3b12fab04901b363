package basis

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mat"
)

func mustNew(t *testing.T, lo, hi float64, n int) *Basis {
	t.Helper()
	b, err := New(lo, hi, n)
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func TestOrthonormal(t *testing.T) {
	for _, ends := range [][2]float64{{-1, 1}, {0, 0.5}, {3, 3.1}, {-10, 10}} {
		for _, n := range []int{1, 2, 15, 40} {
			b := mustNew(t, ends[0], ends[1], n)
			// A rule other than the one that built the basis.
			nodes, weights := b.Quadrature(150)
			values := b.At(0, nodes...)
			var gram mat.Dense
			gram.Product(values.T(), mat.NewDiagDense(150, weights), values)
			if !mat.EqualApprox(&gram, mat.NewDiagDense(n, slices.Repeat([]float64{1}, n)), 1e-12) {
				t.Errorf("%v is not orthonormal to 1e-12", b)
			}
		}
	}
}

func TestKnownValues(t *testing.T) {
	time, space := mustNew(t, 0, 0.5, 10), mustNew(t, -1, 1, 15)
	start, inside, derivative := time.At(0, 0), space.At(0, 0.3), time.Inner(0, 1)
	got := []float64{
		start.At(0, 0), start.At(0, 1), start.At(0, 9), inside.At(0, 0), inside.At(0, 1), inside.At(0, 14),
		derivative.At(0, 1), derivative.At(0, 2),
	}
	want := []float64{1.07886673, -2.22927945, -6.08275646, 0.70879872, -0.403274, 0.77401337, 7.10102607, 2.66240313}
	if floats.Distance(got, want, math.Inf(1)) > 1e-8 {
		t.Errorf("got %v, want %v", got, want)
	}
	for m := range 10 {
		want := make([]float64, m+1)
		want[m] = 1
		if !floats.EqualApprox(derivative.RawRowView(m)[:m+1], want, 1e-11) {
			t.Errorf("row %d of the derivative matrix is not that of a unit upper triangle", m)
		}
	}
}

func TestDerivativesAndIntegralsAgreeWithQuadrature(t *testing.T) {
	b := mustNew(t, -0.5, 2, 12)
	for n := range b.Len() {
		integral := func(order uint) float64 {
			return quad.Fixed(func(x float64) float64 { return b.At(order, x).At(0, n) }, -0.5, 1.3, 40, nil, 0)
		}
		if got := b.Integrals(1.3).At(0, n); math.Abs(got-integral(0)) > 1e-13 {
			t.Errorf("∫ψ%d = %g, want %g", n+1, got, integral(0))
		}
		for order := range uint(3) {
			ends := b.At(order, -0.5, 1.3)
			if rise := ends.At(1, n) - ends.At(0, n); math.Abs(rise-integral(order+1)) > 1e-12*(1+math.Abs(rise)) {
				t.Errorf("derivative %d of ψ%d does not integrate to the one before", order+1, n+1)
			}
		}
	}
}

func TestTensor(t *testing.T) {
	x, time := mustNew(t, -1, 1, 4), mustNew(t, 0, 0.5, 3)
	got, err := Tensor{x, time}.At([]uint{2, 1}, []float64{-0.2, 0.7}, []float64{0, 0.1, 0.4})
	if err != nil {
		t.Fatal(err)
	}
	if want := x.At(2, 0.7).At(0, 3) * time.At(1, 0.1).At(0, 2); got.At(4, 11) != want {
		t.Errorf("got %g, want %g", got.At(4, 11), want)
	}
	if _, err := (Tensor{x, time}).At(nil, []float64{0}); err == nil {
		t.Error("accepted a grid with too few coordinates")
	}
}

func TestBadArguments(t *testing.T) {
	for _, c := range [][3]float64{{0, 1, 0}, {1, 0, 3}, {0, math.NaN(), 3}, {0, 1e3, 3}, {0, 1, 1e6}} {
		if _, err := New(c[0], c[1], int(c[2])); err == nil {
			t.Errorf("accepted %v", c)
		}
	}
}
