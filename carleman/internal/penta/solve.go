package penta

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/parallel"
)

// Solve overwrites b with A⁻¹b.
func (f *Factor) Solve(b []float64) {
	f.Forward(b)
	f.Backward(b)
}

// Forward overwrites b with L⁻¹b, where A = LLᵀ.
func (f *Factor) Forward(b []float64) {
	n, mid := f.size, f.middle[0].row
	// Both halves update the middle rows, so the bottom half gets its own copy of them.
	shared := make([]float64, 2*n)
	f.both(func(half int) {
		rows := func(i int) []float64 {
			if half == 1 && i <= mid+1 {
				return shared[(i-mid)*n:][:n]
			}
			return b[i*n:][:n]
		}
		scratch := make([]float64, n)
		for i := range f.halves[half] {
			f.halves[half][i].forward(rows, scratch)
		}
	})
	floats.Add(b[mid*n:(mid+2)*n], shared)
	for i := range f.middle {
		f.middle[i].forward(func(i int) []float64 { return b[i*n:][:n] }, shared[:n])
	}
}

func (p *pivot) forward(rows func(int) []float64, scratch []float64) {
	y := rows(p.row)
	copy(scratch, y)
	for _, band := range p.inverse {
		lo, hi := rowsOf(band)
		kernel.Gemv(kernel.Set, 1, band, scratch[:hi], y[lo:hi])
		if p.outer != 0 {
			kernel.Gemv(kernel.Add|kernel.TransA, -p.outer, band, y[lo:hi], rows(p.row + 2*p.step)[:hi])
		}
	}
	if p.step != 0 {
		kernel.Gemv(kernel.Add|kernel.TransA, -1, p.coupling, y, rows(p.row+p.step))
	}
}

// Backward overwrites b with L⁻ᵀb.
func (f *Factor) Backward(b []float64) {
	n := f.size
	sweep := func(pivots []pivot) {
		scratch := make([]float64, n)
		for _, p := range slices.Backward(pivots) {
			x := b[p.row*n:][:n]
			copy(scratch, x)
			if p.step != 0 {
				kernel.Gemv(kernel.Add, -1, p.coupling, b[(p.row+p.step)*n:][:n], scratch)
			}
			clear(x)
			for _, band := range p.inverse {
				lo, hi := rowsOf(band)
				if p.outer != 0 {
					kernel.Gemv(kernel.Add, -p.outer, band, b[(p.row+2*p.step)*n:][:hi], scratch[lo:hi])
				}
				kernel.Gemv(kernel.Add|kernel.TransA, 1, band, scratch[lo:hi], x[:hi])
			}
		}
	}
	sweep(f.middle[:])
	f.both(func(half int) { sweep(f.halves[half]) })
}

// LogDet returns the logarithm of the determinant.
func (f *Factor) LogDet() float64 {
	sum := 0.0
	for _, p := range slices.Concat(f.halves[0], f.halves[1], f.middle[:]) {
		for i := range f.size {
			sum -= 2 * math.Log(p.inverse.diagonal(i))
		}
	}
	return sum
}

// ForwardColumns is Forward for every column of b.
func (f *Factor) ForwardColumns(b kernel.Matrix) {
	n := f.size
	parallel.Ranges(b.Cols, 96, func(lo, hi int) {
		rows := func(i int) kernel.Matrix { return kernel.Sub(b, i*n, lo, n, hi-lo) }
		y, inverse := kernel.NewMatrix(n, hi-lo), kernel.NewMatrix(n, n)
		for _, p := range slices.Concat(f.halves[0], f.halves[1], f.middle[:]) {
			p.inverse.expand(inverse)
			kernel.Gemm(kernel.LowerA, 1, inverse, rows(p.row), y)
			for i := range n {
				copy(kernel.Row(rows(p.row), i), kernel.Row(y, i))
			}
			if p.outer != 0 {
				kernel.Gemm(kernel.Add|kernel.LowerA|kernel.TransA, -p.outer, inverse, y, rows(p.row+2*p.step))
			}
			if p.step != 0 {
				kernel.Gemm(kernel.Add|kernel.TransA, -1, p.coupling, y, rows(p.row+p.step))
			}
		}
	})
}
