package cauchy

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
	"github.com/carlemanlab/carlemanlab/carleman/internal/parallel"
)

// functional is the discrete J. Every integral carries its quadrature weight h,
// so that the weights mean the same on any grid.
type functional struct {
	layout
	nonlinearity
	s, sTransposed kernel.Matrix
	weight         []float64 // W in each cell; 0 in the outer two
	epsilon        float64
	sobolev        band          // the matrix of ‖·‖² in H²
	smoothing      kernel.Matrix // h·G, or empty
	background     []float64     // or nil
	data           []datum
}

func newFunctional(p Problem) (*functional, error) {
	if err := p.check(); err != nil {
		return nil, err
	}
	l := layout{grid: p.Grid, n: p.size()}
	l.grid.Nodes = p.Grid.nodes()
	if err := l.checkMemory(1); err != nil {
		return nil, err
	}
	weight, err := p.sampleWeight()
	if err != nil {
		return nil, err
	}
	j := &functional{
		layout:       l,
		nonlinearity: nonlinearity{f: p.F, jacobian: p.Jacobian, adjoint: p.Adjoint, concurrent: p.Concurrent},
		s:            kernel.NewMatrix(l.n, l.n),
		sTransposed:  kernel.NewMatrix(l.n, l.n),
		weight:       weight,
		epsilon:      p.Epsilon,
		sobolev:      newSobolev(l.grid),
		data:         newData(l.grid, p.Lower, p.Upper),
	}
	if p.S != nil {
		kernel.Copy(j.s, p.S.RawMatrix())
		kernel.Transpose(j.sTransposed, j.s)
	}
	if p.Smoothing != nil {
		var scaled mat.Dense
		scaled.Scale(l.grid.spacing(), p.Smoothing)
		j.smoothing = scaled.RawMatrix()
	}
	if p.Background != nil {
		j.background = flatten(p.Background)
	}
	j.stiffen()
	return j, nil
}

// flatten returns a copy of the entries, row by row.
func flatten(m mat.Matrix) []float64 { return mat.DenseCopyOf(m).RawMatrix().Data }

// treatment says what an evaluation of J does with F.
type treatment int

const (
	withoutF treatment = iota // F is left out: the initial guess
	frozenF                   // F is a source, and is not differentiated: Picard
	exactF                    // F is differentiated too: the other methods
)

// evaluate returns J(v), and half its gradient. The value is the same with F frozen or exact.
func (j *functional) evaluate(v []float64, mode treatment) (value float64, gradient []float64) {
	if j.f == nil {
		mode = withoutF
	}
	// The equation's term is ∫W|r|², where r = v″ + Sv + F.
	weighted := j.residual(v, mode)
	h := j.grid.spacing()
	for i, w := range j.weight {
		r := j.cell(weighted, i)
		value += h * w * square(r)
		floats.Scale(h*w, r)
	}
	// Half its gradient is the transpose of ∂r/∂v, applied to h·W·r.
	gradient = j.linearTransposed(weighted)
	if mode == exactF {
		j.addNonlinearTransposed(gradient, v, weighted)
	}
	value += j.addPenalties(gradient, v)
	for _, d := range j.data {
		value += d.addGradient(gradient, v)
	}
	return value, gradient
}

// residual returns v″ + Sv + F in the inner cells, and 0 in the outer two.
func (j *functional) residual(v []float64, mode treatment) []float64 {
	residual := j.newVector()
	curvature := 1 / number.Square(j.grid.spacing())
	j.eachRange(func(lo, hi int) {
		kernel.Gemm(kernel.Set, 1, j.rows(v, lo, hi), j.sTransposed, j.rows(residual, lo, hi))
		at := j.newPoint(sizes{})
		for i := lo; i < hi; i++ {
			r := j.cell(residual, i)
			below, here, above := j.cell(v, i-1), j.cell(v, i), j.cell(v, i+1)
			for k := range r {
				r[k] += curvature * (below[k] - 2*here[k] + above[k])
			}
			if mode != withoutF {
				at.moveTo(v, i)
				floats.Add(r, at.evaluate())
			}
		}
	})
	return residual
}

// linearTransposed applies the transpose of v ↦ v″ + Sv to r.
func (j *functional) linearTransposed(r []float64) []float64 {
	out := j.newVector()
	j.eachRange(func(lo, hi int) { kernel.Gemm(kernel.Set, 1, j.rows(r, lo, hi), j.s, j.rows(out, lo, hi)) })
	curvature := 1 / number.Square(j.grid.spacing())
	j.addToNeighbours(out, r, curvature, curvature)
	floats.AddScaled(out, -2*curvature, r)
	return out
}

// addNonlinearTransposed adds the transpose of the derivative of F at v, applied to r.
func (j *functional) addNonlinearTransposed(dst, v, r []float64) {
	byValue, bySlope := j.newVector(), j.newVector()
	typical := j.sizesOf(v)
	j.eachRange(func(lo, hi int) {
		at := j.newPoint(typical)
		for i := lo; i < hi; i++ {
			at.moveTo(v, i)
			at.setAdjoint(j.cell(byValue, i), j.cell(bySlope, i), j.cell(r, i))
		}
	})
	floats.Add(dst, byValue)
	central := 1 / (2 * j.grid.spacing())
	j.addToNeighbours(dst, bySlope, -central, central)
}

// addToNeighbours adds each cell of r, times below and above, to the cells of dst on those sides of it.
func (j *functional) addToNeighbours(dst, r []float64, below, above float64) {
	last := len(r) - j.n
	floats.AddScaled(dst[:last], below, r[j.n:])
	floats.AddScaled(dst[j.n:], above, r[:last])
}

// addPenalties adds half the gradient of ε‖δ‖² + ∫δᵀ(G ⊗ I)δ to dst, and returns
// its value. δ is the departure of v from the background.
func (j *functional) addPenalties(dst, v []float64) float64 {
	departure := v
	if j.background != nil {
		departure = difference(v, j.background)
	}
	j.sobolev.addProduct(dst, j.epsilon, departure)
	value := j.epsilon * number.Square(j.norm(departure))
	if j.smoothing.Rows == 0 {
		return value
	}
	run := j.n / j.smoothing.Rows
	byCell := make([]float64, j.grid.cells())
	j.eachRange(func(lo, hi int) {
		pull := make([]float64, j.n)
		for i := lo; i < hi; i++ {
			kernel.Gemm(kernel.Set, 1, j.smoothing, kernel.View(j.cell(departure, i), run), kernel.View(pull, run))
			byCell[i] = floats.Dot(pull, j.cell(departure, i))
			floats.Add(j.cell(dst, i), pull)
		}
	})
	return value + floats.Sum(byCell)
}

// eachRange calls task on ranges that cover the inner cells, on several cores if F allows it.
func (j *functional) eachRange(task func(lo, hi int)) {
	const cellsInATask = 40
	if j.f != nil && !j.concurrent {
		task(1, j.grid.cells()-1)
		return
	}
	parallel.Ranges(j.grid.cells()-2, cellsInATask, func(lo, hi int) { task(lo+1, hi+1) })
}
