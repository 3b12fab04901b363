package carleman

import (
	"context"
	"errors"
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/penta"
)

// normalMatrix is half the Hessian of J, with F frozen or linearised. The
// residual in cell j is (v[j−1] + v[j+1])/h² + A[j]·v[j], where A[j] is
// S − 2/h² plus, for Newton, F′ in that cell.
type normalMatrix struct {
	*quadratic
	// shift adds to ε: it is the multiplier of the ball.
	shift float64
	// operators holds A for each cell, or one A for all.
	operators []kernel.Matrix
	// With one A, its transpose and AᵀA are computed once.
	transposed, square kernel.Matrix
}

func (q *quadratic) operator() kernel.Matrix {
	a := kernel.NewMatrix(q.s.Rows, q.s.Cols)
	for i := range a.Rows {
		copy(kernel.Row(a, i), kernel.Row(q.s, i))
		kernel.Row(a, i)[i] -= 2 / (q.h * q.h)
	}
	return a
}

// picardMatrix is the same at every step.
func (q *quadratic) picardMatrix() normalMatrix {
	a, n := q.operator(), q.s.Rows
	m := normalMatrix{quadratic: q, operators: []kernel.Matrix{a}, transposed: kernel.NewMatrix(n, n), square: kernel.NewMatrix(n, n)}
	kernel.Transpose(m.transposed, a)
	kernel.Gemm(kernel.TransA, 1, a, a, m.square)
	return m
}

func (f *functional) newtonMatrix(v []float64) normalMatrix {
	m := normalMatrix{quadratic: &f.quadratic, operators: make([]kernel.Matrix, f.cells())}
	f.eachRange(func(lo, hi int) {
		at := f.nonlinearity.newLocal()
		for j := lo; j < hi; j++ {
			m.operators[j] = f.operator()
			at.load(j, f.cell(v, j))
			at.addJacobian(m.operators[j])
		}
	})
	return m
}

func (m normalMatrix) Dims() (blocks, size int) { return len(m.carleman), m.s.Rows }

func (m normalMatrix) weight(j int) float64 {
	if j < 0 || j >= len(m.carleman) {
		return 0
	}
	return m.carleman[j]
}

func (m normalMatrix) Outer(i int) float64 {
	return m.weight(i+1)/(m.h*m.h*m.h*m.h) + (m.epsilon+m.shift)*m.sobolev[2][i]
}

func (m normalMatrix) Block(dst kernel.Matrix, i, j int) {
	diagonal := (m.epsilon + m.shift) * m.sobolev[max(i-j, j-i)][min(i, j)]
	if i == j {
		m.setSquare(dst, i)
		diagonal += (m.weight(i-1) + m.weight(i+1)) / (m.h * m.h * m.h * m.h)
	} else {
		m.setCoupling(dst, i, j)
	}
	for k := range dst.Rows {
		kernel.Row(dst, k)[k] += diagonal
	}
	for _, term := range m.faces {
		if min(i, j) >= term.cell && max(i, j) <= term.cell+1 {
			addInTime(dst, term.stencil[i-term.cell]*term.stencil[j-term.cell], term.penalty)
		}
	}
}

// setSquare sets the upper triangle of dst to w·AᵀA plus the lateral smoothing.
func (m normalMatrix) setSquare(dst kernel.Matrix, j int) {
	switch {
	case m.weight(j) == 0:
		clear(dst.Data)
		return
	case len(m.operators) == 1:
		floats.ScaleTo(dst.Data, m.weight(j), m.square.Data)
	default:
		kernel.Gemm(kernel.TransA|kernel.UpperC, m.weight(j), m.operators[j], m.operators[j], dst)
	}
	addLateral(dst, 1, m.smoothing)
}

// setCoupling sets dst to (w[i]·A[i]ᵀ + w[j]·A[j])/h².
func (m normalMatrix) setCoupling(dst kernel.Matrix, i, j int) {
	own, other := m.weight(i)/(m.h*m.h), m.weight(j)/(m.h*m.h)
	switch {
	case own == 0:
		clear(dst.Data)
	case len(m.operators) == 1:
		floats.ScaleTo(dst.Data, own, m.transposed.Data)
	default:
		kernel.Transpose(dst, m.operators[i])
		floats.Scale(own, dst.Data)
	}
	if other != 0 {
		floats.AddScaled(dst.Data, other, m.operators[min(j, len(m.operators)-1)].Data)
	}
}

// ErrIllConditioned reports a normal matrix that rounding has made indefinite.
var ErrIllConditioned = errors.New("carleman: the system is too ill-conditioned to factor")

func (m normalMatrix) factor(ctx context.Context) (*penta.Factor, error) {
	f, err := penta.New(ctx, m)
	if errors.Is(err, penta.ErrIndefinite) {
		return nil, fmt.Errorf("%w at ε = %.3g: raise ε, or lower λ, N or the number of nodes", ErrIllConditioned, m.epsilon)
	}
	return f, err
}
