package refine

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
)

// products is the derivative by q of the whitened model at an iterate, without its matrix.
type products struct {
	problem *Problem
	at      state
	q       []float64
	extras  extras
}

// tangent returns J·change.
func (j *products) tangent(change []float64) []float64 {
	p := j.problem
	y := j.at.sensors.measure(p.model.tangent(j.at.q, j.at.u, change))
	floats.Scale(1/j.at.stretch, y)
	return p.whitened(y)
}

// adjoint returns Jᵀ·y.
func (j *products) adjoint(y []float64) []float64 {
	p, times := j.problem, len(j.at.u)
	values := p.whitenedTransposed(y)
	floats.Scale(1/j.at.stretch, values)
	return p.model.adjoint(j.at.q, j.at.u, times-1, j.at.sensors.seedAll(values, times))
}

// iterative is the solver that runs conjugate gradients on the nodes, with the sketch as their preconditioner.
// The sketch stands for R by stiffness·R₀, and knows nothing of the bounds.
type iterative struct {
	*products
	penalty   *penalty
	sketch    *sketch
	stiffness float64 // a power of two, so that the solves of a step share their factor
}

func newIterative(ctx context.Context, j jacobian, r *penalty) (*linear, error) {
	s, err := j.products.problem.sketchAt(ctx, r.prior, j.products.extras)
	if err != nil {
		return nil, err
	}
	solver := &iterative{products: j.products, penalty: r, sketch: s, stiffness: powerOfTwo(r.stiffness)}
	return &linear{jacobian: j, solver: solver, mean: make([]float64, len(r.pull))}, nil
}

func powerOfTwo(near float64) float64 { return math.Exp2(math.Round(math.Log2(near))) }

func (s *iterative) apply(q []float64) []float64 { return s.sketch.apply(q) }

func (s *iterative) lift(y []float64) []float64 {
	q := s.sketch.prior.solve(s.sketch.applyTransposed(y))
	floats.Scale(1/s.stiffness, q)
	return q
}

func (s *iterative) root(weight float64) (kernel.Matrix, bool) {
	return s.sketch.root(weight * s.stiffness)
}

func (s *iterative) sample(rng *rand.Rand) []float64 {
	q := s.sketch.prior.colour(normals(rng, len(s.q)))
	floats.Scale(1/math.Sqrt(s.stiffness), q)
	return q
}

// weigh takes the evidence of the sketch, if its prior is the problem's. Otherwise it uses the condition for
// the best evidence, weight·qᵀRq = the number of directions that the data determine, and the sketch counts those.
func (s *iterative) weigh(ctx context.Context, l *linear, y []float64, guess float64) float64 {
	rounding := s.stiffness / s.penalty.stiffness
	if s.penalty.prior == Smooth || s.penalty.even {
		score := func(weight float64) float64 {
			if beat(ctx) != nil {
				return math.NaN() // which ends the walk
			}
			return l.scoreAt(y, weight)
		}
		// The same few weights are tried at every step, so their factors are remembered.
		return rounding * descend(score, powerOfTwo(guess))
	}
	w, err := l.at(guess / rounding)
	if err != nil {
		return guess
	}
	determined := float64(len(y)) - floats.Dot(w.root.Data, w.root.Data) // the trace of I − (LLᵀ)⁻¹
	// A node that a bound holds adds next to nothing.
	energy := s.penalty.value(s.q) + s.penalty.held
	if !(determined > 0 && energy > 0) {
		return guess
	}
	return determined * w.inflation(y) / energy
}

func (s *iterative) minimise(
	ctx context.Context, w *weighted, y, q []float64, e extras,
) ([]float64, extras, []float64, error) {
	// y holds J₀·q of the iterate, in the place of J·q.
	residual := floats.SubTo(make([]float64, len(y)), y, s.apply(s.q))
	if !slices.Equal(q, s.q) {
		floats.Sub(residual, s.tangent(floats.SubTo(make([]float64, len(q)), q, s.q)))
	}
	for i, column := range w.byExtra {
		if column == nil {
			e[i] = 0
		}
	}
	w.addExtras(residual, -1, e)
	c := conjugate{iterative: s, w: w, x: slices.Concat(q, e[:]), residual: residual, pull: s.penalty.pull}
	err := c.run(ctx, y, tuned.ConjugateForcing, tuned.StepIterations)
	q, e = split(c.x)
	return q, e, c.residual, err
}

func (s *iterative) invert(w *weighted, y []float64) ([]float64, extras) {
	q, e, _ := w.solve(y)
	residual := floats.SubTo(make([]float64, len(y)), y, s.tangent(q))
	w.addExtras(residual, -1, e)
	c := conjugate{iterative: s, w: w, x: slices.Concat(q, e[:]), residual: residual, pull: w.mean}
	_ = c.run(context.Background(), y, 0, tuned.ResponseIterations) // it fails only if its context ends
	return split(c.x)
}

// conjugate is one run of conjugate gradients on the objective of linear. Each iteration lowers it.
type conjugate struct {
	*iterative
	w        *weighted
	x        []float64 // q, and then the extras
	residual []float64 // y − J·q − B·e
	pull     []float64
}

func split(x []float64) ([]float64, extras) {
	n := len(x) - extraCount
	return x[:n:n], extras(x[n:])
}

// run ends when what the objective could still fall is small beside its least value, or beside what it
// could fall at first.
func (c *conjugate) run(ctx context.Context, y []float64, forcing float64, iterations int) error {
	white, _ := c.w.whiten(y)
	enough := tuned.ConjugateTolerance * floats.Dot(white, white)
	direction, before := make([]float64, len(c.x)), math.Inf(1)
	for k := range iterations {
		if err := beat(ctx); err != nil {
			return err
		}
		downhill := c.downhill()
		preconditioned := c.precondition(downhill)
		fall := floats.Dot(downhill, preconditioned)
		if k == 0 {
			enough = max(enough, forcing*fall)
		}
		if Debug { print(int(math.Round(10*math.Log10(fall))), " ") }
		if !(fall > 0) {
			break
		}
		floats.AddScaledTo(direction, preconditioned, fall/before, direction)
		before = fall
		c.advance(direction, downhill)
		if fall < enough {
			break
		}
	}
	return nil
}

// downhill returns minus half the gradient of the objective.
func (c *conjugate) downhill() []float64 {
	q, e := split(c.x)
	byNode := c.adjoint(c.residual)
	floats.AddScaled(byNode, -c.w.weight, c.penalty.times(q))
	floats.AddScaled(byNode, c.w.weight, c.pull)
	var byExtra extras
	for i, column := range c.w.byExtra {
		if column != nil {
			byExtra[i] = floats.Dot(column, c.residual) - c.w.precisions[i]*e[i]
		}
	}
	return append(byNode, byExtra[:]...)
}

// advance moves to the minimum along a direction.
func (c *conjugate) advance(direction, downhill []float64) {
	q, e := split(direction)
	effect := c.tangent(q)
	c.w.addExtras(effect, 1, e)
	curvature := floats.Dot(effect, effect) + c.w.weight*floats.Dot(q, c.penalty.times(q))
	for i, precision := range c.w.precisions {
		curvature += precision * e[i] * e[i]
	}
	length := floats.Dot(direction, downhill) / curvature
	floats.AddScaled(c.x, length, direction)
	floats.AddScaled(c.residual, -length, effect)
}

// precondition solves the normal equations of the sketch, by the Woodbury identity.
func (c *conjugate) precondition(right []float64) []float64 {
	byNode, byExtra := split(right)
	q := c.sketch.prior.solve(byNode) // the answer if there were no data
	floats.Scale(1/(c.w.weight*c.stiffness), q)
	var e extras
	kernel.Gemv(kernel.Set, 1, c.w.covariance, byExtra[:], e[:])
	// The data take back what they see of it.
	white, mimic := c.w.whiten(c.apply(q))
	for i, column := range c.w.columns {
		floats.AddScaled(white, e[i], column)
	}
	seen := make([]float64, len(white))
	kernel.Gemv(kernel.LowerA|kernel.TransA, 1/c.w.weight, c.w.root, white, seen)
	floats.Sub(q, c.lift(seen))
	floats.Sub(e[:], mimic[:])
	return append(q, e[:]...)
}

var Debug bool
