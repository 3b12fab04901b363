package cauchy

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
)

// quadratic is J with F frozen or linearised, known by its gradient at one point and its matrix A:
//
//	J(at + δ) = J(at) + 2·gradientᵀδ + δᵀAδ.
type quadratic struct {
	at, gradient []float64
	factor       factor
	// matrix returns A. Only a step that reaches the ball needs it.
	matrix func() normalMatrix
}

// minimiser returns at − A⁻¹·gradient. Solving for the change, not for v,
// also corrects the rounding of earlier steps.
func (q quadratic) minimiser() []float64 {
	change := q.factor.solve(q.gradient)
	return floats.SubTo(change, q.at, change)
}

// minimise returns the minimiser of q over the ball, and whether it lies on the surface.
//
// There it minimises q + μ‖v‖², with the multiplier μ at which ‖v(μ)‖ = M. That
// is found by Newton's method on 1/‖v(μ)‖ (Moré and Sorensen), at one factorisation a trial.
func (s *System) minimise(ctx context.Context, q quadratic) (v []float64, onBall bool, _ error) {
	v = q.minimiser()
	norm := s.j.norm(v)
	if norm <= s.radius || !number.Finite(norm) {
		return v, false, nil
	}
	const tolerance, trials, leastEpsilon = 1e-4, 30, 1e-12
	m := q.matrix()
	// A is at least ε times the matrix of the norm, so this first μ is not too large.
	m.shift = max(s.j.epsilon, leastEpsilon) * (norm/s.radius - 1)
	for range trials {
		factor, err := m.factor(ctx)
		if err != nil {
			return nil, false, err
		}
		shifted := quadratic{at: q.at, gradient: slices.Clone(q.gradient), factor: factor}
		s.j.sobolev.addProduct(shifted.gradient, m.shift, q.at)
		v = shifted.minimiser()
		norm = s.j.norm(v)
		if norm <= s.radius*(1+tolerance) {
			break
		}
		// d‖v‖/dμ = −|L⁻¹Hv|²/‖v‖, where H is the matrix of the norm.
		pull := s.j.newVector()
		s.j.sobolev.addProduct(pull, 1, v)
		m.shift += norm * norm / square(factor.forward(pull)) * (norm/s.radius - 1)
	}
	floats.Scale(min(1, s.radius/norm), v)
	return v, true, nil
}

// intoBall returns the point of the ball that is nearest to an iterate.
func (s *System) intoBall(it *Iterate) *Iterate {
	if it.Norm <= s.radius {
		return it
	}
	inside := s.newIterate(floats.ScaleTo(s.j.newVector(), s.radius/it.Norm, it.v))
	inside.Step = it.Step
	inside.OnBall = true
	return inside
}
