package cauchy

import (
	"cmp"
	"context"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
)

// Newton takes one Carleman–Newton step: it minimises J over the ball with F
// linearised at the previous iterate, and halves the step until J falls. Each
// step factors a new matrix.
func (s *System) Newton(ctx context.Context, previous *Iterate) (*Iterate, error) {
	next, _, err := s.newton(ctx, previous)
	return next, err
}

// newton also returns the length of the full step, which says whether a short step means convergence.
func (s *System) newton(ctx context.Context, previous *Iterate) (next *Iterate, full float64, _ error) {
	if err := s.accepts(previous); err != nil {
		return nil, 0, err
	}
	const factors = 2.5 // Picard's, this one, and the Jacobians
	if err := cmp.Or(s.j.checkMemory(factors), s.j.checkF(previous.v)); err != nil {
		return nil, 0, err
	}
	value, gradient := s.j.evaluate(previous.v, exactF)
	matrix := s.j.newtonMatrix(previous.v)
	factor, err := matrix.factor(ctx)
	if err != nil {
		return nil, 0, err
	}
	linearised := quadratic{at: previous.v, gradient: gradient, factor: factor}
	linearised.matrix = func() normalMatrix { return matrix }
	target, onBall, err := s.minimise(ctx, linearised)
	if err != nil {
		return nil, 0, err
	}
	next = s.after(previous, s.lineSearch(linearised, value, target), Newton)
	next.OnBall = onBall
	return next, s.j.distance(target, previous.v), nil
}

// lineSearch goes from q.at, where J is value, towards target. It halves the step until
// J falls by a share of what its slope promises (Armijo's rule), or else stays.
func (s *System) lineSearch(q quadratic, value float64, target []float64) []float64 {
	const shortest = 1e-6
	direction := difference(target, q.at)
	slope := 2 * floats.Dot(q.gradient, direction)
	for length := 1.0; length > shortest; length /= 2 {
		trial := floats.AddScaledTo(s.j.newVector(), q.at, length, direction)
		lowered, _ := s.j.evaluate(trial, frozenF)
		if lowered <= value+tuned.Armijo*length*slope {
			return trial
		}
	}
	return q.at
}
