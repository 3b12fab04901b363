package cauchy

import (
	"fmt"
	"slices"
	"strings"

	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
)

// Method is a way to solve the system.
type Method int

// The methods. Picard's limit is a fixed point with F frozen, and the others'
// is a minimiser of J, so the two differ by about the size of the residual.
const (
	// Auto is Picard, moving to Newton when Picard stops contracting.
	Auto Method = iota
	// Picard is the paper's Carleman contraction method.
	Picard
	// Newton is Gauss–Newton on J, with a line search.
	Newton
	// Convexification is descent on J by L-BFGS.
	Convexification
	// LeastSquares is the same descent with W = 1.
	LeastSquares
)

// Custom marks the steps of System.StepsBy. It cannot be asked for by name.
const Custom Method = -1

// methods holds, for each Method, its name, its default limit on steps, and its loop.
var methods = []struct {
	name     string
	maxSteps int
	loop     func(r *run, start *Iterate) error
}{
	Auto:            {"auto", 100, (*run).automatic},
	Picard:          {"picard", 100, (*run).picardSteps},
	Newton:          {"newton", 100, (*run).newtonSteps},
	Convexification: {"convexification", 2000, (*run).convexify},
	LeastSquares:    {"least-squares", 2000, (*run).leastSquares},
}

func methodNames() []string {
	var names []string
	for _, m := range methods {
		names = append(names, m.name)
	}
	return names
}

func (m Method) String() string {
	if m == Custom {
		return "custom"
	}
	return nameOf(methodNames(), int(m))
}

// MarshalText returns the method's name.
func (m Method) MarshalText() ([]byte, error) { return []byte(m.String()), nil }

// UnmarshalText reads the name of a method.
func (m *Method) UnmarshalText(name []byte) error {
	i := slices.Index(methodNames(), string(name))
	if i < 0 || m == nil {
		return invalid("unknown method %q: choose from %s", name, strings.Join(methodNames(), ", "))
	}
	*m = Method(i)
	return nil
}

// Stop says why an iteration ended. Only Converged is a success.
type Stop int

// The reasons for stopping.
const (
	Running   Stop = iota // it has not
	Converged             // a step moved v by no more than the tolerance
	OnBall                // it settled with the constraint ‖v‖ ≤ M active, so the answer is suspect
	StepLimit             // it ran out of steps
	Diverged              // the iterates grew without bound, or keep hitting the ball
	Stalled               // no step lowers J, and this is not a minimum
)

func (s Stop) String() string {
	names := []string{"running", "converged", "stopped on the ball", "reached the step limit", "diverged", "stalled"}
	return nameOf(names, int(s))
}

func nameOf(names []string, i int) string {
	if i < 0 || i >= len(names) {
		return fmt.Sprintf("unknown (%d)", i)
	}
	return names[i]
}

// Iteration says how to iterate. Its zero value is the default.
type Iteration struct {
	Method Method
	// Tolerance ends the iteration once a step moves v by no more than this in L².
	// Zero means a millionth of the size of v.
	Tolerance float64
	// MaxSteps is the most steps to take. Zero means 100, or 2000 for the descent methods.
	MaxSteps int
}

// Validate returns an ErrInvalid for an unknown method, or a negative tolerance or number of steps.
func (how Iteration) Validate() error {
	if how.Method < 0 || int(how.Method) >= len(methods) {
		return invalid("method %v: choose from %s", how.Method, strings.Join(methodNames(), ", "))
	}
	if !(how.Tolerance >= 0) || !number.Finite(how.Tolerance) || how.MaxSteps < 0 {
		return invalid("tolerance %g and %d steps: give positive numbers, or 0 for the defaults",
			how.Tolerance, how.MaxSteps)
	}
	return nil
}
