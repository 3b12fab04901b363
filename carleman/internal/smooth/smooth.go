// Package smooth reads a smooth field, and its derivatives, between its nodes.
//
// In every function the axes match the field's own one for one, unless the field is a constant.
package smooth

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/field"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tensor"
)

// Width is the number of nodes that a polynomial passes through. It gives
// values of sixth order, and second derivatives of fourth.
const Width = 6

// Values returns f at the nodes of axes.
func Values(f *field.Field, axes []field.Axis) []float64 { return derivative(f, axes, Width, 0, 0) }

// Slope returns the derivative of f along the last axis.
func Slope(f *field.Field, axes []field.Axis) []float64 {
	return derivative(f, axes, Width, len(axes)-1, 1)
}

// Laplacian returns Δf, from polynomials through width nodes.
func Laplacian(f *field.Field, axes []field.Axis, width int) []float64 {
	sum := derivative(f, axes, width, 0, 2)
	for along := 1; along < len(axes); along++ {
		floats.Add(sum, derivative(f, axes, width, along, 2))
	}
	return sum
}

// derivative differentiates f order times along one axis.
func derivative(f *field.Field, axes []field.Axis, width, along, order int) []float64 {
	if len(f.Axes) == 0 {
		count := 1
		for _, axis := range axes {
			count *= len(axis.Nodes)
		}
		if order > 0 {
			return make([]float64, count)
		}
		return slices.Repeat(f.Values, count)
	}
	orders := make([]int, len(axes))
	orders[along] = order
	matrices := make([]*mat.Dense, len(axes))
	for i, axis := range axes {
		matrices[i] = tensor.Interpolation(f.Axes[i].Nodes, axis.Nodes, width, orders[i])
	}
	return tensor.Apply(f.Values, matrices...)
}
