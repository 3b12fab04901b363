package carleman

import (
	"fmt"
	"slices"
	"strings"
)

// Method is a way to solve the reduced system.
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

var methodNames = []string{"auto", "picard", "newton", "convexification", "least-squares"}

func (m Method) String() string { return nameOf(methodNames, int(m)) }

// MarshalText returns the method's name.
func (m Method) MarshalText() ([]byte, error) { return []byte(m.String()), nil }

// UnmarshalText reads the name of a method.
func (m *Method) UnmarshalText(name []byte) error {
	i := slices.Index(methodNames, string(name))
	if i < 0 {
		return fmt.Errorf("carleman: unknown method %q: choose from %s", name, strings.Join(methodNames, ", "))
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
	return nameOf([]string{"running", "converged", "stopped on the ball", "reached the step limit", "diverged", "stalled"}, int(s))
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
	// Tolerance is the paper's κ₀: stop once a step moves v by no more than
	// this in L². Zero means 1e-3.
	Tolerance float64
	// MaxSteps is the most steps to take. Zero means 100, or 2000 for the descent methods.
	MaxSteps int
}

func (how Iteration) withDefaults() (Iteration, error) {
	if how.Method < Auto || how.Method > LeastSquares {
		return how, fmt.Errorf("carleman: method %v: choose from %s", how.Method, strings.Join(methodNames, ", "))
	}
	if !(how.Tolerance >= 0) || !finite(how.Tolerance) || how.MaxSteps < 0 {
		return how, fmt.Errorf("carleman: tolerance %g and %d steps: give positive numbers, or 0 for the defaults", how.Tolerance, how.MaxSteps)
	}
	if how.Tolerance == 0 {
		how.Tolerance = 1e-3
	}
	if how.MaxSteps == 0 {
		if how.MaxSteps = 100; how.Method >= Convexification {
			how.MaxSteps = 2000
		}
	}
	return how, nil
}
