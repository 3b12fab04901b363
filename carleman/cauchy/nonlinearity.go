package cauchy

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
)

// Func sets dst to F(z, v, v′). dst is zero on entry. It must not keep its slices.
type Func func(dst []float64, z float64, v, slope []float64)

// Jacobian sets byValue to ∂F/∂v and bySlope to ∂F/∂v′. Entry (i, k) is the
// derivative of component i of F by component k. Both are zero on entry.
type Jacobian func(byValue, bySlope *mat.Dense, z float64, v, slope []float64)

// Adjoint sets byValue to (∂F/∂v)ᵀr and bySlope to (∂F/∂v′)ᵀr. Both are zero
// on entry. It pays where n is large, since no matrix is formed.
type Adjoint func(byValue, bySlope []float64, z float64, v, slope, r []float64)

// nonlinearity is F with whichever derivatives were given.
type nonlinearity struct {
	f          Func
	jacobian   Jacobian
	adjoint    Adjoint
	concurrent bool
}

// sizes holds the typical size of v, and of v′. Differences take their steps in proportion.
type sizes struct{ value, slope float64 }

func (l layout) sizesOf(v []float64) sizes {
	value := floats.Norm(v, math.Inf(1))
	if value == 0 {
		value = 1
	}
	rise := floats.Distance(v[l.n:], v[:len(v)-l.n], math.Inf(1))
	return sizes{value: value, slope: max(rise/l.grid.spacing(), value/(l.grid.Hi-l.grid.Lo))}
}

// relativeStep is the cube root of the machine's precision, which balances the two errors of a central difference.
const relativeStep = 6e-6

// point evaluates F and its derivatives in one cell after another. It serves one goroutine.
type point struct {
	nonlinearity
	layout
	sizes    sizes // needed only where differences stand in for a derivative
	z        float64
	v, slope []float64 // copies, which the user's functions cannot do harm to
	value    []float64
}

func (j *functional) newPoint(typical sizes) *point {
	return &point{
		nonlinearity: j.nonlinearity, layout: j.layout, sizes: typical,
		v: make([]float64, j.n), slope: make([]float64, j.n), value: make([]float64, j.n),
	}
}

// moveTo loads inner cell i of v.
func (p *point) moveTo(v []float64, i int) {
	p.z = p.grid.centre(i)
	copy(p.v, p.cell(v, i))
	p.setSlope(p.slope, v, i)
}

// evaluate returns F, in storage that the next call reuses.
func (p *point) evaluate() []float64 {
	clear(p.value)
	p.f(p.value, p.z, p.v, p.slope)
	return p.value
}

// derivatives holds ∂F/∂v and ∂F/∂v′.
type derivatives struct{ byValue, bySlope *mat.Dense }

func newDerivatives(n int) derivatives {
	return derivatives{byValue: mat.NewDense(n, n, nil), bySlope: mat.NewDense(n, n, nil)}
}

// setDerivatives uses the Jacobian if there is one, and otherwise differences.
func (p *point) setDerivatives(dst derivatives) {
	if p.jacobian == nil {
		p.setDifferences(dst, relativeStep)
		return
	}
	dst.byValue.Zero()
	dst.bySlope.Zero()
	p.jacobian(dst.byValue, dst.bySlope, p.z, p.v, p.slope)
}

// setDifferences takes central differences of F, one argument at a time.
func (p *point) setDifferences(dst derivatives, relative float64) {
	v, slope := slices.Clone(p.v), slices.Clone(p.slope)
	restore := func() {
		copy(p.v, v)
		copy(p.slope, slope)
	}
	column := make([]float64, p.n)
	differentiate := func(m *mat.Dense, argument []float64, step float64) {
		for k := range argument {
			argument[k] += step
			copy(column, p.evaluate())
			restore()
			argument[k] -= step
			floats.Sub(column, p.evaluate())
			restore()
			floats.Scale(1/(2*step), column)
			m.SetCol(k, column)
		}
	}
	differentiate(dst.byValue, p.v, relative*p.sizes.value)
	differentiate(dst.bySlope, p.slope, relative*p.sizes.slope)
}

// setAdjoint sets byValue to (∂F/∂v)ᵀr and bySlope to (∂F/∂v′)ᵀr.
func (p *point) setAdjoint(byValue, bySlope, r []float64) {
	clear(byValue)
	clear(bySlope)
	if p.adjoint != nil {
		copy(p.value, r)
		p.adjoint(byValue, bySlope, p.z, p.v, p.slope, p.value)
		return
	}
	d := newDerivatives(p.n)
	p.setDerivatives(d)
	kernel.Gemv(kernel.TransA, 1, d.byValue.RawMatrix(), r, byValue)
	kernel.Gemv(kernel.TransA, 1, d.bySlope.RawMatrix(), r, bySlope)
}
