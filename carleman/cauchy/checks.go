package cauchy

import (
	"cmp"

	"github.com/carlemanlab/carlemanlab/carleman/internal/fault"
	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
)

var (
	errNoSystem  = invalid("the system is empty: make it with NewSystem")
	errNoIterate = invalid("the iterate is empty: start from InitialGuess")
	errOverflow  = fault.Errorf(ErrNotFinite,
		"cauchy: the step overflowed: start from a smaller iterate, or give the ball a finite radius")
)

func (s *System) check() error {
	if s == nil || s.j == nil {
		return errNoSystem
	}
	return nil
}

// accepts reports an empty system, or an iterate that it cannot step from.
func (s *System) accepts(it *Iterate) error {
	if err := s.check(); err != nil {
		return err
	}
	return s.j.accepts(it)
}

func (l layout) accepts(it *Iterate) error {
	switch {
	case it == nil || it.v == nil:
		return errNoIterate
	case it.layout != l:
		return fault.Errorf(ErrOtherGrid, "cauchy: the iterate is of %s, and the system of %s: "+
			"start from this system's InitialGuess", describe(it.layout), describe(l))
	case !it.finite():
		return fault.Errorf(ErrNotFinite,
			"cauchy: the iterate is not finite: start from InitialGuess, or from a RandomGuess of finite norm")
	}
	return nil
}

func (it *Iterate) finite() bool { return number.Finite(it.Norm) }

// checkFinite says why a step is not finite, if it is not.
func (s *System) checkFinite(previous, next *Iterate) error {
	if next.finite() {
		return nil
	}
	return cmp.Or(s.j.checkF(previous.v), errOverflow)
}

// checkF reports the first place at which F is not finite.
func (j *functional) checkF(v []float64) error {
	if j.f == nil {
		return nil
	}
	at := j.newPoint(sizes{})
	for i := 1; i < j.grid.cells()-1; i++ {
		at.moveTo(v, i)
		for k, value := range at.evaluate() {
			if !number.Finite(value) {
				return fault.Errorf(ErrNotFinite, "cauchy: F[%d] is %g at z = %.4g, where v[%[1]d] = %.4[4]g: "+
					"define F for every v, or keep the iterates where it is defined, by another start or a ball",
					k, value, at.z, at.v[k])
			}
		}
	}
	return nil
}
