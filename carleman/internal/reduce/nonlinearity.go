package reduce

import (
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/cauchy"
	"github.com/carlemanlab/carlemanlab/carleman/field"
	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tensor"
)

// nonlinearity is F: the projection of c·v on the basis, with
// c = (v(x, 0) − Δp)/p. The product is formed at Gauss nodes along the face.
type nonlinearity struct {
	values, weighted kernel.Matrix // Ψ at the nodes, without and with the rule's weights
	atStart          []float64     // ψ(0)
	p, laplacian     kernel.Matrix // node × inner cell
	transient        kernel.Matrix // φ_t, which adds to v in the product: inner cell × function of time, or empty
}

func newNonlinearity(sp *Space) *nonlinearity {
	var axes []field.Axis
	var rules [][]float64
	for i, b := range sp.Lateral {
		// Enough nodes for a product of three functions.
		nodes, weights := b.Quadrature(3*b.Len()/2 + 6)
		axes = append(axes, sp.Outward(i, nodes))
		rules = append(rules, weights)
	}
	values := tensor.Kronecker(sp.LateralValues(axes)...)
	weighted := mat.DenseCopyOf(values)
	for i, w := range tensor.Outer(rules...) {
		floats.Scale(w, weighted.RawRowView(i))
	}
	halfCell := sp.spacing() * sp.Units.Length / 2
	centres := field.Span("z", sp.Geometry.Z[0]+halfCell, sp.Geometry.Z[1]-halfCell, sp.innerCells())
	p, laplacian := sp.Initial(append(axes, centres))
	return &nonlinearity{
		values:    values.RawMatrix(),
		weighted:  weighted.RawMatrix(),
		transient: sp.projectTransient(),
		atStart:   sp.Time.At(0, 0).RawRowView(0),
		p:         kernel.View(p, sp.innerCells()),
		laplacian: kernel.View(laplacian, sp.innerCells()),
	}
}

// functions returns F and its derivatives as the solver takes them. They are safe for concurrent use.
func (nl *nonlinearity) functions() (cauchy.Func, cauchy.Jacobian, cauchy.Adjoint) {
	spare := sync.Pool{New: func() any { return nl.newLayer() }}
	load := func(z float64, v []float64) *layer {
		l := spare.Get().(*layer)
		l.load(z, v)
		return l
	}
	f := func(dst []float64, z float64, v, _ []float64) {
		l := load(z, v)
		l.setValue(dst)
		spare.Put(l)
	}
	jacobian := func(byValue, _ *mat.Dense, z float64, v, _ []float64) {
		l := load(z, v)
		l.addJacobian(byValue.RawMatrix())
		spare.Put(l)
	}
	adjoint := func(byValue, _ []float64, z float64, v, _, r []float64) {
		l := load(z, v)
		l.setAdjoint(byValue, r)
		spare.Put(l)
	}
	return f, jacobian, adjoint
}

// layer is v, c and p at one z, at the Gauss nodes.
type layer struct {
	of         *nonlinearity
	v, scratch kernel.Matrix // node × function of time
	c, p       []float64
}

func (nl *nonlinearity) newLayer() *layer {
	nodes, times := nl.values.Rows, len(nl.atStart)
	return &layer{
		of: nl, v: kernel.NewMatrix(nodes, times), scratch: kernel.NewMatrix(nodes, times),
		c: make([]float64, nodes), p: make([]float64, nodes),
	}
}

// byTime views coefficients as lateral function × function of time.
func (l *layer) byTime(coefficients []float64) kernel.Matrix {
	return kernel.View(coefficients, l.v.Cols)
}

// load evaluates the coefficients of the inner cell that holds z.
func (l *layer) load(z float64, coefficients []float64) {
	cell := int((z + 1) / 2 * float64(l.of.p.Cols))
	kernel.Gemm(kernel.Set, 1, l.of.values, l.byTime(coefficients), l.v)
	kernel.Gemv(kernel.Set, 1, l.v, l.of.atStart, l.c) // v at t = 0
	for node, start := range l.c {
		l.p[node] = kernel.Row(l.of.p, node)[cell]
		l.c[node] = (start - kernel.Row(l.of.laplacian, node)[cell]) / l.p[node]
		if l.of.transient.Rows > 0 {
			floats.Add(kernel.Row(l.v, node), kernel.Row(l.of.transient, cell))
		}
	}
}

// setValue sets dst to F = Π(c·v), where Π projects on Ψ.
func (l *layer) setValue(dst []float64) {
	for node, c := range l.c {
		floats.ScaleTo(kernel.Row(l.scratch, node), c, kernel.Row(l.v, node))
	}
	kernel.Gemm(kernel.TransA, 1, l.of.weighted, l.scratch, l.byTime(dst))
}

// addJacobian adds F′ to dst: δF = Π(c·δv + v·δv(0)/p).
func (l *layer) addJacobian(dst kernel.Matrix) {
	modes, times := l.of.values.Cols, l.v.Cols
	scaled := kernel.NewMatrix(l.of.values.Rows, modes)
	product := kernel.NewMatrix(modes, modes)
	// multiplication sets product to the matrix of w ↦ Π(factor·w).
	multiplication := func(factor func(node int) float64) {
		for node := range l.c {
			floats.ScaleTo(kernel.Row(scaled, node), factor(node), kernel.Row(l.of.values, node))
		}
		kernel.Gemm(kernel.TransA, 1, l.of.weighted, scaled, product)
	}
	for n := range times {
		multiplication(func(node int) float64 { return kernel.Row(l.v, node)[n] / l.p[node] })
		for m := range modes {
			row := kernel.Row(dst, m*times+n)
			for k, entry := range kernel.Row(product, m) {
				floats.AddScaled(row[k*times:][:times], entry, l.of.atStart)
			}
		}
	}
	multiplication(func(node int) float64 { return l.c[node] })
	kernel.AddLeftFactor(dst, 1, product)
}

// setAdjoint sets dst to F′ᵀr.
func (l *layer) setAdjoint(dst, r []float64) {
	kernel.Gemm(kernel.Set, 1, l.of.weighted, l.byTime(r), l.scratch)
	for node, c := range l.c {
		row := kernel.Row(l.scratch, node)
		throughC := floats.Dot(row, kernel.Row(l.v, node)) / l.p[node]
		floats.Scale(c, row)
		floats.AddScaled(row, throughC, l.of.atStart)
	}
	kernel.Gemm(kernel.TransA, 1, l.of.values, l.scratch, l.byTime(dst))
}
