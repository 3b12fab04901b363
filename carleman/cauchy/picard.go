package cauchy

import "context"

// Picard takes one Carleman–Picard step, the paper's map Φ:
//
//	Φ(previous) = the v in the ball that minimises ∫W|v″ + Sv + F(previous)|²dz + ε‖v‖² + misfit.
//
// If F has the Lipschitz constant K, and ∫W|w″ + Sw|² ≥ μ∫W|w|² whenever w and
// w′ vanish where they are given, then with exact data and ε = 0 a step shrinks
// weighted distances by K/√μ. The Carleman estimate says that μ grows without bound with λ.
func (s *System) Picard(ctx context.Context, previous *Iterate) (*Iterate, error) {
	next, _, err := s.picard(ctx, previous)
	return next, err
}

// picard also returns J at the previous iterate.
func (s *System) picard(ctx context.Context, previous *Iterate) (next *Iterate, value float64, _ error) {
	if err := s.accepts(previous); err != nil {
		return nil, 0, err
	}
	// With F frozen at the previous iterate, J is a quadratic in v.
	value, gradient := s.j.evaluate(previous.v, frozenF)
	// F is not in its matrix, so the factor that NewSystem made serves every step.
	frozen := quadratic{at: previous.v, gradient: gradient, factor: s.factor, matrix: s.j.picardMatrix}
	v, onBall, err := s.minimise(ctx, frozen)
	if err != nil {
		return nil, 0, err
	}
	next = s.after(previous, v, Picard)
	next.OnBall = onBall
	if err := s.checkFinite(previous, next); err != nil {
		return nil, 0, err
	}
	return next, value, nil
}
