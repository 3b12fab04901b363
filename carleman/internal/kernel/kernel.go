// Package kernel holds the inner loops: matrix products, a triangular
// factorisation and the heat stencil. On amd64 they run in AVX2 or AVX-512
// with fused multiply-adds, chosen at start-up; on arm64 in NEON; elsewhere, or
// with the build tag purego, in portable Go.
//
// Sizes are the caller's responsibility: a mismatch is a bug, and panics.
package kernel

import "gonum.org/v1/gonum/blas/blas64"

//go:generate go run ./gen -dir .

// Matrix is a row-major matrix, as gonum stores it.
type Matrix = blas64.General

// engine is one implementation of the inner loops.
type engine struct {
	name               string
	tileRows, tileCols int // 0 in portable Go, which has a product of its own
	dot4               func(a []float64, stride int, x []float64) [4]float64
	axpy4              func(a []float64, stride int, scale [4]float64, y []float64)
	stencil            func(dst, centre, u []float64, at int, arms []Arm)
}

var active = engines()[0]

// Name says which instruction set is in use.
func Name() string { return active.name }

// NewMatrix returns a zero matrix whose rows start on cache lines and do not
// all fall into the same cache sets.
func NewMatrix(rows, cols int) Matrix {
	stride := (cols + 7) &^ 7
	if stride%32 == 0 {
		stride += 8
	}
	return Matrix{Rows: rows, Cols: cols, Stride: stride, Data: make([]float64, rows*stride)}
}

// View treats data as a matrix with the given number of columns.
func View(data []float64, cols int) Matrix {
	return Matrix{Rows: len(data) / cols, Cols: cols, Stride: cols, Data: data}
}

// Sub returns the rows × cols block of a that starts at (i, j), sharing its storage.
func Sub(a Matrix, i, j, rows, cols int) Matrix {
	return Matrix{Rows: rows, Cols: cols, Stride: a.Stride, Data: a.Data[i*a.Stride+j:]}
}

// Row returns row i of a, sharing its storage.
func Row(a Matrix, i int) []float64 { return a.Data[i*a.Stride : i*a.Stride+a.Cols] }

// Transpose sets dst to aᵀ.
func Transpose(dst, a Matrix) {
	for i := range a.Rows {
		for j, v := range Row(a, i) {
			dst.Data[j*dst.Stride+i] = v
		}
	}
}
