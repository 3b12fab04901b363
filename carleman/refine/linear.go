package refine

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/parallel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/penta"
	"github.com/carlemanlab/carlemanlab/carleman/internal/progress"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
)

// predict returns the whitened residual, data less model, and the state of the model. In the paper's
// set-up a background multiplies u by an exponential in time, so it is divided out of the data.
func (p *Problem) predict(q []float64, e extras) ([]float64, state) {
	if p.slab != nil {
		model, at := p.simulate(p.sensors, q, e)
		residual := p.sensors.average(p.record, unity)
		floats.Sub(residual, model)
		return p.whitened(residual), at
	}
	sources, u := p.model.solve(q)
	residual := p.sensors.average(p.record, p.discount(e))
	floats.Sub(residual, p.sensors.measure(sources))
	floats.Sub(residual, p.sensors.free())
	return p.whitened(residual), state{q: q, u: u, sensors: p.sensors, stretch: 1}
}

func unity(float64) float64 { return 1 }

// discount returns the factor on the data at each time.
func (p *Problem) discount(e extras) func(t float64) float64 {
	if p.slab != nil {
		return unity
	}
	return func(t float64) float64 { return math.Exp(-e[background] * t) }
}

// state is a solution of the model, on its own clock, which runs stretch times as fast as the data's.
type state struct {
	q       []float64
	u       [][]float64
	sensors *sensors
	stretch float64
}

// jacobian is the derivative of the whitened model at an iterate.
type jacobian struct {
	byNode     kernel.Matrix         // node × sensor, in two dimensions
	products   *products             // in three, where that matrix is too large
	byExtra    [extraCount][]float64 // nil for one that is not fitted
	precisions extras                // of their priors
	bins       float64               // their number, even if the rows are fewer combinations of them
}

// newJacobian also returns the residual.
func (p *Problem) newJacobian(ctx context.Context, q []float64, e extras) (jacobian, []float64, error) {
	residual, at := p.predict(q, e)
	j := p.extrasJacobian(q, e, residual)
	if p.solid() {
		j.products = &products{problem: p, at: at, q: q, extras: e, residual: residual}
	} else {
		j.byNode = p.byNode(ctx, at)
	}
	return j, residual, ctx.Err()
}

// extrasJacobian returns all of the Jacobian but the derivative by q.
func (p *Problem) extrasJacobian(q []float64, e extras, residual []float64) jacobian {
	j := jacobian{precisions: p.precisions(), bins: float64(len(residual))}
	parallel.For(extraCount, func(i int) {
		if p.fitted[i] {
			j.byExtra[i] = p.byExtra(q, e, i, residual)
		}
	})
	return j
}

// byNode takes one adjoint product for each sensor.
func (p *Problem) byNode(ctx context.Context, at state) kernel.Matrix {
	q := at.q
	byNode := kernel.NewMatrix(len(q), len(p.noise))
	parallel.Ranges(len(p.noise), 8, func(lo, hi int) {
		rows := kernel.NewMatrix(hi-lo, len(q))
		for sensor := lo; sensor < hi && ctx.Err() == nil; sensor++ {
			last, seed := at.sensors.seed(sensor)
			gradient := p.model.adjoint(at.q, at.u, last, seed)
			floats.ScaleTo(kernel.Row(rows, sensor-lo), 1/(at.stretch*p.noise[sensor]), gradient)
		}
		kernel.Transpose(kernel.Sub(byNode, 0, lo, len(q), hi-lo), rows)
	})
	return p.shared.whitenRows(byNode)
}

// times returns J·q.
func (j jacobian) times(q []float64) []float64 {
	if j.products != nil {
		return j.products.tangent(q)
	}
	y := make([]float64, j.byNode.Cols)
	kernel.Gemv(kernel.TransA, 1, j.byNode, q, y)
	return y
}

// ofCombinations returns the derivative by q of some combinations of the bins, as node × combination.
// In three dimensions each takes an adjoint product.
func (j jacobian) ofCombinations(ctx context.Context, combinations kernel.Matrix) kernel.Matrix {
	if j.products == nil {
		byNode := kernel.NewMatrix(j.byNode.Rows, combinations.Rows)
		kernel.ParallelGemm(kernel.Set, 1, j.byNode, transposed(combinations), byNode)
		return byNode
	}
	rows := kernel.NewMatrix(combinations.Rows, len(j.products.q))
	const inBeat = 16
	parallel.Ranges(combinations.Rows, inBeat, func(lo, hi int) {
		for i := lo; i < hi && ctx.Err() == nil; i++ {
			copy(kernel.Row(rows, i), j.products.adjoint(kernel.Row(combinations, i)))
		}
		_ = progress.Beat(ctx) // the caller checks the context
	})
	return transposed(rows)
}

// scratch returns the room that newLinear needs.
func (j jacobian) scratch() kernel.Matrix { return kernel.NewMatrix(j.byNode.Rows, j.byNode.Cols) }

// addExtras adds scale times the effect of e to y.
func (j jacobian) addExtras(y []float64, scale float64, e extras) {
	for i, column := range j.byExtra {
		if column != nil {
			floats.AddScaled(y, scale*e[i], column)
		}
	}
}

// linear minimises |y − J·q − B·e|² + weight·(qᵀRq − 2·pullᵀq) + Σ precision·e², where B
// is the derivative by the extras e. There are far fewer sensors than
// nodes, so it works with the sensors' matrix J·R⁻¹·Jᵀ.
type linear struct {
	jacobian
	solver solver
	prior  *penta.Factor // in two dimensions
	gram   kernel.Matrix // likewise
	mean   []float64     // R⁻¹·pull; 0 in three dimensions
}

// newLinear overwrites scratch, which has the shape of the Jacobian.
func newLinear(ctx context.Context, j jacobian, r *penalty, scratch kernel.Matrix) (*linear, error) {
	if j.products != nil {
		return newIterative(ctx, j, r)
	}
	prior, err := r.factor(ctx)
	if err != nil {
		return nil, err
	}
	l := &linear{jacobian: j, prior: prior, gram: kernel.NewMatrix(j.byNode.Cols, j.byNode.Cols)}
	l.solver, l.mean = dense{l}, slices.Clone(r.pull)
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
	root       kernel.Matrix         // L⁻¹, where LLᵀ = I + gram/weight is the covariance of y
	columns    [extraCount][]float64 // L⁻¹B
	covariance kernel.Matrix         // of the extras
}

var errTooLight = errors.New("refine: the weight of the prior is too small to solve with: raise it, or leave it to be chosen")

func (l *linear) at(weight float64) (*weighted, error) {
	root, ok := l.solver.root(weight)
	if !ok {
		return nil, errTooLight
	}
	w := &weighted{linear: l, weight: weight, root: root}
	if !w.setExtras() {
		return nil, errTooLight
	}
	return w, nil
}

// setExtras sets columns, and covariance = (columnsᵀ·columns + precisions)⁻¹. It reports whether that exists.
func (w *weighted) setExtras() bool {
	normal := kernel.NewMatrix(extraCount, extraCount)
	for i, column := range w.byExtra {
		w.columns[i] = make([]float64, w.root.Rows)
		if column != nil {
			kernel.Gemv(kernel.LowerA, 1, w.root, column, w.columns[i])
		}
		for k := range i + 1 {
			kernel.Row(normal, k)[i] = floats.Dot(w.columns[k], w.columns[i])
		}
		diagonal := &kernel.Row(normal, i)[i]
		*diagonal = cmp.Or(*diagonal+w.precisions[i], 1) // 1 stands in for an extra that nothing depends on
	}
	root := kernel.NewMatrix(extraCount, extraCount)
	w.covariance = kernel.NewMatrix(extraCount, extraCount)
	if !kernel.InverseCholesky(root, normal) {
		return false
	}
	kernel.Gemm(kernel.TransA, 1, root, root, w.covariance)
	return true
}

// whiten returns L⁻¹y less the part that the extras explain, and those extras.
func (w *weighted) whiten(y []float64) (white []float64, e extras) {
	white = make([]float64, len(y))
	kernel.Gemv(kernel.LowerA, 1, w.root, y, white)
	var along extras
	for i, column := range w.columns {
		along[i] = floats.Dot(white, column)
	}
	kernel.Gemv(kernel.Set, 1, w.covariance, along[:], e[:])
	for i, column := range w.columns {
		floats.AddScaled(white, -e[i], column)
	}
	return white, e
}

// solve returns q less the mean, the extras, and the residual that they leave.
func (w *weighted) solve(y []float64) (q []float64, change extras, residual []float64) {
	white, change := w.whiten(y)
	residual = make([]float64, len(y))
	kernel.Gemv(kernel.LowerA|kernel.TransA, 1/w.weight, w.root, white, residual)
	q = w.solver.lift(residual)
	floats.Scale(w.weight, residual)
	return q, change, residual
}

// solveClosely is solve with iterative refinement. The sensors' matrix squares the
// condition of J, so at a light weight rounding alone can miss y by many times the noise.
func (w *weighted) solveClosely(y []float64) (q []float64, change extras, residual []float64) {
	defect := func(q []float64, change extras, residual []float64) []float64 {
		left := floats.SubTo(make([]float64, len(y)), y, residual)
		w.addExtras(left, -1, change)
		kernel.Gemv(kernel.Add|kernel.TransA, -1, w.byNode, q, left)
		return left
	}
	q, change, residual = w.solve(y)
	left := defect(q, change, residual)
	for meanSquare(left) > tuned.SolveDefect {
		nextQ, nextChange, nextResidual := w.solve(left)
		floats.Add(nextQ, q)
		floats.Add(nextResidual, residual)
		floats.Add(nextChange[:], change[:])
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
	square, n := floats.Dot(white, white), w.bins
	inflation := max(1, square/n)
	score := square/inflation + n*math.Log(inflation)
	for i := range y {
		score -= 2 * math.Log(kernel.Row(w.root, i)[i])
	}
	return score
}

// scoreAt is the score at a weight, or infinity if that is too light.
func (l *linear) scoreAt(y []float64, weight float64) float64 {
	w, err := l.at(weight)
	if err != nil {
		return math.Inf(1)
	}
	return w.score(y)
}

// choose returns the weight with the best evidence.
func (l *linear) choose(y []float64, guess float64) float64 {
	return descend(func(weight float64) float64 { return l.scoreAt(y, weight) }, guess)
}

// descend walks the weight downhill from a guess, and ends on the parabola through the best three scores.
func descend(scoreAt func(weight float64) float64, guess float64) float64 {
	const ratio, furthest = 2.0, 60
	score := func(k int) float64 { return scoreAt(guess * math.Pow(ratio, float64(k))) }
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
