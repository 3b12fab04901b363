package datafile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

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

// rulers returns the axes of f and g: z, x, (y,) t. A y that f has no axis for is some other variable.
func (all arrays) rulers() ([]ruler, error) {
	names := []string{"z", "x", "y", "t"}
	z, err := all.faceRuler()
	if err != nil {
		return nil, err
	}
	planeAxes := 3
	if z.size == 1 {
		planeAxes = 2
	}
	samples := all["f"]
	if !all.has("f") {
		samples = all["g"]
	}
	if !all.has("y") || len(squeezed(samples.shape)) == planeAxes {
		names = []string{"z", "x", "t"}
	}
	rulers := []ruler{z}
	for _, name := range names[1:] {
		r, err := all.ruler(name)
		if err != nil {
			return nil, err
		}
		rulers = append(rulers, r)
	}
	return rulers, nil
}

// data returns the measurements without their conditions, and what the file says of those.
func (job *reading) data(all arrays, given Given) (*measure.Data, [2]statement, error) {
	var stated [2]statement
	if err := all.checkVersion(slabVersion); err != nil {
		return nil, stated, err
	}
	rulers, err := all.rulers()
	if err != nil {
		return nil, stated, err
	}
	d := &measure.Data{X: rulers[1].nodes, T: rulers[len(rulers)-1].nodes}
	if rulers[2].name == "y" {
		d.Y = rulers[2].nodes
	}
	d.Z, err = placeFaces(rulers[0].nodes, given.Faces)
	if err != nil {
		return nil, stated, err
	}
	if err := job.readSeries(all, d, rulers); err != nil {
		return nil, stated, err
	}
	d.P, err = job.initial(all, d, rulers, given)
	if err != nil {
		return nil, stated, err
	}
	d.Diffusivity, err = job.diffusivity(all, given.Diffusivity)
	if err != nil {
		return nil, stated, err
	}
	d.InsulatedSides, err = all.insulatedSides(given.Sides)
	if err != nil {
		return nil, stated, err
	}
	stated, err = job.statements(all, d, rulers)
	return d, stated, err
}

// agreement is the relative difference within which two numbers are one, even if one is a float32.
const agreement = 1e-6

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
	case given != 0 && math.Abs(given/a.values[0]-1) > agreement:
		return 0, fmt.Errorf("the file says %s = %g, but %g was given: drop --%[1]s, or correct the file", name, a.values[0], given)
	}
	return a.values[0], nil
}

func (job *reading) initial(all arrays, d *measure.Data, rulers []ruler, given Given) (*field.Field, error) {
	isGiven := given.P != 0 || given.ZeroP
	switch {
	case !all.has("p") && !isGiven:
		return nil, errors.New("the initial state p is not in the file: add it, or give it with --p (Given.P in Go)")
	case len(all["p"].values) <= 1:
		p, err := all.constant("p", given.P)
		if err == nil && given.ZeroP && p != 0 {
			err = fmt.Errorf("the file says p = %g, but 0 was given: drop --p, or correct the file", p)
		}
		return field.Constant(p), err
	case isGiven:
		return nil, errors.New("the file holds samples of p, and a constant was given too: drop --p")
	}
	// p has any number of z, which run as the faces do.
	depth := ruler{name: "z", descending: rulers[0].descending}
	_, meaning := describe(d.Axes(2))
	a, err := job.oriented(all, "p", meaning, slices.Concat(rulers[1:len(rulers)-1], []ruler{depth}))
	if err != nil {
		return nil, err
	}
	return &field.Field{Name: "p", Axes: d.Axes(a.shape[len(a.shape)-1]), Values: a.values}, nil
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
	list = append(list, stacked("f", shape, d.F)...)
	list = append(list, stacked("g", shape, d.G)...)
	constant := floats.Min(d.P.Values) == floats.Max(d.P.Values)
	switch {
	case table && !constant:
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
	list = append(list, scalar("diffusivity", cmp.Or(d.Diffusivity, 1)))
	if isPlain(d) {
		return list, nil
	}
	conditions, err := conditionArrays(d, shape, table)
	return append(list, conditions...), err
}

func sameNodes(a, b field.Axis) bool {
	return len(a.Nodes) == len(b.Nodes) && floats.Distance(a.Nodes, b.Nodes, math.Inf(1)) <= 1e-9*(a.Nodes[len(a.Nodes)-1]-a.Nodes[0])
}
