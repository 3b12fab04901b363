// Package field holds quantities that are sampled on grids, and measures them against a known truth.
package field

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/internal/tensor"
)

// Func is a function of position. In two dimensions y is 0.
type Func func(x, y, z float64) float64

// Field is a quantity sampled on a grid. With no axes it is a constant.
type Field struct {
	Name   string
	Axes   []Axis
	Values []float64 // the last axis varies fastest
}

// Constant returns the field that is value everywhere.
func Constant(value float64) *Field { return &Field{Values: []float64{value}} }

// New returns the field with these values on a copy of the axes.
func New(name string, values []float64, axes ...Axis) *Field {
	return &Field{Name: name, Axes: cloneAxes(axes), Values: values}
}

// Sample evaluates f on a grid. Each axis is passed to f in the place that At gives it.
func Sample(name string, f Func, axes ...Axis) *Field {
	values := make([]float64, 0, size(axes))
	places := argumentPlaces(axes)
	var point arguments
	var fill func(axis int)
	fill = func(axis int) {
		if axis == len(axes) {
			values = append(values, f(point[0], point[1], point[2]))
			return
		}
		for _, node := range axes[axis].Nodes {
			point[places[axis]] = node
			fill(axis + 1)
		}
	}
	fill(0)
	return New(name, values, axes...)
}

// Clone returns a copy that shares nothing with f.
func (f *Field) Clone() *Field {
	if f == nil {
		return nil
	}
	return New(f.Name, slices.Clone(f.Values), f.Axes...)
}

// Validate reports axes that do not ascend, or a number of values that does not fit them.
func (f *Field) Validate() error {
	if f == nil {
		return errors.New("carleman: the field is nil: make one with Sample or Constant")
	}
	for _, axis := range f.Axes {
		if err := axis.Validate(1); err != nil {
			return err
		}
	}
	if len(f.Values) != size(f.Axes) {
		return fmt.Errorf("carleman: %d values on a grid of %d nodes: give one for each node",
			len(f.Values), size(f.Axes))
	}
	return nil
}

// At interpolates linearly, and is constant beyond the edges. As a method value it is a Func.
//
// An axis of another name than x, y or z takes the last argument that is free.
// So the field of a face, which has t in place of z, is read as At(x, y, t).
// A field with more than three axes gives NaN: take a Slice of it first.
func (f *Field) At(x, y, z float64) float64 {
	if len(f.Axes) > noPlace {
		return math.NaN()
	}
	point := arguments{x, y, z}
	places := argumentPlaces(f.Axes)
	// blend interpolates along the axes from the given one on. index numbers the nodes of the earlier ones.
	var blend func(axis, index int) float64
	blend = func(axis, index int) float64 {
		if axis == len(f.Axes) {
			return f.Values[index]
		}
		nodes := f.Axes[axis].Nodes
		first, weights := tensor.Lagrange(nodes, point[places[axis]], 2, 0)
		sum := 0.0
		for i, weight := range weights {
			if weight != 0 { // a NaN next door does not spoil a node
				sum += weight * blend(axis+1, index*len(nodes)+first+i)
			}
		}
		return sum
	}
	return blend(0, 0)
}

// Position returns where Values[index] lies, as the arguments of At.
func (f *Field) Position(index int) (x, y, z float64) {
	places := argumentPlaces(f.Axes)
	var point arguments
	for i, axis := range slices.Backward(f.Axes) {
		point[places[i]] = axis.Nodes[index%len(axis.Nodes)]
		index /= len(axis.Nodes)
	}
	return point[0], point[1], point[2]
}

// Slice returns the field with one axis fixed at the node nearest to at.
func (f *Field) Slice(axis string, at float64) (*Field, error) {
	if err := f.Validate(); err != nil {
		return nil, err
	}
	fixed := slices.IndexFunc(f.Axes, func(a Axis) bool { return a.Name == axis })
	if fixed < 0 || math.IsNaN(at) {
		return nil, fmt.Errorf("carleman: cannot slice at %s = %g: name an axis of %v and a position on it", axis, at, f)
	}
	nodes := f.Axes[fixed].Nodes
	run := size(f.Axes[fixed+1:]) // the values at one node of the axis come in runs of this length
	var values []float64
	for i := floats.NearestIdx(nodes, at) * run; i < len(f.Values); i += len(nodes) * run {
		values = append(values, f.Values[i:i+run]...)
	}
	return New(f.Name, values, slices.Concat(f.Axes[:fixed], f.Axes[fixed+1:])...), nil
}

// Matrix returns a copy of the values with one row for each node of the first axis.
func (f *Field) Matrix() *mat.Dense {
	rows := 1
	if len(f.Axes) > 0 {
		rows = len(f.Axes[0].Nodes)
	}
	return mat.NewDense(rows, len(f.Values)/rows, slices.Clone(f.Values))
}

func (f *Field) String() string {
	if len(f.Values) == 0 {
		return "an empty field"
	}
	if len(f.Axes) == 0 {
		return fmt.Sprint(f.Values[0])
	}
	var names, sizes []string
	for _, axis := range f.Axes {
		names = append(names, axis.Name)
		sizes = append(sizes, fmt.Sprint(len(axis.Nodes)))
	}
	return fmt.Sprintf("%s(%s) on %s nodes, from %.4g to %.4g",
		f.Name, strings.Join(names, ", "), strings.Join(sizes, " × "), floats.Min(f.Values), floats.Max(f.Values))
}
