package diagnose

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/cauchy"
	"github.com/carlemanlab/carlemanlab/carleman/field"
	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
	"github.com/carlemanlab/carlemanlab/carleman/internal/reduce"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tensor"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// stiffestRobin is the H·L above which a convective face is replayed from its value. It is then all but
// held, and its condition would need very short steps.
const stiffestRobin = 200

// face is a face of the replay. Its drive is u if it holds the value, and otherwise u_z + robin·u.
type face struct {
	drive
	holdsValue bool
	robin      float64
	tested     measure.Series // the series that is recorded
}

func (r *replay) newFace(b *reduce.Boundary, it *cauchy.Iterate, index int, integrals *mat.Dense) face {
	sp := r.space
	f := measure.Series{Face: index, Quantity: measure.F}
	g := f.Partner()
	nodes := r.grid.All()
	nodes[len(nodes)-1] = []int{index * (number.Last(r.grid.Nodes) - 1)}
	out := face{drive: drive{offsets: r.grid.Offsets(nodes...)}, tested: f}
	if sp.Measured(g) && !sp.Measured(f) && sp.Known(f) {
		out.tested = g
	}

	condition := sp.Geometry.Conditions[index]
	convective := condition.Kind == measure.Convective
	switch {
	case convective && math.Abs(sp.Robin(index)) <= stiffestRobin:
		out.robin = sp.Robin(index)
		balance := out.robin*condition.Ambient/sp.Units.U - float64(2*index-1)*sp.Jump(index)
		out.values = kernel.View(slices.Repeat([]float64{balance}, len(out.offsets)*len(r.knots)), len(r.knots))
	case condition.Kind == measure.Held || convective && out.tested == g:
		out.holdsValue = true
		out.values = r.history(b, f, integrals)
	case sp.Known(g):
		out.values = r.history(b, g, integrals)
	default:
		out.holdsValue = true
		z := field.Axis{Name: "z", Nodes: []float64{sp.Geometry.Z[index]}}
		out.values = r.reconstructed(it, append(slices.Clone(r.lateral()), z), integrals)
	}
	return out
}

// history returns f = p + ∫P or g = p_z + ∫Q, at the nodes of a face by the knots.
func (r *replay) history(b *reduce.Boundary, s measure.Series, integrals *mat.Dense) kernel.Matrix {
	sp := r.space
	values := kernel.View(tensor.Apply(b.Values(s), append(sp.LateralValues(r.axes), integrals)...), len(r.knots))
	onGrid := sp.Geometry
	onGrid.X = r.axes[0].Nodes
	if onGrid.Dim() == 3 {
		onGrid.Y = r.axes[1].Nodes
	}
	for i, start := range onGrid.Start(s) {
		floats.AddConst(start/sp.Units.Of(s.Quantity), kernel.Row(values, i))
	}
	return values
}

// reconstructed returns u = p + ∫v, at the nodes of the axes by the knots.
func (r *replay) reconstructed(it *cauchy.Iterate, axes []field.Axis, integrals *mat.Dense) kernel.Matrix {
	u := kernel.View(r.space.Sum(it.Values(), axes, integrals), len(r.knots))
	p, _ := r.space.Initial(axes)
	for node, start := range p {
		floats.AddConst(start, kernel.Row(u, node))
	}
	return u
}

// setFlux sets the ghost nodes beyond the faces so that u_z + robin·u is the drive.
func (r *replay) setFlux(u []float64, t instant) {
	spacing := number.Last(r.grid.Spacing)
	for index, own := range r.faces {
		if own.holdsValue {
			continue
		}
		out := 2*index - 1 // the step to the node beyond the face
		for i, at := range own.offsets {
			slope := t.of(kernel.Row(own.values, i)) - own.robin*u[at]
			u[at+out] = u[at-out] + float64(2*out)*spacing*slope
		}
	}
}

// record notes the tested series of each face at a knot.
func (r *replay) record(series [2]kernel.Matrix, u []float64, knot int) {
	spacing := number.Last(r.grid.Spacing)
	for index, own := range r.faces {
		in := 1 - 2*index // the step into the box
		for i, at := range own.offsets {
			value := u[at]
			if own.tested.Quantity == measure.G {
				value = float64(in) * (4*u[at+in] - 3*u[at] - u[at+2*in]) / (2 * spacing)
			}
			kernel.Row(series[index], i)[knot] = value
		}
	}
}

// asF returns the factor that turns a quantity into its equivalent in f.
func asF(q measure.Quantity, units measure.Units) float64 {
	if q == measure.G {
		return math.Sqrt(tuned.FluxAsSignal) * units.Length
	}
	return 1
}
