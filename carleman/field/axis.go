package field

import (
	"fmt"
	"slices"

	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tensor"
)

// Axis is one coordinate of a grid. Its name is "x", "y", "z" or "t".
type Axis struct {
	Name  string
	Nodes []float64 // ascending
}

// Span returns an axis of n equally spaced nodes from lo to hi. It has at least the two ends.
func Span(name string, lo, hi float64, n int) Axis {
	return Axis{Name: name, Nodes: tensor.Span(lo, hi, max(n, 2))}
}

// Length returns the distance from the first node to the last.
func (a Axis) Length() float64 {
	if len(a.Nodes) == 0 {
		return 0
	}
	return number.Last(a.Nodes) - a.Nodes[0]
}

// Validate reports nodes that are fewer than least, are not finite, or do not ascend.
func (a Axis) Validate(least int) error {
	if len(a.Nodes) < least {
		return fmt.Errorf("carleman: too few samples: %s has %d values: give at least %d", a.Name, len(a.Nodes), least)
	}
	for i, v := range a.Nodes {
		switch {
		case !number.Finite(v):
			return fmt.Errorf("carleman: %s[%d] is %g: give finite coordinates", a.Name, i, v)
		case i > 0 && v == a.Nodes[i-1]:
			return fmt.Errorf("carleman: %s[%d] duplicates the value %g before it: "+
				"remove or average the repeated samples", a.Name, i, v)
		case i > 0 && v < a.Nodes[i-1]:
			return fmt.Errorf("carleman: %s[%d] = %g follows %g: "+
				"sort %[1]s in increasing order, and the samples with it", a.Name, i, v, a.Nodes[i-1])
		}
	}
	return nil
}

func cloneAxes(axes []Axis) []Axis {
	var clones []Axis
	for _, axis := range axes {
		clones = append(clones, Axis{Name: axis.Name, Nodes: slices.Clone(axis.Nodes)})
	}
	return clones
}

// size returns the number of nodes of a grid.
func size(axes []Axis) int {
	n := 1
	for _, axis := range axes {
		n *= len(axis.Nodes)
	}
	return n
}

// arguments holds x, y and z, and a last slot for the axes that find no place among them.
type arguments [noPlace + 1]float64

const noPlace = 3

// argumentPlaces says which argument of a Func each axis is.
func argumentPlaces(axes []Axis) []int {
	places := make([]int, len(axes))
	for i, axis := range axes {
		places[i] = slices.Index([]string{"x", "y", "z"}, axis.Name)
	}
	for i := len(axes) - 1; i >= 0; i-- {
		if places[i] < 0 {
			places[i] = lastFree(places)
		}
	}
	return places
}

func lastFree(taken []int) int {
	for place := noPlace - 1; place >= 0; place-- {
		if !slices.Contains(taken, place) {
			return place
		}
	}
	return noPlace
}
