package diagnose

import (
	"context"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/cauchy"
	"github.com/carlemanlab/carlemanlab/carleman/field"
	"github.com/carlemanlab/carlemanlab/carleman/internal/heat"
	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
	"github.com/carlemanlab/carlemanlab/carleman/internal/reduce"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tensor"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// replay solves the heat equation in the box with a reconstructed c. Its
// condition, or else the measured g, drives a face. The reconstructed u drives
// whatever is open and not measured, so nothing is assumed about the outside.
// It is dimensionless. Where g jumps at t = 0, it solves for u less the transient φ.
type replay struct {
	space *reduce.Space
	axes  []field.Axis
	grid  heat.Grid
	c     []float64
	knots []float64 // the times at which the drive is known and f is recorded
	faces [2]face
	sides drive // u; empty if they are insulated
}

// drive is what is prescribed at some nodes of the grid.
type drive struct {
	offsets []int
	values  kernel.Matrix // node × knot
}

// instant is a time between a knot and the one before it.
type instant struct {
	knot     int
	fraction float64
}

// of interpolates values at the knots.
func (t instant) of(values []float64) float64 {
	return values[t.knot-1] + t.fraction*(values[t.knot]-values[t.knot-1])
}

// instants places the times of the data among the knots.
func (r *replay) instants() []instant {
	instants := make([]instant, len(r.space.Times))
	for k, t := range r.space.Times {
		knot := max(1, min(sort.SearchFloat64s(r.knots, t), len(r.knots)-1))
		instants[k] = instant{knot: knot, fraction: (t - r.knots[knot-1]) / (r.knots[knot] - r.knots[knot-1])}
	}
	return instants
}

func newReplay(b *reduce.Boundary, it *cauchy.Iterate) *replay {
	sp := b.Space
	r := &replay{space: sp, knots: tensor.Span(0, 1, tuned.ReplayKnots)}
	for k, s := range r.knots {
		r.knots[k] = s * s * sp.Duration() // denser at the start, where u changes fastest
	}
	r.layOut()
	r.c = sp.Coefficient(it, r.axes).Values
	floats.Scale(sp.Units.Time, r.c)
	integrals := sp.Time.Integrals(r.knots...)
	for face := range r.faces {
		r.faces[face] = r.newFace(b, it, face, integrals)
	}
	if !sp.Geometry.InsulatedSides {
		r.sides = r.sideDrive(it, integrals)
	}
	return r
}

// layOut makes a grid with about the same spacing along every axis.
func (r *replay) layOut() {
	const fewest, mostWidths = 7, 3
	across := tuned.ReplayNodes
	if r.space.Geometry.Dim() == 3 {
		across = tuned.ReplayNodes3D
	}
	var nodes []int
	var spacings []float64
	for _, axis := range r.space.Geometry.Axes(2) {
		width := axis.Length() / r.space.Units.Length
		n := max(fewest, min(int(width/2*float64(across-1)+1.5), mostWidths*across))
		r.axes = append(r.axes, field.Span(axis.Name, axis.Nodes[0], number.Last(axis.Nodes), n))
		nodes = append(nodes, n)
		spacings = append(spacings, width/float64(n-1))
	}
	r.grid = heat.NewGrid(nodes, spacings)
}

func (r *replay) lateral() []field.Axis { return r.axes[:len(r.axes)-1] }

// sideDrive returns u = p + ∫v on the sides.
func (r *replay) sideDrive(it *cauchy.Iterate, integrals *mat.Dense) drive {
	var offsets []int
	var values []float64
	for i, axis := range r.lateral() {
		ends := slices.Clone(r.axes)
		ends[i].Nodes = []float64{axis.Nodes[0], number.Last(axis.Nodes)}
		u := r.reconstructed(it, ends, integrals)
		nodes := r.grid.All()
		nodes[i] = []int{0, len(axis.Nodes) - 1}
		offsets = append(offsets, r.grid.Offsets(nodes...)...)
		values = append(values, u.Data...)
	}
	return drive{offsets: offsets, values: kernel.View(values, len(r.knots))}
}

// run returns the series that tests each face, at the data's lateral positions by the knots.
func (r *replay) run(ctx context.Context) (f [2]kernel.Matrix, _ error) {
	p, _ := r.space.Initial(r.axes)
	u, next := r.grid.Pad(p), make([]float64, r.grid.Size)
	// Two thirds of the stable step cancels the leading errors along each axis. A large c needs a shorter one.
	stepsPerTime := 1.5*r.grid.Stiffness() + min(1e4, 20*floats.Norm(r.c, math.Inf(1)))
	for face, own := range r.faces {
		stepsPerTime += min(math.Abs(own.robin), stiffestRobin) / number.Last(r.grid.Spacing)
		f[face] = kernel.View(make([]float64, len(own.offsets)*len(r.knots)), len(r.knots))
	}
	r.record(f, u, 0)
	transient := r.transient()
	for knot := 1; knot < len(r.knots); knot++ {
		interval := r.knots[knot] - r.knots[knot-1]
		steps := math.Ceil(interval * stepsPerTime)
		stepper := heat.NewStepper(r.grid, r.c, interval/steps)
		for step := 0.0; step < steps && ctx.Err() == nil; step++ {
			r.reflect(u)
			r.setFlux(u, instant{knot: knot, fraction: (step + 0.5) / steps})
			stepper.Step(next, u, 0, r.grid.Nodes[0])
			u, next = next, u
			transient.add(u, interval/steps, instant{knot: knot, fraction: (step + 0.5) / steps})
			r.setValues(u, instant{knot: knot, fraction: (step + 1) / steps})
		}
		r.record(f, u, knot)
	}
	for face := range f {
		f[face] = r.atPositions(f[face])
	}
	return f, ctx.Err()
}

// transient returns the source c·φ at every node. It is empty without a jump.
func (r *replay) transient() drive {
	if !r.space.HasTransient() {
		return drive{}
	}
	heights := tensor.Span(-1, 1, number.Last(r.grid.Nodes))
	source := kernel.View(make([]float64, len(r.c)*len(r.knots)), len(r.knots))
	phi := make([]float64, len(r.knots))
	for level, z := range heights {
		for k, t := range r.knots {
			phi[k] = r.space.Transient(measure.F, z, t)
		}
		for node := level; node < len(r.c); node += len(heights) {
			floats.ScaleTo(kernel.Row(source, node), r.c[node], phi)
		}
	}
	return drive{offsets: r.grid.Offsets(r.grid.All()...), values: source}
}

func (d drive) add(u []float64, factor float64, t instant) {
	for i, at := range d.offsets {
		u[at] += factor * t.of(kernel.Row(d.values, i))
	}
}

// reflect sets the ghost nodes so that no heat crosses insulated sides.
func (r *replay) reflect(u []float64) {
	if !r.space.Geometry.InsulatedSides {
		return
	}
	for row := range r.grid.Nodes[0] {
		r.grid.Reflect(u, row)
	}
}

// setValues sets u wherever it is prescribed.
func (r *replay) setValues(u []float64, t instant) {
	r.sides.set(u, t)
	for _, own := range r.faces {
		if own.holdsValue {
			own.set(u, t)
		}
	}
}

func (d drive) set(u []float64, t instant) {
	for i, at := range d.offsets {
		u[at] = t.of(kernel.Row(d.values, i))
	}
}

// atPositions interpolates a face's record to the data's lateral positions.
func (r *replay) atPositions(f kernel.Matrix) kernel.Matrix {
	const cubic = 4
	var matrices []*mat.Dense
	for i, axis := range r.space.Geometry.Lateral() {
		matrices = append(matrices, tensor.Interpolation(r.axes[i].Nodes, axis.Nodes, cubic, 0))
	}
	matrices = append(matrices, tensor.Identity(len(r.knots)))
	return kernel.View(tensor.Apply(f.Data, matrices...), len(r.knots))
}
