package datafile

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
)

// ruler is an axis as the file gives it.
type ruler struct {
	name       string
	size       int       // 0 if any will do
	nodes      []float64 // ascending
	descending bool      // in the file
	mesh       []int     // the shape of the meshgrid that it came from, if any
	along      int       // the axis of that mesh along which it varies
}

// squeezed drops axes of length 1, which MATLAB adds freely.
func squeezed(shape []int) []int {
	return slices.DeleteFunc(slices.Clone(shape), func(n int) bool { return n == 1 })
}

func strides(shape []int) []int {
	list := make([]int, len(shape))
	stride := 1
	for i, n := range slices.Backward(shape) {
		list[i] = stride
		stride *= n
	}
	return list
}

// ruler reads a vector or a meshgrid, in either direction.
func (all arrays) ruler(name string) (ruler, error) {
	a, err := all.numbers(name)
	if err != nil {
		return ruler{}, err
	}
	r := ruler{name: name, nodes: a.values}
	shape := squeezed(a.shape)
	if len(shape) > 1 {
		r.mesh = shape
		r.nodes, r.along = meshLine(a.values, shape)
	}
	if r.nodes == nil {
		return r, fmt.Errorf("%s has shape %s, and is no meshgrid, which varies along one axis: "+
			"give a vector of positions", name, shapeString(a.shape))
	}
	r.size = len(r.nodes)
	r.descending = r.nodes[0] > r.nodes[r.size-1]
	if r.descending {
		slices.Reverse(r.nodes)
	}
	return r, nil
}

// meshLine returns the line that a meshgrid repeats, and its axis; or nil.
func meshLine(values []float64, shape []int) ([]float64, int) {
	slack := tuned.UnseenRounding * (floats.Max(values) - floats.Min(values))
	for axis, stride := range strides(shape) {
		line := make([]float64, shape[axis])
		for i := range line {
			line[i] = values[i*stride]
		}
		repeats := true
		for i := 0; repeats && i < len(values); i++ {
			repeats = math.Abs(values[i]-line[i/stride%len(line)]) <= slack
		}
		if repeats {
			return line, axis
		}
	}
	return nil, 0
}

// orders lists the ways to give each ruler an axis of a shape. The documented order, if it fits, is first.
func orders(rulers []ruler, shape, chosen []int) [][]int {
	if len(rulers) != len(shape) {
		return nil
	}
	if len(chosen) == len(rulers) {
		return [][]int{slices.Clone(chosen)}
	}
	var found [][]int
	r := rulers[len(chosen)]
	for axis, n := range shape {
		ruledOut := slices.Equal(r.mesh, shape) && r.along != axis
		if (r.size == n || r.size == 0) && !ruledOut && !slices.Contains(chosen, axis) {
			found = append(found, orders(rulers, shape, append(chosen, axis))...)
		}
	}
	return found
}

// crossed reports meshgrids of one shape that put equally long axes against the documented order.
func crossed(rulers []ruler) bool {
	for i, a := range rulers {
		for _, b := range rulers[i+1:] {
			if a.mesh != nil && slices.Equal(a.mesh, b.mesh) && a.size == b.size && a.along > b.along {
				return true
			}
		}
	}
	return false
}

// oriented returns an array with its axes in the order of the rulers, and ascending.
func (job *reading) oriented(all arrays, name, meaning string, rulers []ruler) (array, error) {
	a, err := all.numbers(name)
	if err != nil {
		return a, err
	}
	var want []string
	for _, r := range rulers {
		size := strconv.Itoa(r.size)
		if r.size == 0 {
			size = "any"
		}
		want = append(want, size)
	}
	shape := a.shape
	if len(shape) != len(rulers) {
		shape = squeezed(shape)
	}
	found := orders(rulers, shape, nil)
	if len(found) == 0 {
		return a, fmt.Errorf("%s has shape %s: reorder or resample it to (%s) = (%s)",
			name, shapeString(a.shape), meaning, strings.Join(want, ", "))
	}
	order := found[0]
	if len(found) > 1 && (!slices.IsSorted(order) || crossed(rulers)) {
		return a, fmt.Errorf("%s has shape %s, and two axes are equally long, so their order is in doubt: "+
			"reorder it to (%s), and give the axes as vectors", name, shapeString(a.shape), meaning)
	}
	a.shape = shape
	if slices.IsSorted(order) && !slices.ContainsFunc(rulers, func(r ruler) bool { return r.descending }) {
		return a, nil
	}
	if err := job.reserve(8 * len(a.values)); err != nil {
		return a, err
	}
	return a.rearranged(order, rulers), nil
}

// rearranged returns the array whose axis k is axis order[k] of a, reversed where the ruler descends.
func (a array) rearranged(order []int, rulers []ruler) array {
	out := array{name: a.name, values: make([]float64, len(a.values))}
	for _, axis := range order {
		out.shape = append(out.shape, a.shape[axis])
	}
	steps := strides(a.shape)
	for at := range out.values {
		from, rest := 0, at
		for k, n := range slices.Backward(out.shape) {
			i := rest % n
			rest /= n
			if rulers[k].descending {
				i = n - 1 - i
			}
			from += i * steps[order[k]]
		}
		out.values[at] = a.values[from]
	}
	return out
}
