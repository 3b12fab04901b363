package carleman

import (
	"context"
	"errors"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize"
)

// descent minimises J by L-BFGS. The variable is y, where v = origin + L⁻ᵀy
// and LLᵀ is Picard's matrix: in v itself the problem is too ill-conditioned
// for any gradient method. A steep penalty outside the ball keeps it there.
type descent struct {
	*System
	origin []float64
	record func(v []float64) error

	// The optimiser asks for the value and the gradient separately.
	at, gradient []float64
	value        float64
}

func (d *descent) position(y []float64) []float64 {
	v := slices.Clone(y)
	d.factor.Backward(v)
	floats.Add(v, d.origin)
	return v
}

// penalised returns half of J, with the ball's penalty, and its gradient.
func (s *System) penalised(v []float64) (float64, []float64) {
	const steepness = 100
	value, gradient := s.j.evaluate(v, exactF)
	if norm := s.j.norm(v); norm > s.radius {
		value += steepness * (norm - s.radius) * (norm - s.radius)
		s.j.sobolev.addProduct(gradient, steepness*(norm-s.radius)/norm, v)
	}
	return value / 2, gradient
}

func (d *descent) objective(y []float64) float64 {
	if !slices.Equal(y, d.at) {
		d.at = slices.Clone(y)
		d.value, d.gradient = d.penalised(d.position(y))
		d.factor.Forward(d.gradient)
	}
	return d.value
}

func (d *descent) grad(dst, y []float64) {
	d.objective(y)
	copy(dst, d.gradient)
}

func (d *descent) Init() error { return nil }

func (d *descent) Record(at *optimize.Location, op optimize.Operation, stats *optimize.Stats) error {
	if op != optimize.MajorIteration || stats.MajorIterations < 2 { // the first is the start
		return nil
	}
	return d.record(d.position(at.X))
}

var errEnough = errors.New("stop")

// descendAll runs convexification or, on the system without its weight, least squares.
func (r *run) descendAll(ctx context.Context, previous *Iterate) error {
	s := r.System
	if r.how.Method == LeastSquares {
		if err := s.j.cutoff.checkMemory(2); err != nil {
			return err
		}
		flat, j := *s, *s.j
		flat.j, j.carleman = &j, newQuadratic(j.boundary, Weights{Pole: -2}).carleman
		var err error
		if flat.factor, err = j.picardMatrix().factor(ctx); err != nil {
			return err
		}
		s = &flat
	}
	step := func(v []float64) (it *Iterate, remaining float64) {
		it = s.after(previous, v, s.j.norm(v) >= s.radius, r.how.Method)
		if previous = it; it.Distance > r.how.Tolerance {
			return it, it.Distance
		}
		// A short step is no proof: the gradient must have vanished too.
		_, gradient := s.penalised(v)
		return it, s.j.distance(s.descend(v, gradient, s.factor), v)
	}
	d := &descent{System: s, origin: previous.v, record: func(v []float64) error {
		it, remaining := step(v)
		if !r.emit(ctx, it, r.judge(it, remaining)) {
			return errEnough
		}
		return nil
	}}
	settings := &optimize.Settings{Recorder: d, Converger: optimize.NeverTerminate{}}
	_, err := optimize.Minimize(optimize.Problem{Func: d.objective, Grad: d.grad}, make([]float64, len(previous.v)), settings, &optimize.LBFGS{})
	if !errors.Is(err, errEnough) {
		// The optimiser can go no further, at a minimum or not.
		it, remaining := step(previous.v)
		stop := r.judge(it, remaining)
		if stop == Running {
			stop = Stalled
		}
		r.emit(ctx, it, stop)
	}
	return nil
}
