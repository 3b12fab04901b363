package refine

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tensor"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
)

var errInitial = errors.New("refine: p is not finite somewhere outside the box: " +
	"give an initial state that is defined everywhere")

// continued extends p beyond its samples by its Taylor polynomial of degree
// two, in a distance that levels off at about length.
func continued(d *carleman.Data, length float64) carleman.Func {
	if len(d.P.Axes) == 0 {
		return d.P.At
	}
	weights := func(nodes []float64, at float64) (int, []float64) {
		first, w := tensor.Lagrange(nodes, at, 6, 0)
		beyond := length * math.Tanh((at-max(nodes[0], min(at, nodes[len(nodes)-1])))/length)
		for order, factor := range []float64{beyond, beyond * beyond / 2} {
			_, derivative := tensor.Lagrange(nodes, at, 6, order+1)
			floats.AddScaled(w, factor, derivative)
		}
		return first, w
	}
	return func(x, _, z float64) (sum float64) {
		i, alongX := weights(d.P.Axes[0].Nodes, x)
		j, alongZ := weights(d.P.Axes[1].Nodes, z)
		for k, w := range alongX {
			sum += w * floats.Dot(alongZ, d.P.Values[(i+k)*len(d.P.Axes[1].Nodes)+j:][:len(alongZ)])
		}
		return sum
	}
}

// setInitial solves the heat equation with q = 0, by cosines, at the nodes and on the faces.
func (p *Problem) setInitial(initial carleman.Func, horizon float64) error {
	const wavenumber = tuned.FreeWavenumber
	margin := 1 + 3*math.Sqrt(horizon)
	x, z := newCosines(p.x, margin, wavenumber), newCosines(p.z, margin, wavenumber)
	xs, fromX := x.transform(x.count)
	zs, fromZ := z.transform(z.count)
	var samples []float64
	for _, atX := range xs {
		for _, atZ := range zs {
			samples = append(samples, initial(p.centreX+atX*p.length, 0, p.centreZ+atZ*p.length)/p.u)
		}
	}
	if !(floats.Norm(samples, 1) <= math.MaxFloat64) {
		return errInitial
	}
	modes := tensor.Apply(samples, fromX, fromZ)
	evolve := func(t float64, alongX, alongZ *mat.Dense) []float64 {
		decayed := tensor.Outer(x.decay(t), z.decay(t))
		floats.Mul(decayed, modes)
		return tensor.Apply(decayed, alongX, alongZ)
	}
	atX, atZ := x.at(p.x, 0), z.at(p.z, 0)
	for _, t := range p.model.times {
		p.model.free = append(p.model.free, evolve(t, atX, atZ))
	}
	for _, s := range []*sensors{p.sensors, p.slowed} {
		for i := range s.groups {
			g := &s.groups[i]
			var alongX mat.Dense
			alongX.Mul(g.lateral, x.at(g.positions, 0))
			alongZ := z.at([]float64{g.z()}, g.order)
			g.free = kernel.NewMatrix(len(g.bins), g.blends())
			for b, bin := range g.bins {
				for _, moment := range bin.moments {
					floats.AddScaled(kernel.Row(g.free, b), moment.share, evolve(moment.t, &alongX, alongZ))
				}
			}
		}
	}
	return nil
}
