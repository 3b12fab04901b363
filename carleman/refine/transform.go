package refine

import (
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
)

// transform multiplies each axis of an array by a matrix, as tensor.Apply does, without allocating.
// y is empty in two dimensions.
type transform struct{ x, y, z, zTransposed kernel.Matrix }

func newTransform(matrices []*mat.Dense) transform {
	t := transform{x: matrices[0].RawMatrix(), z: matrices[len(matrices)-1].RawMatrix()}
	t.zTransposed = transposed(t.z)
	if len(matrices) == 3 {
		t.y = matrices[1].RawMatrix()
	}
	return t
}

func transposed(a kernel.Matrix) kernel.Matrix {
	out := kernel.NewMatrix(a.Cols, a.Rows)
	kernel.Transpose(out, a)
	return out
}

// stages holds an array after the product along x, as x × (y, z), and after that along y, as (x, y) × z.
// With no y they are one matrix.
type stages struct{ afterX, afterY kernel.Matrix }

func (t transform) scratch() stages {
	if t.y.Rows == 0 {
		both := kernel.NewMatrix(t.x.Rows, t.z.Cols)
		return stages{afterX: both, afterY: both}
	}
	return stages{
		afterX: kernel.NewMatrix(t.x.Rows, t.y.Cols*t.z.Cols),
		afterY: kernel.NewMatrix(t.x.Rows*t.y.Rows, t.z.Cols),
	}
}

// planes returns the two stages at one x, each as y × z.
func (t transform) planes(s stages, i int) (afterX, afterY kernel.Matrix) {
	return kernel.View(kernel.Row(s.afterX, i), t.z.Cols), kernel.Sub(s.afterY, i*t.y.Rows, 0, t.y.Rows, t.z.Cols)
}

// apply and applyTransposed set dst, or add to it if form says so.
func (t transform) apply(form kernel.Form, dst, v []float64, s stages) {
	kernel.Gemm(kernel.Set, 1, t.x, kernel.View(v, s.afterX.Cols), s.afterX)
	if t.y.Rows > 0 {
		for i := range t.x.Rows {
			afterX, afterY := t.planes(s, i)
			kernel.Gemm(kernel.Set, 1, t.y, afterX, afterY)
		}
	}
	kernel.Gemm(form, 1, s.afterY, t.zTransposed, kernel.View(dst, t.z.Rows))
}

func (t transform) applyTransposed(form kernel.Form, dst, v []float64, s stages) {
	kernel.Gemm(kernel.Set, 1, kernel.View(v, t.z.Rows), t.z, s.afterY)
	if t.y.Rows > 0 {
		for i := range t.x.Rows {
			afterX, afterY := t.planes(s, i)
			kernel.Gemm(kernel.TransA, 1, t.y, afterY, afterX)
		}
	}
	kernel.Gemm(form|kernel.TransA, 1, t.x, s.afterX, kernel.View(dst, s.afterX.Cols))
}
