package reduce

import (
	"context"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/cauchy"
	"github.com/carlemanlab/carlemanlab/carleman/field"
	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tensor"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// Coefficient returns c = (v(x, 0) − DΔp)/p on axes, in the data's units.
func (sp *Space) Coefficient(it *cauchy.Iterate, axes []field.Axis) *field.Field {
	c := sp.Sum(it.Values(), axes, sp.Time.At(0, 0))
	p, laplacian := sp.Initial(axes)
	for i, start := range c {
		c[i] = (start - laplacian[i]) / p[i] / sp.Units.Time
	}
	return field.New("c", c, axes...)
}

// Sum returns the dimensionless Σ vₘₙ(z)·Ψₘ(x′)·inTime[k, n] on axes, for each row k
// of inTime. The index k varies fastest. v is laid out as cauchy.Iterate.Values gives it.
func (sp *Space) Sum(v *mat.Dense, axes []field.Axis, inTime *mat.Dense) []float64 {
	cells, _ := v.Dims()
	times, _ := inTime.Dims()
	modes := sp.Lateral.Len()

	// Time is summed first, since that shrinks the array most.
	byTime := kernel.View(v.RawMatrix().Data, sp.Time.Len())
	summed := kernel.View(make([]float64, cells*modes*times), times) // (cell, lateral function) × k
	kernel.Gemm(kernel.Set, 1, byTime, mat.DenseCopyOf(inTime.T()).RawMatrix(), summed)
	// A field has z after the lateral axes.
	reordered := make([]float64, 0, len(summed.Data))
	for m := range modes {
		for cell := range cells {
			reordered = append(reordered, kernel.Row(summed, cell*modes+m)...)
		}
	}
	centres := sp.Grid().Centres()
	for i, z := range centres {
		centres[i] = sp.Geometry.Z[measure.Lower] + (z+1)*sp.Units.Length
	}
	alongZ := tensor.Interpolation(centres, number.Last(axes).Nodes, 2, 0)
	return tensor.Apply(reordered, append(sp.LateralValues(axes), alongZ, tensor.Identity(times))...)
}

// Linearise returns the map from a small change in the samples to the change that it causes in c.
func Linearise(
	ctx context.Context, b *Boundary, w Weights, solution *cauchy.Iterate,
) (func(change *measure.Data) (*field.Field, error), error) {
	sp := b.Space
	e := NewEquation(sp)
	problem := e.Problem(b, w)
	problem.F, problem.Jacobian, problem.Adjoint = e.f.functions()
	respond, err := problem.Linearise(ctx, solution)
	if err != nil {
		return nil, err
	}
	axes := sp.Axes()
	// δc = δv(x, 0)/p, in the data's unit of time.
	divisor, _ := sp.Initial(axes)
	floats.Scale(sp.Units.Time, divisor)
	return func(change *measure.Data) (*field.Field, error) {
		if err := sp.Holds(change); err != nil {
			return nil, err
		}
		moved, err := b.refit(change, true)
		if err != nil {
			return nil, err
		}
		v, err := respond(moved.data(measure.Lower, w), moved.data(measure.Upper, w))
		if err != nil {
			return nil, err
		}
		c := sp.Sum(v, axes, sp.Time.At(0, 0))
		floats.Div(c, divisor)
		return field.New("change in c", c, axes...), nil
	}, nil
}
