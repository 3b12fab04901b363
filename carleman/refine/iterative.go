package refine

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/progress"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
)

// products is the derivative by q of the whitened model at an iterate, without its matrix.
type products struct {
	problem  *Problem
	at       state
	q        []float64
	extras   extras
	residual []float64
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
	exact     jacobian // whose byExtra is the problem's own
	penalty   *penalty
	sketch    *sketch
	stiffness float64   // a power of two, so that the solves of a step share their factor
	warm      []float64 // what weigh found for q and the extras, if it solved
}

func newIterative(ctx context.Context, j jacobian, r *penalty) (*linear, error) {
	s, err := j.products.problem.sketchAt(ctx, r.prior, j.products.extras)
	if err != nil {
		return nil, err
	}
	solver := &iterative{products: j.products, exact: j, penalty: r, sketch: s, stiffness: powerOfTwo(r.stiffness)}
	if j.byExtra[background] != nil {
		// A constant q does much the same as the background. It must do so in the sketch too.
		constant := ones(len(r.pull))
		column := s.apply(constant)
		floats.Sub(column, solver.tangent(constant))
		floats.Add(column, j.byExtra[background])
		j.byExtra[background] = column
	}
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

// others returns the extras of the iterate as the linear problem counts them: the background is a change.
func (s *iterative) others() extras {
	e := s.extras
	e[background] = 0
	return e
}

// weigh first solves at the guess, since the sketch is good only near the solution. It then takes the evidence
// of the sketch, if that has the problem's prior. Otherwise it uses the condition for the best evidence,
// weight·qᵀRq = the number of directions that the data determine, and the sketch counts those.
func (s *iterative) weigh(ctx context.Context, l *linear, y []float64, guess float64) float64 {
	rounding := s.stiffness / s.penalty.stiffness
	w, err := l.at(guess)
	if err == nil && !isFlat(s.q) {
		c := s.newConjugate(w, s.q, s.others())
		if c.run(ctx, tuned.StepIterations) != nil {
			return guess
		}
		s.warm = c.x
		q, e := split(c.x)
		y = l.target(c.residual, q, e)
		if s.penalty.prior != Smooth && !s.penalty.even {
			determined := float64(len(y)) - floats.Dot(w.root.Data, w.root.Data) // the trace of I − (LLᵀ)⁻¹
			inflation := max(1, c.objective/float64(len(y)))
			return max(guess/100, min(determined*inflation/c.roughness(), 100*guess))
		}
	}
	score := func(weight float64) float64 {
		if progress.Beat(ctx) != nil {
			return math.NaN() // which ends the walk
		}
		return l.scoreAt(y, weight)
	}
	// The same few weights are tried at every step, so their factors are remembered.
	return rounding * descend(score, powerOfTwo(guess))
}

func (s *iterative) minimise(
	ctx context.Context, w *weighted, _, q []float64, e extras,
) ([]float64, extras, []float64, error) {
	if s.warm != nil {
		q, e = split(s.warm)
	}
	c := s.newConjugate(w, q, e)
	err := c.run(ctx, tuned.StepIterations)
	q, e = split(c.x)
	return q, e, c.residual, err
}

// newConjugate starts the solve of a step at q and e.
func (s *iterative) newConjugate(w *weighted, q []float64, e extras) *conjugate {
	residual, moved := slices.Clone(s.residual), s.others()
	if !slices.Equal(q, s.q) {
		floats.Sub(residual, s.tangent(floats.SubTo(make([]float64, len(q)), q, s.q)))
	}
	floats.Sub(moved[:], e[:])
	s.exact.addExtras(residual, 1, moved)
	for i, column := range s.exact.byExtra {
		if column == nil {
			e[i] = 0
		}
	}
	return &conjugate{iterative: s, w: w, x: slices.Concat(q, e[:]), residual: residual, bounded: true}
}

func (s *iterative) invert(w *weighted, y []float64) ([]float64, extras) {
	q, e, _ := w.solve(y)
	residual := floats.SubTo(make([]float64, len(y)), y, s.tangent(q))
	s.exact.addExtras(residual, -1, e)
	c := conjugate{iterative: s, w: w, x: slices.Concat(q, e[:]), residual: residual}
	_ = c.run(context.Background(), tuned.ResponseIterations) // it fails only if its context ends
	return split(c.x)
}
