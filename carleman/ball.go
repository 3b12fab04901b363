package carleman

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman/internal/penta"
)

// descend returns v − A⁻¹·gradient, the minimiser of a quadratic. Solving for
// the change, not for v, also corrects the rounding of earlier steps.
func (s *System) descend(v, gradient []float64, factor *penta.Factor) []float64 {
	next := slices.Clone(gradient)
	factor.Solve(next)
	return floats.SubTo(next, v, next)
}

// confine returns the minimiser over the ball of the quadratic that has the
// given gradient at v, and whose free minimiser is free. Outside the ball, it
// finds the multiplier μ with ‖v(μ)‖ = M by Newton's method on 1/‖v(μ)‖
// (Moré and Sorensen), at one factorisation a trial.
func (s *System) confine(ctx context.Context, v, gradient, free []float64, matrix func() normalMatrix) (_ []float64, onBall bool, _ error) {
	norm := s.j.norm(free)
	if norm <= s.radius || !finite(norm) {
		return free, false, nil
	}
	const tolerance, trials = 1e-4, 30
	m := matrix()
	// The matrix is at least ε times that of the norm, so this μ is not too large.
	m.shift = max(m.epsilon, 1e-12) * (norm/s.radius - 1)
	for range trials {
		factor, err := m.factor(ctx)
		if err != nil {
			return nil, false, err
		}
		shifted := slices.Clone(gradient)
		s.j.sobolev.addProduct(shifted, m.shift, v)
		free = s.descend(v, shifted, factor)
		if norm = s.j.norm(free); norm <= s.radius*(1+tolerance) {
			break
		}
		pull := make([]float64, len(v))
		s.j.sobolev.addProduct(pull, 1, free)
		factor.Forward(pull)
		m.shift += norm * norm / floats.Dot(pull, pull) * (norm/s.radius - 1)
	}
	floats.Scale(min(1, s.radius/norm), free)
	return free, true, nil
}

// intoBall returns the point of the ball that is nearest to an iterate.
func (s *System) intoBall(it *Iterate) *Iterate {
	if it.Norm <= s.radius {
		return it
	}
	inside := s.newIterate(floats.ScaleTo(make([]float64, len(it.v)), s.radius/it.Norm, it.v), true)
	inside.Step = it.Step
	return inside
}
