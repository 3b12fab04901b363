package datafile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/field"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// lateral returns the axes x and, if there is one, y.
func (all arrays) lateral() (axes []field.Axis, _ error) {
	for _, name := range []string{"x", "y"} {
		if name == "y" && !all.has(name) {
			break
		}
		nodes, err := all.vector(name)
		if err != nil {
			return nil, err
		}
		axes = append(axes, field.Axis{Name: name, Nodes: nodes})
	}
	return axes, nil
}

// describe returns the shape of a grid, in numbers and in words.
func describe(axes []field.Axis) (shape []int, meaning string) {
	var names []string
	for _, axis := range axes {
		shape, names = append(shape, len(axis.Nodes)), append(names, "n"+axis.Name)
	}
	return shape, strings.Join(names, ", ")
}

func (all arrays) data(given Given) (*measure.Data, error) {
	if err := all.checkVersion(); err != nil {
		return nil, err
	}
	lateral, err := all.lateral()
	if err != nil {
		return nil, err
	}
	d := &measure.Data{X: lateral[0].Nodes}
	if len(lateral) == 2 {
		d.Y = lateral[1].Nodes
	}
	z, err := all.vector("z")
	if err != nil {
		return nil, err
	}
	if len(z) != 2 {
		return nil, fmt.Errorf("z has %d values: give the positions of exactly two faces, lower first", len(z))
	}
	d.Z = [2]float64(z)
	if d.T, err = all.vector("t"); err != nil {
		return nil, err
	}
	shape, meaning := describe(append(lateral, field.Axis{Name: "t", Nodes: d.T}))
	for i, faces := range []*[2]*mat.Dense{&d.F, &d.G} {
		values, err := all.shaped("fg"[i:i+1], "2, "+meaning, append([]int{2}, shape...)...)
		if err != nil {
			return nil, err
		}
		half := len(values) / 2
		for face := range faces {
			faces[face] = mat.NewDense(half/len(d.T), len(d.T), values[face*half:][:half])
		}
	}
	if d.P, err = all.initial(d, given.P); err != nil {
		return nil, err
	}
	d.Diffusivity, err = all.diffusivity(given.Diffusivity)
	return d, err
}

// constant reconciles a number in the file with one given beside it.
func (all arrays) constant(name string, given float64) (float64, error) {
	if !all.has(name) {
		return given, nil
	}
	a, err := all.numbers(name)
	switch {
	case err != nil:
		return 0, err
	case len(a.values) != 1:
		return 0, fmt.Errorf("%s has shape %s: give a single number", name, shapeString(a.shape))
	case given != 0 && math.Abs(given/a.values[0]-1) > 1e-6:
		return 0, fmt.Errorf("the file says %s = %g, but %g was given: drop --%[1]s, or correct the file", name, a.values[0], given)
	}
	return a.values[0], nil
}

func (all arrays) initial(d *measure.Data, given float64) (*field.Field, error) {
	a := all["p"]
	switch {
	case !all.has("p") && given == 0:
		return nil, errors.New("the initial state p is not in the file: add it, or give it with --p (Given.P in Go)")
	case len(a.values) <= 1:
		p, err := all.constant("p", given)
		return field.Constant(p), err
	case given != 0:
		return nil, errors.New("the file holds samples of p, and a constant was given too: drop --p")
	}
	axes := d.Axes(a.shape[len(a.shape)-1])
	shape, meaning := describe(axes)
	values, err := all.shaped("p", meaning, shape...)
	return &field.Field{Name: "p", Axes: axes, Values: values}, err
}

func (all arrays) diffusivity(given float64) (float64, error) {
	for _, alias := range []string{"D", "Diffusivity", "DIFFUSIVITY"} {
		if all.has(alias) && !all.has("diffusivity") && given == 0 {
			return 0, fmt.Errorf("it holds %q but no \"diffusivity\": rename it if that is what it is, or give --diffusivity", alias)
		}
	}
	value, err := all.constant("diffusivity", given)
	if err == nil && all.has("diffusivity") && value == 0 {
		err = errors.New("the diffusivity is 0: give a positive number")
	}
	return cmp.Or(value, 1), err
}

func axisArrays(axes []field.Axis) (list []array) {
	for _, axis := range axes {
		list = append(list, vector(axis.Name, axis.Nodes))
	}
	return list
}

func dataArrays(d *measure.Data, table bool) ([]array, error) {
	axes := d.Axes(2)
	z := axes[len(axes)-1]
	axes = slices.Concat([]field.Axis{z}, axes[:len(axes)-1], []field.Axis{{Name: "t", Nodes: d.T}})
	shape, _ := describe(axes)
	list := axisArrays(axes)
	for i, faces := range [][2]*mat.Dense{d.F, d.G} {
		var both mat.Dense
		both.Stack(faces[0], faces[1])
		list = append(list, array{name: "fg"[i : i+1], shape: shape, values: both.RawMatrix().Data})
	}
	constant := floats.Min(d.P.Values) == floats.Max(d.P.Values)
	switch {
	case table && constant:
		return list, nil
	case table:
		return nil, errors.New("a table cannot hold a p that varies: write .npz or .mat")
	case constant:
		list = append(list, scalar("p", d.P.Values[0]))
	default:
		own := d.Axes(len(d.P.Axes[len(d.P.Axes)-1].Nodes))
		if !slices.EqualFunc(own, d.P.Axes, sameNodes) {
			return nil, errors.New("a file holds p at the data's positions by equally spaced z: sample it on Data.Axes")
		}
		shape, _ := describe(own)
		list = append(list, array{name: "p", shape: shape, values: d.P.Values})
	}
	return append(list, scalar("diffusivity", cmp.Or(d.Diffusivity, 1))), nil
}

func sameNodes(a, b field.Axis) bool {
	return len(a.Nodes) == len(b.Nodes) && floats.Distance(a.Nodes, b.Nodes, math.Inf(1)) <= 1e-9*(a.Nodes[len(a.Nodes)-1]-a.Nodes[0])
}
