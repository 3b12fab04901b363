package carleman

import (
	"context"

	"gonum.org/v1/gonum/floats"
)

// Newton takes one Carleman–Newton step: it minimises J over the ball with F
// linearised at the previous iterate, and halves the step until J falls. Each
// step factors a new matrix.
func (s *System) Newton(ctx context.Context, previous *Iterate) (*Iterate, error) {
	it, _, err := s.newton(ctx, previous)
	return it, err
}

// newton also returns the length of the full step, which says whether a short step means convergence.
func (s *System) newton(ctx context.Context, previous *Iterate) (_ *Iterate, full float64, _ error) {
	if err := s.accepts(previous); err != nil {
		return nil, 0, err
	}
	const factors = 2.5 // Picard's, this one, and the Jacobians
	if err := s.j.cutoff.checkMemory(factors); err != nil {
		return nil, 0, err
	}
	v := previous.v
	value, gradient := s.j.evaluate(v, exactF)
	matrix := s.j.newtonMatrix(v)
	factor, err := matrix.factor(ctx)
	if err != nil {
		return nil, 0, err
	}
	target, onBall, err := s.confine(ctx, v, gradient, s.descend(v, gradient, factor), func() normalMatrix { return matrix })
	if err != nil {
		return nil, 0, err
	}
	direction := floats.SubTo(make([]float64, len(v)), target, v)
	const armijo, shortest = 0.1, 1e-6
	slope, next := 2*floats.Dot(gradient, direction), v
	for length := 1.0; length > shortest; length /= 2 {
		trial := floats.AddScaledTo(make([]float64, len(v)), v, length, direction)
		if lowered, _ := s.j.evaluate(trial, frozenF); lowered <= value+armijo*length*slope {
			next = trial
			break
		}
	}
	it, err := s.after(previous, next, onBall, Newton).checked()
	return it, s.j.distance(target, v), err
}
