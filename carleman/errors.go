package carleman

import (
	"fmt"

	"github.com/carlemanlab/carlemanlab/carleman/cauchy"
	"github.com/carlemanlab/carlemanlab/carleman/internal/fit"
	"github.com/carlemanlab/carlemanlab/carleman/internal/memory"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// The kinds of failure, for errors.Is. The message of each failure names its own cause and remedy.
var (
	// ErrInvalidData marks data that are malformed, or that no method could use.
	ErrInvalidData = measure.ErrInvalid
	// ErrUnsupported marks valid data that a stage does not take.
	ErrUnsupported = measure.ErrUnsupported
	// ErrGeometry marks values from two different experiments that were used together.
	ErrGeometry = measure.ErrGeometry
	// ErrUnderdetermined marks a cut-off with more functions than the samples determine.
	ErrUnderdetermined = fit.ErrUnderdetermined
	// ErrIllConditioned marks a normal matrix that rounding has made indefinite.
	ErrIllConditioned = cauchy.ErrIllConditioned
	// ErrMemory marks work, in any package of this library, that would not fit in the memory limit.
	ErrMemory = memory.ErrLimit
)

// StopError reports an iteration that ended without converging.
type StopError struct{ Last *Iterate }

func (e *StopError) Error() string {
	if e.Last == nil {
		return "carleman: no convergence"
	}
	remedy := map[Stop]string{
		OnBall: "the constraint ‖v‖ ≤ M is active, so the answer is suspect: " +
			"check the data and their units, or raise the radius",
		StepLimit: "check the data and their units, allow more steps, or try another method",
		Diverged:  "use the stabilised functional and the default method",
		Stalled:   "use the default method, or raise ε",
	}[e.Last.Stop]
	return fmt.Sprintf("carleman: no convergence: %v %v at step %d: %s", e.Last.Method, e.Last.Stop, e.Last.Step, remedy)
}
