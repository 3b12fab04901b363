package carleman

import (
	"errors"
	"fmt"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/cauchy"
	"github.com/carlemanlab/carlemanlab/carleman/field"
	"github.com/carlemanlab/carlemanlab/carleman/internal/reduce"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// Iterate is one approximation v⁽ᵏ⁾ of the reduced system's solution.
type Iterate struct {
	Step   int    // k
	Method Method // the method that took the step; Auto for a start
	// Distance is ‖v⁽ᵏ⁾ − v⁽ᵏ⁻¹⁾‖ in L², which the paper's stopping rule tests.
	Distance float64
	// Change is ‖v⁽ᵏ⁾ − v⁽ᵏ⁻¹⁾‖/‖v⁽ᵏ⁾‖ in L∞, which the paper's figures show.
	Change float64
	Norm   float64 // ‖v⁽ᵏ⁾‖ in H²
	OnBall bool    // the constraint ‖v‖ ≤ M is active
	// Stop is Running, except on the last iterate of System.Steps.
	Stop Stop

	space  *reduce.Space
	solved *cauchy.Iterate
}

var errNoIterate = errors.New("carleman: the iterate is empty: start from InitialGuess")

func (it *Iterate) empty() bool { return it == nil || it.solved == nil }

// Coefficient returns c = (v(x, 0) − DΔp)/p, at the data's lateral positions and the nodes in z.
// It is nil for an empty iterate.
func (it *Iterate) Coefficient() *Field {
	if it.empty() {
		return nil
	}
	return it.space.Coefficient(it.solved, it.space.Axes())
}

// V returns v = u_t at a time between 0 and the horizon, on the grid of Coefficient.
func (it *Iterate) V(t float64) (*Field, error) {
	if it.empty() {
		return nil, errNoIterate
	}
	sp := it.space
	if !(t >= 0 && t <= sp.Cutoff.Horizon*(1+1e-9)) {
		return nil, fmt.Errorf("carleman: v is not known at t = %g: choose a time from 0 to %g", t, sp.Cutoff.Horizon)
	}
	axes := sp.Axes()
	v := sp.Sum(it.solved.Values(), axes, sp.Time.At(0, t/sp.Units.Time))
	if sp.HasTransient() {
		heights := field.Span("z", -1, 1, sp.Cutoff.Nodes).Nodes
		for node, z := range heights {
			rate := sp.TransientRate(measure.F, z, t/sp.Units.Time)
			for i := node; i < len(v); i += len(heights) {
				v[i] += rate
			}
		}
	}
	floats.Scale(sp.Units.U/sp.Units.Time, v)
	return field.New("v", v, axes...), nil
}

// Modes returns a copy of the dimensionless coefficients vₙ(z): one row for
// each midpoint between two nodes in z, and one column for each basis function.
func (it *Iterate) Modes() *mat.Dense {
	if it.empty() {
		return &mat.Dense{}
	}
	values := it.solved.Values()
	cells, n := values.Dims()
	return mat.DenseCopyOf(values.Slice(1, cells-1, 0, n))
}

func (it *Iterate) String() string {
	same := cauchy.Iterate{
		Step: it.Step, Method: it.Method, Distance: it.Distance, Change: it.Change, Norm: it.Norm, Stop: it.Stop,
	}
	return same.String()
}
