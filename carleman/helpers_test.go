package carleman_test

import (
	"context"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/internal/fixture"
)

func must[T any](value T, err error) T { return fixture.Must(value, err) }

// coarse keeps tests quick where the grid in z is not the point.
var coarse = carleman.Options{Cutoff: carleman.Cutoff{Nodes: 31}}

func reconstruct(d *carleman.Data, o carleman.Options) *carleman.Result {
	return must(carleman.Reconstruct(context.Background(), d, o))
}

func systemOf(r *carleman.Result) *carleman.System {
	return must(carleman.NewSystem(context.Background(), r.Boundary, r.Weights.Weights))
}

func finish(s *carleman.System, start *carleman.Iterate, how carleman.Iteration) (final *carleman.Iterate) {
	for it, err := range s.Steps(context.Background(), start, how) {
		final = must(it, err)
	}
	return final
}

func gaussian(x0, z0, width, height float64) carleman.Func {
	return func(x, _, z float64) float64 {
		return height * math.Exp(-((x-x0)*(x-x0)+(z-z0)*(z-z0))/(2*width*width))
	}
}

// changed returns a copy of the data with every sample passed through change.
func changed(d *carleman.Data, change func(flux bool, face, row, k int, v float64) float64) *carleman.Data {
	out := *d
	for face := range 2 {
		out.F[face], out.G[face] = &mat.Dense{}, &mat.Dense{}
		out.F[face].Apply(func(i, k int, v float64) float64 { return change(false, face, i, k, v) }, d.F[face])
		out.G[face].Apply(func(i, k int, v float64) float64 { return change(true, face, i, k, v) }, d.G[face])
	}
	return &out
}

// exact samples a solution u(x, z, t), whose derivative in z is uz, on (−1, 1)².
func exact(u, uz func(x, z, t float64) float64, x, t []float64) *carleman.Data {
	blank := mat.NewDense(len(x), len(t), nil)
	d := &carleman.Data{X: x, Z: [2]float64{-1, 1}, T: t, F: [2]*mat.Dense{blank, blank}, G: [2]*mat.Dense{blank, blank}}
	d.P = carleman.Sample("p", func(x, _, z float64) float64 { return u(x, z, 0) }, d.Axes(161)...)
	return changed(d, func(flux bool, face, i, k int, _ float64) float64 {
		if flux {
			return uz(x[i], d.Z[face], t[k])
		}
		return u(x[i], d.Z[face], t[k])
	})
}

func span(lo, hi float64, n int) []float64 { return carleman.Span("", lo, hi, n).Nodes }
