// Package tensor works on row-major arrays, one axis at a time.
package tensor

import (
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
)

// Apply multiplies each axis of values by its matrix: the product of the
// Kronecker product of the matrices with the flat array.
func Apply(values []float64, matrices ...*mat.Dense) []float64 {
	for _, m := range matrices {
		// Each product consumes the first axis and appends the result as the last.
		rows, cols := m.Dims()
		transposed := kernel.NewMatrix(cols, rows)
		kernel.Transpose(transposed, m.RawMatrix())
		out := make([]float64, len(values)/cols*rows)
		kernel.Gemm(kernel.TransA, 1, kernel.View(values, len(values)/cols), transposed, kernel.View(out, rows))
		values = out
	}
	return values
}

// Kronecker returns the Kronecker product of the factors.
func Kronecker(factors ...*mat.Dense) *mat.Dense {
	product := Identity(1)
	for _, f := range factors {
		var next mat.Dense
		next.Kronecker(product, f)
		product = &next
	}
	return product
}

// Identity returns the n × n identity.
func Identity(n int) *mat.Dense {
	m := mat.NewDense(n, n, nil)
	for i := range n {
		m.Set(i, i, 1)
	}
	return m
}

// Leading returns the matrix that keeps the first n of size entries.
func Leading(n, size int) *mat.Dense { return Identity(size).Slice(0, n, 0, size).(*mat.Dense) }

// Span returns n equally spaced numbers from lo to hi, both exactly.
func Span(lo, hi float64, n int) []float64 {
	s := floats.Span(make([]float64, n), lo, hi)
	s[n-1] = hi
	return s
}

// Trapezoid returns the weights of the trapezoid rule on ascending nodes.
func Trapezoid(nodes []float64) []float64 {
	if len(nodes) == 1 {
		return []float64{1}
	}
	w := make([]float64, len(nodes))
	for i := range w {
		w[i] = (nodes[min(i+1, len(w)-1)] - nodes[max(i-1, 0)]) / 2
	}
	return w
}

// Gauss returns a Gauss–Legendre rule of at least n points, nodes ascending.
func Gauss(lo, hi float64, n int) (nodes, weights []float64) {
	if n = max(n, 1); n == 26 {
		n++ // gonum v0.17.0 has a wrong entry in its table for 26 points
	}
	nodes, weights = make([]float64, n), make([]float64, n)
	quad.Legendre{}.FixedLocations(nodes, weights, lo, hi)
	if nodes[0] > nodes[n-1] {
		slices.Reverse(nodes)
		slices.Reverse(weights)
	}
	return nodes, weights
}

// Outer returns the outer product of the vectors, flat.
func Outer(vectors ...[]float64) []float64 {
	product := []float64{1}
	for _, v := range vectors {
		next := make([]float64, len(product)*len(v))
		for i, scale := range product {
			floats.ScaleTo(next[i*len(v):][:len(v)], scale, v)
		}
		product = next
	}
	return product
}

// OuterSum returns every sum of one entry from each vector, laid out as by Outer.
func OuterSum(vectors ...[]float64) []float64 {
	sums := []float64{0}
	for _, v := range vectors {
		next := make([]float64, 0, len(sums)*len(v))
		for _, sum := range sums {
			for _, entry := range v {
				next = append(next, sum+entry)
			}
		}
		sums = next
	}
	return sums
}

// Interpolation returns the matrix that takes samples on ascending nodes to a
// derivative, of order 0 to 2, at the points. It uses the polynomial through
// the nearest width nodes. Points beyond the ends are moved to the ends.
func Interpolation(nodes, points []float64, width, order int) *mat.Dense {
	m := mat.NewDense(len(points), len(nodes), nil)
	for i, x := range points {
		first, weights := Lagrange(nodes, x, width, order)
		copy(m.RawRowView(i)[first:], weights)
	}
	return m
}

// Lagrange returns the non-zero part of one row of Interpolation, and where it starts.
func Lagrange(nodes []float64, x float64, width, order int) (first int, weights []float64) {
	width = min(width, len(nodes))
	x = max(nodes[0], min(x, nodes[len(nodes)-1]))
	first = max(0, min(sort.SearchFloat64s(nodes, x)-width/2, len(nodes)-width))
	near := nodes[first : first+width]
	weights = slices.Clone(near)
	for j, own := range near {
		d := [3]float64{1}
		for k, other := range near {
			if k != j {
				value, slope := (x-other)/(own-other), 1/(own-other)
				d = [3]float64{d[0] * value, d[1]*value + d[0]*slope, d[2]*value + 2*d[1]*slope}
			}
		}
		weights[j] = d[order]
	}
	return first, weights
}
