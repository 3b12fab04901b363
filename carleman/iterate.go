package carleman

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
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

	space *space
	v     []float64
}

func (s *System) newIterate(v []float64, onBall bool) *Iterate {
	return &Iterate{Norm: s.j.norm(v), OnBall: onBall, space: s.j.space, v: v}
}

// after returns the iterate that follows previous.
func (s *System) after(previous *Iterate, v []float64, onBall bool, method Method) *Iterate {
	it := s.newIterate(v, onBall)
	it.Step, it.Method, it.Distance = previous.Step+1, method, s.j.distance(v, previous.v)
	if largest := floats.Norm(v, math.Inf(1)); largest > 0 {
		it.Change = floats.Distance(v, previous.v, math.Inf(1)) / largest
	}
	return it
}

// distance returns ‖a − b‖ in L².
func (sp *space) distance(a, b []float64) float64 {
	sum := 0.0
	for i := sp.block(); i < len(a)-sp.block(); i++ {
		sum += (a[i] - b[i]) * (a[i] - b[i])
	}
	return math.Sqrt(sp.spacing() * sum / sp.breadth())
}

func (it *Iterate) axes() []Axis { return it.space.geometry.Axes(it.space.cutoff.Nodes) }

// Coefficient returns c = (v(x, 0) − DΔp)/p, at the data's lateral positions and the nodes in z.
func (it *Iterate) Coefficient() *Field { return it.coefficientOn(it.axes()) }

func (it *Iterate) coefficientOn(axes []Axis) *Field {
	sp := it.space
	c := sp.evaluateOn(it.v, axes, sp.time.At(0, 0))
	p, laplacian := sp.initial(axes)
	for i := range c {
		c[i] = (c[i] - laplacian[i]) / p[i] / sp.units.time
	}
	return &Field{"c", axes, c}
}

// V returns v = u_t at a time between 0 and the horizon, on the grid of Coefficient.
func (it *Iterate) V(t float64) (*Field, error) {
	sp := it.space
	if !(t >= 0 && t <= sp.cutoff.Horizon*(1+1e-9)) {
		return nil, fmt.Errorf("carleman: v is not known at t = %g: choose a time from 0 to %g", t, sp.cutoff.Horizon)
	}
	v := sp.evaluateOn(it.v, it.axes(), sp.time.At(0, t/sp.units.time))
	floats.Scale(sp.units.u/sp.units.time, v)
	return &Field{"v", it.axes(), v}, nil
}

// Modes returns a copy of the dimensionless coefficients vₙ(z): one row for
// each midpoint between two nodes in z, and one column for each basis function.
func (it *Iterate) Modes() *mat.Dense {
	n := it.space.block()
	return mat.NewDense(it.space.cells()-2, n, slices.Clone(it.v[n:len(it.v)-n]))
}

func (it *Iterate) String() string {
	if it.Method == Auto {
		return fmt.Sprintf("start, of norm %.4g", it.Norm)
	}
	return fmt.Sprintf("step %d (%v): moved %.3g, relative change %.3g, %v", it.Step, it.Method, it.Distance, it.Change, it.Stop)
}
