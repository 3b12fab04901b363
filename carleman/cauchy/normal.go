package cauchy

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
)

// normalMatrix is half the Hessian of J, with F frozen or linearised. It has a
// row of n × n blocks for each cell. The residual in cell i is
//
//	(v[i−1] + v[i+1])/h² + A[i]·v[i] + B[i]·(v[i+1] − v[i−1])/2h.
//
// For Picard, A = S − 2/h² and B = 0. For Newton, A gains ∂F/∂v, and B = ∂F/∂v′.
// With B = 0 the outermost blocks are multiples of the identity, which package
// penta makes use of. Otherwise the matrix is factored as a pairedMatrix.
type normalMatrix struct {
	j *functional
	// shift adds to ε: it is the multiplier of the ball.
	shift float64
	// a holds A for each cell, or one A for all.
	a []kernel.Matrix
	// With one A, its transpose and AᵀA are computed once.
	transposed, square kernel.Matrix
	// b holds B for each cell, with an empty matrix for zero. It is nil if all are zero.
	b []kernel.Matrix
}

// linearPart returns S − 2/h².
func (j *functional) linearPart() kernel.Matrix {
	a := kernel.NewMatrix(j.n, j.n)
	kernel.Copy(a, j.s)
	kernel.AddDiagonal(a, -2/number.Square(j.grid.spacing()))
	return a
}

// picardMatrix is the same at every step.
func (j *functional) picardMatrix() normalMatrix {
	a := j.linearPart()
	m := normalMatrix{
		j: j, a: []kernel.Matrix{a}, transposed: kernel.NewMatrix(j.n, j.n), square: kernel.NewMatrix(j.n, j.n),
	}
	kernel.Transpose(m.transposed, a)
	kernel.Gemm(kernel.TransA, 1, a, a, m.square)
	return m
}

// newtonMatrix has F linearised at v.
func (j *functional) newtonMatrix(v []float64) normalMatrix {
	if j.f == nil {
		return j.picardMatrix()
	}
	m := normalMatrix{j: j, a: make([]kernel.Matrix, j.grid.cells()), b: make([]kernel.Matrix, j.grid.cells())}
	typical := j.sizesOf(v)
	j.eachRange(func(lo, hi int) {
		at := j.newPoint(typical)
		d := newDerivatives(j.n)
		for i := lo; i < hi; i++ {
			at.moveTo(v, i)
			at.setDerivatives(d)
			m.a[i] = j.linearPart()
			for row := range j.n {
				floats.Add(kernel.Row(m.a[i], row), d.byValue.RawRowView(row))
			}
			if floats.Norm(d.bySlope.RawMatrix().Data, 1) != 0 {
				m.b[i] = kernel.View(flatten(d.bySlope), j.n)
			}
		}
	})
	if !slices.ContainsFunc(m.b, func(b kernel.Matrix) bool { return b.Rows > 0 }) {
		m.b = nil
	}
	return m
}

// weight returns h·W in cell i, and 0 where there is no equation.
func (m normalMatrix) weight(i int) float64 {
	if i < 0 || i >= len(m.j.weight) {
		return 0
	}
	return m.j.grid.spacing() * m.j.weight[i]
}

// curvature returns 1/h².
func (m normalMatrix) curvature() float64 { return 1 / number.Square(m.j.grid.spacing()) }

// Dims returns the number of block rows, and the size of a block.
func (m normalMatrix) Dims() (blocks, size int) { return m.j.grid.cells(), m.j.n }

// Outer returns α, where block (i, i+2) is αI.
func (m normalMatrix) Outer(i int) float64 {
	return m.weight(i+1)*number.Square(m.curvature()) + (m.j.epsilon+m.shift)*m.j.sobolev.at(i, i+2)
}

// Block sets dst to block (i, k), where |i − k| ≤ 1. Of a diagonal block it sets the upper triangle.
func (m normalMatrix) Block(dst kernel.Matrix, i, k int) {
	if i == k {
		m.setSquare(dst, i)
		kernel.AddDiagonal(dst, (m.weight(i-1)+m.weight(i+1))*number.Square(m.curvature()))
	} else {
		m.setCoupling(dst, i, k)
	}
	m.addPenalties(dst, i, k)
}

// setSquare sets dst to w[i]·A[i]ᵀA[i].
func (m normalMatrix) setSquare(dst kernel.Matrix, i int) {
	switch {
	case m.weight(i) == 0:
		clear(dst.Data)
	case len(m.a) == 1:
		floats.ScaleTo(dst.Data, m.weight(i), m.square.Data)
	default:
		kernel.Gemm(kernel.TransA|kernel.UpperC, m.weight(i), m.a[i], m.a[i], dst)
	}
}

// setCoupling sets dst to (w[i]·A[i]ᵀ + w[k]·A[k])/h².
func (m normalMatrix) setCoupling(dst kernel.Matrix, i, k int) {
	own := m.weight(i) * m.curvature()
	switch {
	case own == 0:
		clear(dst.Data)
	case len(m.a) == 1:
		floats.ScaleTo(dst.Data, own, m.transposed.Data)
	default:
		kernel.Transpose(dst, m.a[i])
		floats.Scale(own, dst.Data)
	}
	other := m.weight(k) * m.curvature()
	if other != 0 {
		floats.AddScaled(dst.Data, other, m.a[min(k, len(m.a)-1)].Data)
	}
}

// addPenalties adds what the terms of J other than the equation give to block (i, k), where |i − k| ≤ 2.
func (m normalMatrix) addPenalties(dst kernel.Matrix, i, k int) {
	j := m.j
	kernel.AddDiagonal(dst, (j.epsilon+m.shift)*j.sobolev.at(i, k))
	inner := i > 0 && i < j.grid.cells()-1
	if i == k && inner && j.smoothing.Rows > 0 {
		kernel.AddLeftFactor(dst, 1, j.smoothing)
	}
	for _, d := range j.data {
		if min(i, k) >= d.cell && max(i, k) <= d.cell+1 {
			kernel.AddRightFactor(dst, d.stencil[i-d.cell]*d.stencil[k-d.cell], d.weight.RawMatrix())
		}
	}
}
