package kernel

import "math"

// InverseCholesky sets inv to L⁻¹, where a = LLᵀ, and reports whether a is
// positive definite. It reads the upper triangle of a and destroys a. The
// upper triangle of inv must be zero on entry.
//
// Holding the inverse turns every later triangular solve into a product.
func InverseCholesky(inv, a Matrix) bool {
	n := a.Rows
	if n <= 8 {
		return smallInverseCholesky(inv, a)
	}
	p := (n/2 + 7) &^ 7
	q := n - p
	first, second := Sub(inv, 0, 0, p, p), Sub(inv, p, p, q, q)
	if !InverseCholesky(first, Sub(a, 0, 0, p, p)) {
		return false
	}
	// The unused corners of inv and a serve as scratch.
	coupling, scratch := Sub(inv, 0, p, p, q), Sub(a, p, 0, q, p)
	Gemm(LowerA, 1, first, Sub(a, 0, p, p, q), coupling)
	Gemm(Add|TransA|UpperC, -1, coupling, coupling, Sub(a, p, p, q, q))
	Gemm(TransA|LowerB, 1, coupling, first, scratch)
	for i := range p {
		clear(Row(coupling, i))
	}
	if !InverseCholesky(second, Sub(a, p, p, q, q)) {
		return false
	}
	Gemm(LowerA, -1, second, scratch, Sub(inv, p, 0, q, p))
	return true
}

// smallInverseCholesky eliminates on [a | I].
func smallInverseCholesky(inv, a Matrix) bool {
	n := a.Rows
	var u, l [8][8]float64
	for i := range n {
		copy(u[i][:], Row(a, i))
		l[i][i] = 1
	}
	for i := range n {
		pivot := u[i][i]
		if !(pivot > 0) || math.IsInf(pivot, 0) {
			return false
		}
		ui, li, reciprocal := &u[i], &l[i], 1/pivot
		for k := i + 1; k < n; k++ {
			uk, lk, factor := &u[k], &l[k], ui[k]*reciprocal
			for j := k; j < 8; j++ {
				uk[j] -= factor * ui[j]
			}
			for j := 0; j <= i; j++ {
				lk[j] -= factor * li[j]
			}
		}
		scale, out := math.Sqrt(reciprocal), Row(inv, i)
		for j := 0; j <= i; j++ {
			out[j] = scale * li[j]
		}
	}
	return true
}
