package carleman

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/internal/heat"
	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tensor"
)

// replay solves the heat equation in the box with a reconstructed c. The
// measured g drives the faces and the reconstructed u the sides, so nothing is
// assumed about the outside, and f is left as the test. It is dimensionless.
type replay struct {
	*space
	axes  []Axis
	grid  heat.Grid
	knots []float64 // the times at which the drive is known and f is recorded
	// faces and sides hold offsets in the grid; flux and held, a row of values at the knots for each.
	faces [2][]int
	sides []int
	flux  [2]kernel.Matrix
	held  kernel.Matrix
}

func newReplay(b *Boundary, d *Data, it *Iterate) *replay {
	const knots = 48
	sp, r := b.space, &replay{space: b.space}
	across := map[int]int{2: 41, 3: 25}[d.Dim()]
	var nodes []int
	var spacing []float64
	for _, axis := range d.Axes(2) {
		width := (last(axis.Nodes) - axis.Nodes[0]) / sp.units.length
		n := max(7, min(int(width/2*float64(across-1)+1.5), 3*across))
		r.axes = append(r.axes, Span(axis.Name, axis.Nodes[0], last(axis.Nodes), n))
		nodes, spacing = append(nodes, n), append(spacing, width/float64(n-1))
	}
	r.grid, r.knots = heat.NewGrid(nodes, spacing), tensor.Span(0, 1, knots)
	for k, s := range r.knots {
		r.knots[k] = s * s * last(sp.times)
	}
	integrals, lateral := sp.time.Integrals(r.knots...), r.axes[:len(r.axes)-1]

	coarse := *sp.geometry
	if coarse.X = lateral[0].Nodes; len(lateral) == 2 {
		coarse.Y = lateral[1].Nodes
	}
	for face := range 2 {
		lists, s := r.grid.All(), series{face, true}
		lists[len(lateral)] = []int{face * (across - 1)}
		r.faces[face] = r.grid.Offsets(lists...)
		r.flux[face] = kernel.View(tensor.Apply(mat.DenseCopyOf(b.Q[face]).RawMatrix().Data, append(sp.lateralValues(lateral), integrals)...), knots)
		for i, start := range coarse.start(s) {
			floats.AddConst(start/sp.units.of(s), kernel.Row(r.flux[face], i))
		}
	}
	var held []float64
	for axis, own := range lateral {
		lists, axes := r.grid.All(), slices.Clone(r.axes)
		lists[axis], axes[axis].Nodes = []int{0, len(own.Nodes) - 1}, []float64{own.Nodes[0], last(own.Nodes)}
		u := sp.evaluateOn(it.v, axes, integrals)
		p, _ := sp.initial(axes)
		for i, start := range p {
			floats.AddConst(start, u[i*knots:][:knots])
		}
		r.sides, held = append(r.sides, r.grid.Offsets(lists...)...), append(held, u...)
	}
	r.held = kernel.View(held, knots)
	return r
}

// run returns f on each face, at the lateral nodes by the knots.
func (r *replay) run(ctx context.Context, it *Iterate) (f [2][]float64, _ error) {
	c := it.coefficientOn(r.axes).Values
	floats.Scale(r.units.time, c)
	p, _ := r.initial(r.axes)
	u, next := r.grid.Pad(p), make([]float64, r.grid.Size)
	// Two thirds of the stable step cancels the leading errors along each axis.
	rate := 1.5*r.grid.Stiffness() + min(1e4, 20*floats.Norm(c, math.Inf(1)))
	for face := range f {
		f[face] = make([]float64, len(r.faces[face])*len(r.knots))
	}
	for k := range r.knots {
		if k > 0 {
			steps := math.Ceil((r.knots[k] - r.knots[k-1]) * rate)
			stepper := heat.NewStepper(r.grid, c, (r.knots[k]-r.knots[k-1])/steps)
			for step := 0.0; step < steps && ctx.Err() == nil; step++ {
				r.drive(u, k, (step+0.5)/steps)
				stepper.Step(next, u, 0, r.grid.Nodes[0])
				u, next = next, u
				for i, at := range r.sides {
					u[at] = between(r.held, i, k, (step+1)/steps)
				}
			}
		}
		for face, offsets := range r.faces {
			for i, at := range offsets {
				f[face][i*len(r.knots)+k] = u[at]
			}
		}
	}
	return f, ctx.Err()
}

// between interpolates row i between knots k − 1 and k.
func between(values kernel.Matrix, i, k int, fraction float64) float64 {
	pair := values.Data[i*values.Stride+k-1:]
	return pair[0] + fraction*(pair[1]-pair[0])
}

// drive sets the ghost nodes beyond the faces so that u_z is g.
func (r *replay) drive(u []float64, k int, fraction float64) {
	for face, offsets := range r.faces {
		out := 2*face - 1
		for i, at := range offsets {
			u[at+out] = u[at-out] + float64(2*out)*last(r.grid.Spacing)*between(r.flux[face], i, k, fraction)
		}
	}
}

// atPositions interpolates a face's record to the data's lateral positions.
func (r *replay) atPositions(f []float64) kernel.Matrix {
	var matrices []*mat.Dense
	for i, axis := range r.geometry.lateral() {
		matrices = append(matrices, tensor.Interpolation(r.axes[i].Nodes, axis.Nodes, 4, 0))
	}
	return kernel.View(tensor.Apply(f, append(matrices, tensor.Identity(len(r.knots)))...), len(r.knots))
}
