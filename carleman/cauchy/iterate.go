package cauchy

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/field"
	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
)

// Iterate is one approximation v⁽ᵏ⁾ of the solution.
type Iterate struct {
	Step   int    // k
	Method Method // the method that took the step; Auto for a start
	// Distance is ‖v⁽ᵏ⁾ − v⁽ᵏ⁻¹⁾‖ in L², which the stopping rule tests.
	Distance float64
	// Weighted is the same with W under the integral: the distance that the Carleman estimate shrinks.
	Weighted float64
	// Change is ‖v⁽ᵏ⁾ − v⁽ᵏ⁻¹⁾‖/‖v⁽ᵏ⁾‖ in L∞.
	Change float64
	Norm   float64 // ‖v⁽ᵏ⁾‖ in H²
	OnBall bool    // the constraint ‖v‖ ≤ M is active
	// Stop is Running, except on the last iterate of System.Steps.
	Stop Stop

	layout
	v []float64
}

func (s *System) newIterate(v []float64) *Iterate {
	return &Iterate{Norm: s.j.norm(v), layout: s.j.layout, v: v}
}

// after returns the iterate at v, which follows previous.
func (s *System) after(previous *Iterate, v []float64, method Method) *Iterate {
	step := difference(v, previous.v)
	it := s.newIterate(v)
	it.Step = previous.Step + 1
	it.Method = method
	it.Distance = s.j.length(step)
	weighted := 0.0
	for i, w := range s.j.weight {
		weighted += s.j.grid.spacing() * w * square(s.j.cell(step, i))
	}
	it.Weighted = math.Sqrt(weighted)
	largest := largestSize(v)
	if largest > 0 {
		it.Change = largestSize(step) / largest
	}
	return it
}

// Grid returns the grid of the iterate.
func (it *Iterate) Grid() Grid { return it.grid }

// Len returns the number of components, n.
func (it *Iterate) Len() int { return it.n }

// Values returns a copy of v, with a row for each of Grid.Centres and a column for each component.
func (it *Iterate) Values() *mat.Dense {
	if it.n == 0 {
		return &mat.Dense{}
	}
	return mat.NewDense(it.grid.cells(), it.n, slices.Clone(it.v))
}

// At returns the n components of v at z, by linear interpolation. It is constant beyond the ends.
func (it *Iterate) At(z float64) []float64 {
	if it.n == 0 || math.IsNaN(z) {
		return slices.Repeat([]float64{z}, it.n)
	}
	g := it.grid
	place := (number.Clamp(z, g.Lo, g.Hi)-g.Lo)/g.spacing() + 0.5 // in cells
	below := int(place)
	share := place - float64(below)
	v := floats.ScaleTo(make([]float64, it.n), 1-share, it.cell(it.v, below))
	floats.AddScaled(v, share, it.cell(it.v, below+1))
	return v
}

// Component returns component i of v, counted from 0, at the nodes.
func (it *Iterate) Component(i int) (*field.Field, error) {
	if it == nil || it.n == 0 {
		return nil, errNoIterate
	}
	if i < 0 || i >= it.n {
		return nil, invalid("there is no component %d: choose from 0 to %d", i, it.n-1)
	}
	name := "v"
	if it.n > 1 {
		name = fmt.Sprintf("v[%d]", i)
	}
	values := make([]float64, it.grid.nodes())
	for node := range values {
		values[node] = (it.cell(it.v, node)[i] + it.cell(it.v, node+1)[i]) / 2
	}
	return field.New(name, values, field.Span("z", it.grid.Lo, it.grid.Hi, len(values))), nil
}

func (it *Iterate) String() string {
	if it.Method == Auto {
		return fmt.Sprintf("start, of norm %.4g", it.Norm)
	}
	return fmt.Sprintf("step %d (%v): moved %.3g, relative change %.3g, %v",
		it.Step, it.Method, it.Distance, it.Change, it.Stop)
}
