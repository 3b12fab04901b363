package carleman

import "context"

// Picard takes one Carleman–Picard step: it minimises J over the ball with F
// frozen at the previous iterate.
func (s *System) Picard(ctx context.Context, previous *Iterate) (*Iterate, error) {
	it, _, err := s.picard(ctx, previous)
	return it, err
}

// picard also returns J at the previous iterate.
func (s *System) picard(ctx context.Context, previous *Iterate) (_ *Iterate, value float64, _ error) {
	if err := s.accepts(previous); err != nil {
		return nil, 0, err
	}
	value, gradient := s.j.evaluate(previous.v, frozenF)
	v, onBall, err := s.confine(ctx, previous.v, gradient, s.descend(previous.v, gradient, s.factor), s.j.picardMatrix)
	if err != nil {
		return nil, 0, err
	}
	it, err := s.after(previous, v, onBall, Picard).checked()
	return it, value, err
}
