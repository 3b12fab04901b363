package tensor

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func TestEveryGaussRuleIsExact(t *testing.T) {
	for n := 1; n <= 320; n++ {
		nodes, weights := Gauss(0, 1, n)
		for _, degree := range []float64{0, float64(n), float64(2*n - 1)} {
			sum := 0.0
			for i, x := range nodes {
				sum += weights[i] * math.Pow(x, degree)
			}
			if math.Abs(sum*(degree+1)-1) > 1e-12 {
				t.Errorf("%d points integrate x^%g to %g", n, degree, sum)
			}
		}
	}
}

func TestApplyIsTheKroneckerProduct(t *testing.T) {
	a, b, c := mat.NewDense(2, 3, Span(-1, 2, 6)), mat.NewDense(4, 2, Span(3, 0, 8)), mat.NewDense(1, 5, Span(1, 2, 5))
	values := Span(-3, 7, 30)
	var want mat.VecDense
	want.MulVec(Kronecker(a, b, c), mat.NewVecDense(30, values))
	if got := Apply(values, a, b, c); !floats.EqualApprox(got, want.RawVector().Data, 1e-13) {
		t.Errorf("got %v, want %v", got, want.RawVector().Data)
	}
}

func TestInterpolationIsExactOnPolynomials(t *testing.T) {
	nodes, samples := []float64{0, 0.1, 0.25, 0.3, 0.6, 0.7, 0.85, 1}, make([]float64, 8)
	for i, x := range nodes {
		samples[i] = math.Pow(x, 5)
	}
	for _, x := range []float64{0, 0.42, 1} {
		for order, want := range []float64{math.Pow(x, 5), 5 * math.Pow(x, 4), 20 * x * x * x} {
			if got := Apply(samples, Interpolation(nodes, []float64{x}, 6, order))[0]; math.Abs(got-want) > 1e-11 {
				t.Errorf("derivative %d at %g: got %g, want %g", order, x, got, want)
			}
		}
	}
}
