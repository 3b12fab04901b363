package cauchy

import (
	"errors"
	"fmt"

	"github.com/carlemanlab/carlemanlab/carleman/internal/fault"
)

// The kinds of failure, for errors.Is. The message of each failure names its own cause and remedy.
var (
	// ErrInvalid marks a problem, an iteration or a value that is malformed or empty.
	ErrInvalid = errors.New("cauchy: the input is not valid")
	// ErrOtherGrid marks an iterate that was given to a system of another grid or size.
	ErrOtherGrid = errors.New("cauchy: the iterate belongs to another grid")
	// ErrIllConditioned marks a normal matrix that rounding has made indefinite.
	ErrIllConditioned = errors.New("cauchy: the system is too ill-conditioned to factor")
	// ErrNotFinite marks a step that overflowed, or at which F was not a number.
	ErrNotFinite = errors.New("cauchy: the step is not finite")
)

func invalid(format string, args ...any) error {
	return fault.Errorf(ErrInvalid, "cauchy: "+format, args...)
}

// JacobianError reports a derivative of F that disagrees with differences of F.
type JacobianError struct {
	Source      string // "Jacobian" or "Adjoint"
	Row, Column int    // of the entry ∂F[Row]/∂v[Column]
	BySlope     bool   // the derivative is by v′, not by v
	Z           float64
	Given, Want float64
}

func (e *JacobianError) Error() string {
	variable := "v"
	if e.BySlope {
		variable = "v′"
	}
	return fmt.Sprintf("cauchy: the %s gives ∂F[%d]/∂%s[%d] = %.6g at z = %.4g, but differences of F give %.6g: "+
		"correct it, or leave it nil", e.Source, e.Row, variable, e.Column, e.Given, e.Z, e.Want)
}

// StopError reports an iteration that ended without converging.
type StopError struct{ Last *Iterate }

func (e *StopError) Error() string {
	if e.Last == nil {
		return "cauchy: no convergence"
	}
	remedy := map[Stop]string{
		OnBall:    "the constraint ‖v‖ ≤ M is active, so the answer is suspect: raise the radius",
		StepLimit: "make the weight steeper, allow more steps, or try another method",
		Diverged:  "make the weight steeper, or use the default method",
		Stalled:   "make the weight steeper, raise the tolerance, or try another start",
	}[e.Last.Stop]
	return fmt.Sprintf("cauchy: no convergence: %v %v at step %d: %s", e.Last.Method, e.Last.Stop, e.Last.Step, remedy)
}
