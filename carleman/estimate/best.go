package estimate

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tensor"
)

// Optimum is the best that the estimate can say of functions with w = w′ = 0 at both ends.
type Optimum struct {
	Mu float64 // min ∫W|w″|² / ∫W|w|²
	C  float64 // min ∫W|w″|² / ∫W(λ³|w|² + λ|w′|²); +Inf at λ = 0
	// Worst is the w that attains C, and Conjugate is its y = √W·w, at the points Z. Each has a peak of 1.
	Z, Worst, Conjugate []float64
}

func (o Optimum) String() string { return fmt.Sprintf("μ = %.6g, C = %.6g", o.Mu, o.C) }

// Best solves the two generalised eigenproblems, in ever more polynomials until six digits stand.
func Best(w Weight) (Optimum, error) {
	if err := w.check(); err != nil {
		return Optimum{}, err
	}
	var earlier Optimum
	for n := 24; n < 500; n += n / 2 {
		o, ok := solve(w, n)
		if ok && settled(o.Mu, earlier.Mu) && settled(o.C, earlier.C) {
			return o, nil
		}
		earlier = o
	}
	return Optimum{}, fmt.Errorf("estimate: at λ = %g and z₀ = %g the worst function is too narrow to resolve: lower λ, or move z₀ further down", w.Lambda, w.Pole)
}

func settled(now, before float64) bool { return now == before || math.Abs(now/before-1) < 1e-7 }

// clamped returns y, y′ and y″ at z for the n polynomials with y″ = P₂, P₃, …, which vanish with their slopes at ±1.
func clamped(z float64, n int) (y [3][]float64) {
	y[2] = []float64{1, z}
	for k := 1; k < n+3; k++ {
		y[2] = append(y[2], (float64(2*k+1)*z*y[2][k]-float64(k)*y[2][k-1])/float64(k+1))
	}
	for order := 1; order >= 0; order-- {
		y[order] = make([]float64, n+4)
		for k := 1; k < n+3; k++ {
			y[order][k] = (y[order+1][k+1] - y[order+1][k-1]) / float64(2*k+1)
		}
	}
	return [3][]float64{y[0][2 : n+2], y[1][2 : n+2], y[2][2 : n+2]}
}

// halfWidth returns half the length, ending at z = 1, outside which the
// minimisers are zero to rounding: they decay like an Airy function.
func (w Weight) halfWidth() float64 {
	a, _ := w.conjugate(1)
	return min(1, 20*math.Cbrt((1-w.Pole)/(6*a*a)))
}

func solve(w Weight, n int) (o Optimum, ok bool) {
	nodes, weights := tensor.Gauss(-1, 1, 2*n+20)
	half := w.halfWidth()
	// The rows of these are √W·w, √W·w′ and √W·w″ at the nodes, times the root of the rule's weight.
	value, slope, bend := mat.NewDense(len(nodes), n, nil), mat.NewDense(len(nodes), n, nil), mat.NewDense(len(nodes), n, nil)
	for i, s := range nodes {
		y, root := clamped(s, n), math.Sqrt(weights[i])
		a, b := w.conjugate(1 + half*(s-1))
		floats.Scale(1/half, y[1])
		floats.Scale(1/(half*half), y[2])
		for k := range n {
			value.Set(i, k, root*y[0][k])
			slope.Set(i, k, root*(y[1][k]+a*y[0][k]))
			bend.Set(i, k, root*(y[2][k]+2*a*y[1][k]+b*y[0][k]))
		}
	}
	// With bend = QR, each minimum is one over the largest squared singular value of (denominator)·R⁻¹.
	var qr mat.QR
	var r, inverse, both mat.Dense
	qr.Factorize(bend)
	qr.RTo(&r)
	var triangle mat.TriDense
	if err := triangle.InverseTri(mat.NewTriDense(n, mat.Upper, r.RawMatrix().Data[:n*n])); err != nil {
		return o, false
	}
	inverse.CloneFrom(&triangle)
	least := func(denominator *mat.Dense) (float64, []float64) {
		product, gram := kernel.NewMatrix(denominator.RawMatrix().Rows, n), mat.NewDense(n, n, nil)
		kernel.Gemm(kernel.Set, 1, denominator.RawMatrix(), inverse.RawMatrix(), product)
		kernel.Gemm(kernel.TransA, 1, product, product, gram.RawMatrix())
		var eigen mat.EigenSym
		if !eigen.Factorize(mat.NewSymDense(n, gram.RawMatrix().Data), true) {
			return math.NaN(), make([]float64, n)
		}
		var vectors mat.Dense
		eigen.VectorsTo(&vectors)
		return 1 / eigen.Values(nil)[n-1], tensor.Apply(mat.Col(nil, n-1, &vectors), &inverse)
	}
	o.Mu, _ = least(value)
	value.Scale(w.Lambda, value)
	both.Stack(value, slope)
	c, coefficients := least(&both)
	if o.C = c / w.Lambda; half < 1 {
		o.Z, o.Conjugate = []float64{-1}, []float64{0}
	}
	for _, s := range tensor.Span(-1, 1, 401) {
		o.Z, o.Conjugate = append(o.Z, 1+half*(s-1)), append(o.Conjugate, floats.Dot(clamped(s, n)[0], coefficients))
	}
	o.Conjugate[0], o.Conjugate[len(o.Z)-1] = 0, 0
	// The end node is left out: dividing by √W there could underflow all the others.
	for i, z := range o.Z {
		o.Worst = append(o.Worst, o.Conjugate[i]*math.Exp(min(0, w.Log(o.Z[len(o.Z)-2])-w.Log(z))/2))
	}
	for _, f := range [][]float64{o.Conjugate, o.Worst} {
		peak := floats.Max(f)
		if low := floats.Min(f); -low > peak {
			peak = low
		}
		floats.Scale(1/peak, f)
	}
	return o, true
}
