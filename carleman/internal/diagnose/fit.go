package diagnose

import (
	"cmp"
	"context"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/carlemanlab/carlemanlab/carleman/cauchy"
	"github.com/carlemanlab/carlemanlab/carleman/field"
	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/reduce"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// The most bins along each axis: enough to show a shape, and few enough for the noise to average out.
const (
	fitBinsAlong  = 10
	fitBinsAcross = 5
	fitBinsInTime = 7
)

// Fit repeats the simulation of Assess, and returns it beside the data on each face.
func Fit(
	ctx context.Context, b *reduce.Boundary, d *measure.Data, noise measure.Noise, it *cauchy.Iterate,
) (fits [2]measure.Fit, _ error) {
	if err := cmp.Or(b.Space.Holds(d), noise.Validate()); err != nil {
		return fits, err
	}
	d, noise = b.Space.WithoutTransient(d, noise)
	r := newReplay(b, it)
	simulated, err := r.run(ctx)
	if err != nil {
		return fits, err
	}
	for index, own := range r.faces {
		if b.Space.Measured(own.tested) {
			fits[index] = r.fit(d, own.tested, simulated[index], noise)
		}
	}
	return fits, nil
}

func (r *replay) fit(d *measure.Data, s measure.Series, simulated kernel.Matrix, noise measure.Noise) measure.Fit {
	sp := r.space
	axes, binOf := binned(sp.Geometry.FaceAxes(len(sp.Times)))
	size := 1
	for _, axis := range axes {
		size *= len(axis.Nodes)
	}
	blank := func(name string) *field.Field { return field.New(name, make([]float64, size), axes...) }
	fit := measure.Fit{Measured: blank("measured"), Simulated: blank("simulated"), Noise: blank("noise")}
	fit.Quantity = s.Quantity
	samples, unit := d.Samples(s), sp.Units.Of(s.Quantity)
	counts := make([]float64, size)
	instants := r.instants()
	for row, start := range sp.Geometry.Start(s) {
		for k, t := range instants {
			sample := samples.At(row, k)
			if math.IsNaN(sample) {
				continue
			}
			bin := binOf[row*len(instants)+k]
			counts[bin]++
			fit.Measured.Values[bin] += sample - start
			fit.Simulated.Values[bin] += unit*t.of(kernel.Row(simulated, row)) - start
			fit.Noise.Values[bin] += noise.Of(s.Quantity).Variance(sample * sample)
		}
	}
	// Positions that share their noise do not average it out.
	binsOnTheFace := size / len(axes[len(axes)-1].Nodes)
	sharing := min(max(1, noise.Redundancy), float64(sp.Geometry.Positions())/float64(binsOnTheFace))
	for bin, count := range counts {
		fit.Measured.Values[bin] /= count
		fit.Simulated.Values[bin] /= count
		fit.Noise.Values[bin] = math.Sqrt(sharing*fit.Noise.Values[bin]) / count
	}
	return fit
}

// binned groups the nodes of a face's axes. It returns the grid of the bins, and the bin of each sample.
func binned(axes []field.Axis) (coarse []field.Axis, binOf []int) {
	most := map[string]int{"x": fitBinsAlong, "y": fitBinsAcross, "t": fitBinsInTime}
	binOf = []int{0}
	for _, axis := range axes {
		nodes := len(axis.Nodes)
		bins := min(most[axis.Name], nodes)
		members := make([][]float64, bins)
		for i, node := range axis.Nodes {
			members[i*bins/nodes] = append(members[i*bins/nodes], node)
		}
		middles := make([]float64, bins)
		for bin := range middles {
			middles[bin] = stat.Mean(members[bin], nil)
		}
		coarse = append(coarse, field.Axis{Name: axis.Name, Nodes: middles})

		var finer []int
		for _, outer := range binOf {
			for i := range nodes {
				finer = append(finer, outer*bins+i*bins/nodes)
			}
		}
		binOf = finer
	}
	return coarse, binOf
}
