package refine

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tensor"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
)

var errInitial = errors.New("refine: p is not finite somewhere outside the box: " +
	"give an initial state that is defined everywhere")

// sampler returns p on a grid, whose axes are in the data's units.
type sampler func(axes []carleman.Axis) []float64

func pointwise(initial carleman.Func) sampler {
	return func(axes []carleman.Axis) []float64 { return carleman.Sample("", initial, axes...).Values }
}

// startsUniform reports whether the data's p is the same all over the box.
func (p *Problem) startsUniform() bool {
	return floats.Min(p.geometry.P.Values) == floats.Max(p.geometry.P.Values)
}

// continued extends p beyond its samples by its Taylor polynomial of degree
// two, in a distance that levels off at about length.
func continued(d *carleman.Data, length float64) sampler {
	return func(axes []carleman.Axis) []float64 {
		var matrices []*mat.Dense
		for i, axis := range axes {
			if len(d.P.Axes) == 0 {
				matrices = append(matrices, mat.NewDense(len(axis.Nodes), 1, ones(len(axis.Nodes))))
			} else {
				matrices = append(matrices, continuation(d.P.Axes[i].Nodes, axis.Nodes, length))
			}
		}
		return tensor.Apply(d.P.Values, matrices...)
	}
}

// continuation is the matrix of continued along one axis.
func continuation(nodes, points []float64, length float64) *mat.Dense {
	const width = 6
	m := tensor.Interpolation(nodes, points, width, 0)
	for i, at := range points {
		beyond := length * math.Tanh((at-max(nodes[0], min(at, nodes[len(nodes)-1])))/length)
		for order, factor := range []float64{beyond, beyond * beyond / 2} {
			first, derivative := tensor.Lagrange(nodes, at, width, order+1)
			floats.AddScaled(m.RawRowView(i)[first:][:len(derivative)], factor, derivative)
		}
	}
	return m
}

func ones(n int) []float64 { return slices.Repeat([]float64{1}, n) }

// sample returns the dimensionless p on a dimensionless grid.
func (p *Problem) sample(initial sampler, lateral [][]float64, z []float64) []float64 {
	values := initial(p.axesOf(lateral, z))
	for i := range values {
		values[i] /= p.u
	}
	return values
}

// freeCosines returns the lateral modes of the solution with q = 0. Two axes can afford fewer each than one.
func (p *Problem) freeCosines(margin float64) (axes []cosines) {
	if p.solid() {
		margin *= tuned.SolidMarginShare
	}
	for _, nodes := range p.lateral() {
		c := p.sides.cosines(nodes, margin, tuned.FreeWavenumber)
		if p.solid() && c.count > tuned.SolidFreeModes {
			c = p.sides.cosines(nodes, margin, tuned.SolidFreeModes*math.Pi/(c.hi-c.lo))
		}
		axes = append(axes, c)
	}
	return axes
}

// transforms returns cosines.transform for each axis, on so many points for each cosine.
func transforms(axes []cosines, oversampling int) (points [][]float64, matrices []*mat.Dense) {
	for _, c := range axes {
		own, m := c.transform(oversampling * c.count)
		points = append(points, own)
		matrices = append(matrices, m)
	}
	return points, matrices
}

// cosinesAt returns the cosines of each axis at its points.
func cosinesAt(axes []cosines, points [][]float64) (matrices []*mat.Dense) {
	for i, c := range axes {
		matrices = append(matrices, c.at(points[i], 0))
	}
	return matrices
}

// decays returns what is left of every product of cosines after a time.
func decays(axes []cosines, t float64) []float64 {
	var factors [][]float64
	for _, c := range axes {
		factors = append(factors, c.decay(t))
	}
	return tensor.Outer(factors...)
}

// setInitial solves the heat equation with q = 0, by cosines, at the nodes and on the faces.
func (p *Problem) setInitial(initial sampler, horizon float64) error {
	margin := 1 + 3*math.Sqrt(horizon)
	lateral, z := p.freeCosines(margin), p.faces.cosines(p.z, margin, tuned.FreeWavenumber)
	axes := append(slices.Clone(lateral), z)
	points, fromPoints := transforms(axes, 1)
	samples := p.sample(initial, points[:len(lateral)], points[len(lateral)])
	if !(floats.Norm(samples, 1) <= math.MaxFloat64) {
		return errInitial
	}
	modes := tensor.Apply(samples, fromPoints...)
	atNodes := cosinesAt(axes, p.grid())
	for _, t := range p.model.times {
		decayed := decays(axes, t)
		floats.Mul(decayed, modes)
		p.model.free = append(p.model.free, tensor.Apply(decayed, atNodes...))
	}
	// onFace returns the lateral modes of a series at a time.
	onFace := func(reading []float64, t float64) []float64 {
		weights, values := z.decay(t), make([]float64, len(modes)/z.count)
		floats.Mul(weights, reading)
		kernel.Gemv(kernel.Set, 1, kernel.View(modes, z.count), weights, values)
		floats.Mul(values, decays(lateral, t))
		return values
	}
	for _, s := range []*sensors{p.sensors, p.slowed} {
		for i := range s.groups {
			g := &s.groups[i]
			blended := g.blended(cosinesAt(lateral, g.axes))
			reading := z.at([]float64{g.z()}, g.order).RawRowView(0)
			g.free = kernel.NewMatrix(len(g.bins), g.blends())
			for b, bin := range g.bins {
				mean := make([]float64, blended.Cols)
				for _, moment := range bin.moments {
					floats.AddScaled(mean, moment.share, onFace(reading, moment.t))
				}
				kernel.Gemv(kernel.Set, 1, blended, mean, kernel.Row(g.free, b))
			}
		}
	}
	return nil
}
