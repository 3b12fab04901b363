package carleman

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/basis"
	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/parallel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tensor"
)

// functional is the discrete J. Every integral carries its quadrature weight,
// so the weights mean the same on any grid.
type functional struct {
	*space
	quadratic
	boundary     *Boundary
	nonlinearity *nonlinearity
	background   []float64
	transposedS  kernel.Matrix
}

// quadratic is what the normal matrix is made of.
type quadratic struct {
	h         float64
	epsilon   float64
	carleman  []float64 // h·W in each cell, and 0 beyond the faces
	sobolev   band      // the H² inner product
	s         kernel.Matrix
	smoothing kernel.Matrix // lateral × lateral
	faces     [4]faceTerm
}

// band is a symmetric pentadiagonal matrix: band[k][j] is entry (j, j+k).
type band [3][]float64

// faceTerm is the misfit of one series: (Σ stencil·v − data)ᵀ(I ⊗ penalty)(…).
type faceTerm struct {
	cell    int // the first of the two cells
	stencil [2]float64
	penalty *mat.Dense
}

// newQuadratic fills in all that does not depend on the lateral functions.
func newQuadratic(b *Boundary, w Weights) quadratic {
	cells, h := b.space.cells(), b.space.spacing()
	q := quadratic{h: h, epsilon: w.Epsilon, carleman: make([]float64, cells)}
	q.sobolev = band{make([]float64, cells), make([]float64, cells), make([]float64, cells)}
	for j := range cells - 1 {
		if j == 0 || j == cells-2 {
			q.sobolev.addSquare(j, h/2, -1/h, 1/h)
		} else {
			q.sobolev.addSquare(j, h, -1/h, 1/h)
		}
		if j > 0 {
			q.carleman[j] = h * w.Carleman(b.space.centre(j))
			q.sobolev.addSquare(j, h, 1)
			q.sobolev.addSquare(j-1, h, 1/(h*h), -2/(h*h), 1/(h*h))
		}
	}
	for i, s := range allSeries {
		term := faceTerm{s.face * (cells - 2), [2]float64{0.5, 0.5}, &mat.Dense{}}
		if s.flux {
			term.stencil = [2]float64{-1 / h, 1 / h}
		}
		if w.Trust > 0 {
			term.penalty.Scale(w.Trust, b.information[i])
		} else {
			term.penalty.Scale(math.Pow(w.Lambda, 4)*w.Carleman(float64(2*s.face-1)), tensor.Identity(b.space.time.Len()))
		}
		q.faces[i] = term
	}
	return q
}

// addSquare adds weight·(Σ stencil[k]·v[first+k])².
func (b band) addSquare(first int, weight float64, stencil ...float64) {
	for i, left := range stencil {
		for k, right := range stencil[i:] {
			b[k][first+i] += weight * left * right
		}
	}
}

// addProduct adds scale·(b ⊗ I)·v to dst.
func (b band) addProduct(dst []float64, scale float64, v []float64) {
	cells := len(b[0])
	n := len(v) / cells
	for j := range cells {
		for k := max(0, j-2); k < min(cells, j+3); k++ {
			floats.AddScaled(dst[j*n:][:n], scale*b[max(j-k, k-j)][min(j, k)], v[k*n:][:n])
		}
	}
}

// sideWeight is the share of the lateral penalty that acts on the sides, where there are no data.
const sideWeight = 2

// sideGradient returns the matrix of sideWeight·Σ ψ′² over the two ends.
func sideGradient(b *basis.Basis) *mat.Dense {
	lo, hi := b.Interval()
	slopes, out := b.At(1, lo, hi), &mat.Dense{}
	out.Mul(slopes.T(), slopes)
	out.Scale(sideWeight, out)
	return out
}

func newFunctional(b *Boundary, w Weights) *functional {
	sp := b.space
	f := &functional{space: sp, quadratic: newQuadratic(b, w), boundary: b, nonlinearity: newNonlinearity(sp)}
	n := sp.block()
	f.s, f.transposedS = kernel.NewMatrix(n, n), kernel.NewMatrix(n, n)
	addLateral(f.s, 1, sp.lateralSum(func(b *basis.Basis) *mat.Dense { return b.Inner(0, 2) }).RawMatrix())
	addInTime(f.s, -1, sp.time.Inner(0, 1))
	kernel.Transpose(f.transposedS, f.s)

	gradient := sp.lateralSum(func(b *basis.Basis) *mat.Dense { return b.Inner(1, 1) })
	f.background = f.nonlinearity.background(sp, gradient)
	gradient.Add(gradient, sp.lateralSum(sideGradient))
	gradient.Scale(w.Lateral*f.h, gradient)
	f.smoothing = gradient.RawMatrix()
	return f
}

// addInTime adds scale·(I ⊗ a) to dst.
func addInTime(dst kernel.Matrix, scale float64, a *mat.Dense) {
	times, _ := a.Dims()
	for i := range dst.Rows {
		floats.AddScaled(kernel.Row(dst, i)[i-i%times:][:times], scale, a.RawRowView(i%times))
	}
}

// linearisation says how much of F an evaluation takes into account.
type linearisation int

const (
	withoutF linearisation = iota // the initial guess
	frozenF                       // Picard: F is a source, and is not differentiated
	exactF
)

// eachRange spreads the inner cells over the cores.
func (f *functional) eachRange(task func(lo, hi int)) {
	parallel.Ranges(f.cells()-2, 40, func(lo, hi int) { task(lo+1, hi+1) })
}

func (f *functional) rows(v []float64, lo, hi int) kernel.Matrix {
	return kernel.View(v[lo*f.block():hi*f.block()], f.block())
}

// evaluate returns J(v) and half its gradient.
func (f *functional) evaluate(v []float64, mode linearisation) (value float64, gradient []float64) {
	// weighted is h·W·(v″ + Sv + F).
	weighted, gradient, squares := make([]float64, len(v)), make([]float64, len(v)), make([]float64, f.cells())
	departure := v
	if f.background != nil {
		departure = floats.SubTo(make([]float64, len(v)), v, f.background)
	}
	curvature := 1 / (f.h * f.h)
	f.eachRange(func(lo, hi int) {
		kernel.Gemm(kernel.Set, 1, f.rows(v, lo, hi), f.transposedS, f.rows(weighted, lo, hi))
		at := f.nonlinearity.newLocal()
		for j := lo; j < hi; j++ {
			r, g := f.cell(weighted, j), f.cell(gradient, j)
			below, here, above := f.cell(v, j-1), f.cell(v, j), f.cell(v, j+1)
			for i := range r {
				r[i] += curvature * (below[i] - 2*here[i] + above[i])
			}
			if mode != withoutF {
				at.load(j, here)
				at.addValue(r)
			}
			kernel.Gemm(kernel.Set, 1, f.smoothing, kernel.View(f.cell(departure, j), f.time.Len()), kernel.View(g, f.time.Len()))
			squares[j] = f.carleman[j]*floats.Dot(r, r) + floats.Dot(g, f.cell(departure, j))
			if floats.Scale(f.carleman[j], r); mode == exactF {
				at.addAdjoint(g, r)
			}
		}
		kernel.Gemm(kernel.Add, 1, f.rows(weighted, lo, hi), f.s, f.rows(gradient, lo, hi))
	})
	n := f.block()
	floats.AddScaled(gradient[n:], curvature, weighted[:len(v)-n])
	floats.AddScaled(gradient, -2*curvature, weighted)
	floats.AddScaled(gradient[:len(v)-n], curvature, weighted[n:])
	f.sobolev.addProduct(gradient, f.epsilon, departure)
	size := f.norm(departure)
	value = floats.Sum(squares) + f.epsilon*size*size
	for i, term := range f.faces {
		value += term.addGradient(gradient, v, f.boundary.of(allSeries[i]).RawMatrix())
	}
	return value, gradient
}

// addGradient adds half the term's gradient to dst, and returns its value.
func (t faceTerm) addGradient(dst, v []float64, data kernel.Matrix) float64 {
	n := data.Rows * data.Cols
	misfit, pull := make([]float64, n), make([]float64, n)
	for m := range data.Rows {
		floats.ScaleTo(misfit[m*data.Cols:][:data.Cols], -1, kernel.Row(data, m))
	}
	for k, weight := range t.stencil {
		floats.AddScaled(misfit, weight, v[(t.cell+k)*n:][:n])
	}
	kernel.Gemm(kernel.Set, 1, kernel.View(misfit, data.Cols), t.penalty.RawMatrix(), kernel.View(pull, data.Cols))
	for k, weight := range t.stencil {
		floats.AddScaled(dst[(t.cell+k)*n:][:n], weight, pull)
	}
	return floats.Dot(misfit, pull)
}

// norm returns ‖v‖ in H². It sums squares of differences, where vᵀ·sobolev·v would cancel.
func (f *functional) norm(v []float64) float64 {
	n, h := f.block(), f.h
	slope := floats.SubTo(make([]float64, len(v)-n), v[n:], v[:len(v)-n])
	square := func(v []float64) float64 { return floats.Dot(v, v) }
	first := square(slope) - (square(slope[:n])+square(slope[len(slope)-n:]))/2
	bend := slices.Clone(slope[n:])
	floats.Sub(bend, slope[:len(bend)])
	return math.Sqrt(h*square(v[n:len(v)-n]) + first/h + square(bend)/(h*h*h))
}
