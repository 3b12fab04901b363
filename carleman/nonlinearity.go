package carleman

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tensor"
)

// nonlinearity is F: the projection of c·v on the basis, with
// c = (v(x, 0) − Δp)/p. The product is formed at Gauss nodes along the face.
type nonlinearity struct {
	values, weighted kernel.Matrix // the lateral functions at the nodes, without and with the rule's weights
	atStart          []float64     // ψ(0)
	p, laplacian     kernel.Matrix // node × inner cell
}

func newNonlinearity(sp *space) *nonlinearity {
	var axes []Axis
	var rules [][]float64
	for i, b := range sp.lateral {
		nodes, weights := b.Quadrature(3*b.Len()/2 + 6)
		axes, rules = append(axes, sp.outward(i, nodes)), append(rules, weights)
	}
	values := tensor.Kronecker(sp.lateralValues(axes)...)
	weighted := mat.DenseCopyOf(values)
	for i, w := range tensor.Outer(rules...) {
		floats.Scale(w, weighted.RawRowView(i))
	}
	half, z := sp.spacing()*sp.units.length/2, sp.geometry.Z
	p, laplacian := sp.initial(append(axes, Span("z", z[0]+half, z[1]-half, sp.cells()-2)))
	return &nonlinearity{
		values.RawMatrix(), weighted.RawMatrix(), sp.time.At(0, 0).RawRowView(0),
		kernel.View(p, sp.cells()-2), kernel.View(laplacian, sp.cells()-2),
	}
}

// local is v in one cell, at the Gauss nodes.
type local struct {
	*nonlinearity
	v, scratch kernel.Matrix // node × function of time
	c, p       []float64
}

func (nl *nonlinearity) newLocal() *local {
	nodes, times := nl.values.Rows, len(nl.atStart)
	return &local{nl, kernel.NewMatrix(nodes, times), kernel.NewMatrix(nodes, times), make([]float64, nodes), make([]float64, nodes)}
}

// load evaluates the coefficients of cell j.
func (l *local) load(j int, coefficients []float64) {
	kernel.Gemm(kernel.Set, 1, l.values, kernel.View(coefficients, l.v.Cols), l.v)
	clear(l.c)
	kernel.Gemv(kernel.Set, 1, l.v, l.atStart, l.c)
	for q := range l.c {
		l.p[q] = kernel.Row(l.nonlinearity.p, q)[j-1]
		l.c[q] = (l.c[q] - kernel.Row(l.laplacian, q)[j-1]) / l.p[q]
	}
}

// addValue adds F to dst.
func (l *local) addValue(dst []float64) {
	for q, c := range l.c {
		floats.ScaleTo(kernel.Row(l.scratch, q), c, kernel.Row(l.v, q))
	}
	kernel.Gemm(kernel.Add|kernel.TransA, 1, l.weighted, l.scratch, kernel.View(dst, l.v.Cols))
}

// addAdjoint adds F′ᵀr to dst.
func (l *local) addAdjoint(dst, r []float64) {
	kernel.Gemm(kernel.Set, 1, l.weighted, kernel.View(r, l.v.Cols), l.scratch)
	for q, c := range l.c {
		row := kernel.Row(l.scratch, q)
		throughC := floats.Dot(row, kernel.Row(l.v, q)) / l.p[q]
		floats.Scale(c, row)
		floats.AddScaled(row, throughC, l.atStart)
	}
	kernel.Gemm(kernel.Add|kernel.TransA, 1, l.values, l.scratch, kernel.View(dst, l.v.Cols))
}

// addJacobian adds F′ to dst: δF = Π(c·δv + v·δv(0)/p).
func (l *local) addJacobian(dst kernel.Matrix) {
	modes, times := l.values.Cols, l.v.Cols
	scaled, product := kernel.NewMatrix(l.values.Rows, modes), kernel.NewMatrix(modes, modes)
	multiplyBy := func(factor func(q int) float64) {
		for q := range l.c {
			floats.ScaleTo(kernel.Row(scaled, q), factor(q), kernel.Row(l.values, q))
		}
		kernel.Gemm(kernel.TransA, 1, l.weighted, scaled, product)
	}
	for a := range times {
		multiplyBy(func(q int) float64 { return kernel.Row(l.v, q)[a] / l.p[q] })
		for m := range modes {
			row := kernel.Row(dst, m*times+a)
			for k, entry := range kernel.Row(product, m) {
				floats.AddScaled(row[k*times:][:times], entry, l.atStart)
			}
		}
	}
	multiplyBy(func(q int) float64 { return l.c[q] })
	addLateral(dst, 1, product)
}

// addLateral adds scale·(a ⊗ I) to dst.
func addLateral(dst kernel.Matrix, scale float64, a kernel.Matrix) {
	times := dst.Rows / a.Rows
	for i := range dst.Rows {
		row := kernel.Row(dst, i)[i%times:]
		for k, entry := range kernel.Row(a, i/times) {
			row[k*times] += scale * entry
		}
	}
}

// background returns a v that gives c = 0, or nil if that is v = 0. The
// penalties act on the departure from it, so that they smooth c and not Δp.
// It starts as Δp and decays as Δp would if it were a single heat mode.
func (nl *nonlinearity) background(sp *space, gradient *mat.Dense) []float64 {
	if len(sp.geometry.P.Axes) == 0 {
		return nil
	}
	inner, modes := sp.cells()-2, sp.lateral.Len()
	start := kernel.View(make([]float64, sp.cells()*modes), modes)
	kernel.Gemm(kernel.TransA, 1, nl.laplacian, nl.weighted, kernel.Sub(start, 1, 0, inner, modes))
	for _, end := range [][2]int{{0, 1}, {inner + 1, -1}} {
		row := func(k int) []float64 { return kernel.Row(start, end[0]+k*end[1]) }
		floats.AddScaled(row(0), 3, row(1))
		floats.AddScaled(row(0), -3, row(2))
		floats.Add(row(0), row(3))
	}
	size, slope := 1e-12, 0.0
	for j := 1; j <= inner; j++ {
		row := mat.NewVecDense(modes, kernel.Row(start, j))
		rise := floats.Distance(kernel.Row(start, j+1), kernel.Row(start, j-1), 2) / (2 * sp.spacing())
		size, slope = size+mat.Dot(row, row), slope+mat.Inner(row, gradient, row)+rise*rise
	}
	nodes, weights := sp.time.Quadrature(sp.time.Len() + 20)
	for k, t := range nodes {
		weights[k] *= math.Exp(-slope / size * t)
	}
	decay := make([]float64, sp.time.Len())
	kernel.Gemv(kernel.TransA, 1, sp.time.At(0, nodes...).RawMatrix(), weights, decay)
	return tensor.Outer(start.Data, decay)
}
