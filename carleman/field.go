package carleman

import (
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

// Axis is one coordinate of a grid. Its name is "x", "y", "z" or "t".
type Axis struct {
	Name  string
	Nodes []float64 // ascending
}

// Span returns an axis of n equally spaced nodes from lo to hi. It has at least the two ends.
func Span(name string, lo, hi float64, n int) Axis {
	return Axis{name, tensor.Span(lo, hi, max(n, 2))}
}

// Field is a quantity sampled on a grid. With no axes it is a constant.
type Field struct {
	Name   string
	Axes   []Axis
	Values []float64 // the last axis varies fastest
}

// Constant returns the field that is value everywhere.
func Constant(value float64) *Field { return &Field{Values: []float64{value}} }

// Sample evaluates f on a grid.
func Sample(name string, f Func, axes ...Axis) *Field {
	field := &Field{Name: name, Axes: axes}
	field.Values = make([]float64, 0, field.size())
	var at [4]float64
	var fill func(axes []Axis)
	fill = func(axes []Axis) {
		if len(axes) == 0 {
			field.Values = append(field.Values, f(at[0], at[1], at[2]))
			return
		}
		for _, at[axes[0].coordinate()] = range axes[0].Nodes {
			fill(axes[1:])
		}
	}
	fill(axes)
	return field
}

func (f *Field) size() int {
	n := 1
	for _, axis := range f.Axes {
		n *= len(axis.Nodes)
	}
	return n
}

// coordinate returns the place of the axis among x, y and z, or 3 for any other.
func (a Axis) coordinate() int {
	if len(a.Name) == 1 && a.Name[0] >= 'x' && a.Name[0] <= 'z' {
		return int(a.Name[0] - 'x')
	}
	return 3
}

func (f *Field) position(index int) (p [4]float64) {
	for _, axis := range slices.Backward(f.Axes) {
		p[axis.coordinate()] = axis.Nodes[index%len(axis.Nodes)]
		index /= len(axis.Nodes)
	}
	return p
}

// Validate reports axes that do not ascend, or a number of values that does not fit them.
func (f *Field) Validate() error {
	if f == nil {
		return fmt.Errorf("carleman: the field is nil: make one with Sample or Constant")
	}
	for _, axis := range f.Axes {
		if err := checkNodes(axis.Name, axis.Nodes, 1); err != nil {
			return err
		}
	}
	if len(f.Values) != f.size() {
		return fmt.Errorf("carleman: %d values on a grid of %d nodes: give one for each node", len(f.Values), f.size())
	}
	return nil
}

// At interpolates linearly, and is constant beyond the edges. As a method value it is a Func.
func (f *Field) At(x, y, z float64) float64 {
	point := [4]float64{x, y, z}
	var blend func(axes []Axis, index int) float64
	blend = func(axes []Axis, index int) (sum float64) {
		if len(axes) == 0 {
			return f.Values[index]
		}
		first, weights := tensor.Lagrange(axes[0].Nodes, point[axes[0].coordinate()], 2, 0)
		for i, w := range weights {
			if w != 0 {
				sum += w * blend(axes[1:], index*len(axes[0].Nodes)+first+i)
			}
		}
		return sum
	}
	return blend(f.Axes, 0)
}

// Slice returns the field with one axis fixed at the node nearest to at.
func (f *Field) Slice(axis string, at float64) (*Field, error) {
	if err := f.Validate(); err != nil {
		return nil, err
	}
	k := slices.IndexFunc(f.Axes, func(a Axis) bool { return a.Name == axis })
	if k < 0 || math.IsNaN(at) {
		return nil, fmt.Errorf("carleman: cannot slice at %s = %g: name an axis of %v and a position on it", axis, at, f)
	}
	nodes := f.Axes[k].Nodes
	inner := (&Field{Axes: f.Axes[k+1:]}).size()
	slice := &Field{Name: f.Name, Axes: slices.Delete(slices.Clone(f.Axes), k, k+1)}
	for i := floats.NearestIdx(nodes, at) * inner; i < len(f.Values); i += len(nodes) * inner {
		slice.Values = append(slice.Values, f.Values[i:i+inner]...)
	}
	return slice, nil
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
		names, sizes = append(names, axis.Name), append(sizes, fmt.Sprint(len(axis.Nodes)))
	}
	return fmt.Sprintf("%s(%s) on %s nodes, from %.4g to %.4g",
		f.Name, strings.Join(names, ", "), strings.Join(sizes, " × "), floats.Min(f.Values), floats.Max(f.Values))
}

// resample returns the field at the nodes of axes, which match its own one for
// one, by polynomials through width nodes. Axis number twice, if there is
// one, is differentiated twice.
func (f *Field) resample(axes []Axis, width, twice int) []float64 {
	if len(f.Axes) == 0 {
		value := f.Values[0]
		if twice >= 0 {
			value = 0
		}
		return slices.Repeat([]float64{value}, (&Field{Axes: axes}).size())
	}
	matrices := make([]*mat.Dense, len(axes))
	for i, axis := range axes {
		order := 0
		if i == twice {
			order = 2
		}
		matrices[i] = tensor.Interpolation(f.Axes[i].Nodes, axis.Nodes, width, order)
	}
	return tensor.Apply(f.Values, matrices...)
}

// smoothWidth gives values of sixth order and second derivatives of fourth.
const smoothWidth = 6

func (f *Field) on(axes []Axis) []float64 { return f.resample(axes, smoothWidth, -1) }

func (f *Field) laplacian(axes []Axis, width int) []float64 {
	sum := f.resample(axes, width, 0)
	for i := 1; i < len(axes); i++ {
		floats.Add(sum, f.resample(axes, width, i))
	}
	return sum
}

func finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }
