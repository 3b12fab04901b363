package refine

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/parallel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/penta"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
)

// predict returns the whitened residual, data less model, and u. A background
// multiplies u by an exponential in time, so it is divided out of the data.
func (p *Problem) predict(q []float64, background float64) (residual []float64, u [][]float64) {
	sources, u := p.model.solve(q)
	residual = p.sensors.average(p.record, func(t float64) float64 { return math.Exp(-background * t) })
	floats.Sub(residual, p.sensors.measure(sources))
	floats.Sub(residual, p.sensors.free())
	floats.Div(residual, p.noise)
	return residual, u
}

// jacobian is the derivative of the whitened model at an iterate.
type jacobian struct {
	byNode       kernel.Matrix // node × sensor
	byBackground []float64
}

// newJacobian takes one adjoint product for each sensor. u is the solution at q.
func (p *Problem) newJacobian(ctx context.Context, q []float64, u [][]float64, background float64) (jacobian, error) {
	j := jacobian{kernel.NewMatrix(len(q), len(p.noise)), make([]float64, len(p.noise))}
	parallel.Ranges(len(p.noise), 8, func(lo, hi int) {
		rows := kernel.NewMatrix(hi-lo, len(q))
		for sensor := lo; sensor < hi && ctx.Err() == nil; sensor++ {
			last, seed := p.sensors.seed(sensor)
			floats.ScaleTo(kernel.Row(rows, sensor-lo), 1/p.noise[sensor], p.model.adjoint(q, u, last, seed))
		}
		kernel.Transpose(kernel.Sub(j.byNode, 0, lo, len(q), hi-lo), rows)
	})
	if p.fitBackground {
		floats.DivTo(j.byBackground, p.sensors.average(p.record, func(t float64) float64 { return t * math.Exp(-background*t) }), p.noise)
	}
	return j, ctx.Err()
}

// linear minimises |y − J·q − b·change|² + weight·(qᵀRq − 2·pullᵀq), where b
// is the derivative by the background. There are far fewer sensors than
// nodes, so it works with the sensors' matrix J·R⁻¹·Jᵀ.
type linear struct {
	jacobian
	prior *penta.Factor
	gram  kernel.Matrix
	mean  []float64 // R⁻¹·pull
}

// newLinear overwrites scratch, which has the shape of the Jacobian.
func newLinear(ctx context.Context, j jacobian, r *penalty, scratch kernel.Matrix) (*linear, error) {
	prior, err := r.factor(ctx)
	if err != nil {
		return nil, err
	}
	l := &linear{j, prior, kernel.NewMatrix(j.byNode.Cols, j.byNode.Cols), slices.Clone(r.pull)}
	prior.Solve(l.mean)
	copy(scratch.Data, j.byNode.Data)
	prior.ForwardColumns(scratch)
	kernel.ParallelGemm(kernel.TransA|kernel.UpperC, 1, scratch, scratch, l.gram)
	return l, nil
}

// weighted is the linear problem at one weight.
type weighted struct {
	*linear
	weight     float64
	root       kernel.Matrix // L⁻¹, where LLᵀ = I + gram/weight is the covariance of y
	background []float64     // L⁻¹b
}

var errTooLight = errors.New("refine: the weight of the prior is too small to solve with: raise it, or leave it to be chosen")

func (l *linear) at(weight float64) (*weighted, error) {
	n := l.gram.Rows
	w, covariance := &weighted{l, weight, kernel.NewMatrix(n, n), make([]float64, n)}, kernel.NewMatrix(n, n)
	floats.ScaleTo(covariance.Data, 1/weight, l.gram.Data)
	for i := range n {
		kernel.Row(covariance, i)[i]++
	}
	if !kernel.InverseCholesky(w.root, covariance) {
		return nil, errTooLight
	}
	kernel.Gemv(kernel.LowerA, 1, w.root, l.byBackground, w.background)
	return w, nil
}

// whiten returns L⁻¹y less its part along the background, and the size of that part.
func (w *weighted) whiten(y []float64) (white []float64, change float64) {
	white = make([]float64, len(y))
	kernel.Gemv(kernel.LowerA, 1, w.root, y, white)
	if square := floats.Dot(w.background, w.background); square > 0 {
		change = floats.Dot(white, w.background) / square
		floats.AddScaled(white, -change, w.background)
	}
	return white, change
}

// solve returns q less the mean, the change in the background, and the residual that they leave.
func (w *weighted) solve(y []float64) (q []float64, change float64, residual []float64) {
	white, change := w.whiten(y)
	q, residual = make([]float64, w.byNode.Rows), make([]float64, len(y))
	kernel.Gemv(kernel.LowerA|kernel.TransA, 1/w.weight, w.root, white, residual)
	kernel.Gemv(kernel.Set, 1, w.byNode, residual, q)
	w.prior.Solve(q)
	floats.Scale(w.weight, residual)
	return q, change, residual
}

// solveClosely is solve with iterative refinement. The sensors' matrix squares the
// condition of J, so at a light weight rounding alone can miss y by many times the noise.
func (w *weighted) solveClosely(y []float64) (q []float64, change float64, residual []float64) {
	defect := func(q []float64, change float64, residual []float64) []float64 {
		left := floats.SubTo(make([]float64, len(y)), y, residual)
		floats.AddScaled(left, -change, w.byBackground)
		kernel.Gemv(kernel.Add|kernel.TransA, -1, w.byNode, q, left)
		return left
	}
	q, change, residual = w.solve(y)
	left := defect(q, change, residual)
	for meanSquare(left) > tuned.SolveDefect {
		nextQ, nextChange, nextResidual := w.solve(left)
		floats.Add(nextQ, q)
		floats.Add(nextResidual, residual)
		nextChange += change
		nextLeft := defect(nextQ, nextChange, nextResidual)
		if !(meanSquare(nextLeft) < meanSquare(left)/2) {
			break
		}
		q, change, residual, left = nextQ, nextChange, nextResidual, nextLeft
	}
	return q, change, residual
}

// tooLight reports whether the evidence still rises between 10 and 100 times the weight.
func (l *linear) tooLight(y []float64, weight float64) bool {
	heavier, errHeavier := l.at(10 * weight)
	heaviest, errHeaviest := l.at(100 * weight)
	// A gain below 1 is none: with nothing to find, the evidence creeps up for ever.
	return errHeavier == nil && errHeaviest == nil && heaviest.score(y) < heavier.score(y)-1
}

// score is −2 log evidence. The noise may be larger than stated, but not
// smaller, so that a model that cannot fit is not forced to.
func (w *weighted) score(y []float64) float64 {
	white, _ := w.whiten(y)
	square, n := floats.Dot(white, white), float64(len(y))
	inflation := max(1, square/n)
	score := square/inflation + n*math.Log(inflation)
	for i := range y {
		score -= 2 * math.Log(kernel.Row(w.root, i)[i])
	}
	return score
}

// choose walks the weight downhill from a guess, and ends on the parabola through the best three scores.
func (l *linear) choose(y []float64, guess float64) float64 {
	const ratio, furthest = 2.0, 60
	score := func(k int) float64 {
		w, err := l.at(guess * math.Pow(ratio, float64(k)))
		if err != nil {
			return math.Inf(1)
		}
		return w.score(y)
	}
	var s [3]float64
	parallel.For(3, func(i int) { s[i] = score(i - 1) })
	k := 0
	// Once the prior has flattened everything, more weight gains next to nothing.
	for ; (s[2] < s[1]-1e-3 || math.IsInf(s[1], 1)) && k < furthest; k++ {
		s = [3]float64{s[1], s[2], score(k + 2)}
	}
	for ; s[0] < s[1] && k > -furthest; k-- {
		s = [3]float64{score(k - 2), s[0], s[1]}
	}
	offset := (s[0] - s[2]) / (2 * (s[0] - 2*s[1] + s[2]))
	if !(math.Abs(offset) <= 0.5) {
		offset = 0
	}
	return guess * math.Pow(ratio, float64(k)+offset)
}
