package field

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tensor"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
)

// Mean returns the mean of f over a region, with the weights of Region.Weights. A NaN outside does not spoil it.
func (f *Field) Mean(r Region) (float64, error) {
	weights, err := r.Weights(f)
	if err != nil {
		return 0, err
	}
	mean := 0.0
	for i, weight := range weights {
		if weight != 0 {
			mean += weight * f.Values[i]
		}
	}
	if !number.Finite(mean) {
		return 0, badRegion("holds values of the field that are not finite: choose one without them")
	}
	return mean, nil
}

// Weights returns a weight for each of f.Values. They add up to 1, and give the mean over the region of f
// as At interpolates it: wᵢ ∝ ∫ Weight·hᵢ within the limits, where hᵢ is the hat function of node i.
//
// A region that reaches beyond the grid ends where the grid does. One that holds none of it is an ErrRegion.
func (r Region) Weights(f *Field) ([]float64, error) {
	if err := cmp.Or(f.Validate(), r.checkLimits()); err != nil {
		return nil, err
	}
	limits, err := r.limitsOn(f.Axes)
	if err != nil {
		return nil, err
	}
	var weights []float64
	if r.Weight == nil {
		weights = boxWeights(f.Axes, limits)
	} else {
		weights = functionWeights(r.Weight, f.Axes, limits)
	}
	total := floats.Sum(weights)
	switch {
	case !number.Finite(total):
		return nil, badRegion("has a weight that is negative or not finite: give one of zero or more everywhere")
	case total == 0:
		return nil, badRegion("is empty on the grid of %v: widen it, or frame it with limits if it is thin", f)
	}
	floats.Scale(1/total, weights)
	return weights, nil
}

// limitsOn returns the part of each axis that lies within the limits.
func (r Region) limitsOn(axes []Axis) ([]Interval, error) {
	parts := make([]Interval, len(axes))
	for i, axis := range axes {
		parts[i] = Interval{Lo: axis.Nodes[0], Hi: number.Last(axis.Nodes)}
	}
	for k, slot := range r.limits() {
		own, name := *slot, regionAxes[k]
		if own == nil {
			continue
		}
		i := slices.IndexFunc(axes, func(a Axis) bool { return a.Name == name })
		if i < 0 {
			return nil, badRegion("limits %s, which is no axis of the field: leave it out", name)
		}
		whole := parts[i]
		parts[i] = Interval{Lo: max(whole.Lo, own.Lo), Hi: min(whole.Hi, own.Hi)}
		if parts[i].Lo > parts[i].Hi || parts[i].Lo == parts[i].Hi && whole.Lo < whole.Hi {
			return nil, badRegion("has %s from %g to %g, outside the grid: choose a part of %g to %g",
				name, own.Lo, own.Hi, whole.Lo, whole.Hi)
		}
	}
	return parts, nil
}

// boxWeights integrates each hat exactly: over a part of a cell, a line has the value at its middle.
func boxWeights(axes []Axis, limits []Interval) []float64 {
	rules := make([][]float64, len(axes))
	for a, axis := range axes {
		nodes := axis.Nodes
		rules[a] = make([]float64, len(nodes))
		if len(nodes) == 1 {
			rules[a][0] = 1
		}
		for i := range len(nodes) - 1 {
			lo, hi := max(nodes[i], limits[a].Lo), min(nodes[i+1], limits[a].Hi)
			if lo < hi {
				along := ((lo+hi)/2 - nodes[i]) / (nodes[i+1] - nodes[i])
				rules[a][i] += (hi - lo) * (1 - along)
				rules[a][i+1] += (hi - lo) * along
			}
		}
	}
	return tensor.Outer(rules...)
}

// functionWeights integrates weight·hat over the cells around each node. A negative weight gives NaN.
func functionWeights(weight Func, axes []Axis, limits []Interval) []float64 {
	q := quadrature{
		places:    argumentPlaces(axes),
		spread:    largestOf(weight, axes, limits),
		tolerance: tuned.RegionTolerance,
		kinked:    true,
	}
	var around []piece // of the present node: from the one before to the one after
	q.f = func(point *arguments) float64 {
		v := weight(point[0], point[1], point[2])
		if v < 0 {
			return math.NaN()
		}
		for a := 0; v > 0 && a < len(around); a++ {
			v *= around[a].hat(point[q.places[a]])
		}
		return v
	}
	weights := make([]float64, 0, size(axes))
	q.box = make([]piece, len(axes))
	eachBox(axes, 1, func(box []piece) {
		around = box
		volume := 1.0
		for a, p := range box {
			q.box[a] = piece{lo: max(p.lo, limits[a].Lo), node: p.node, hi: min(p.hi, limits[a].Hi)}
			if p.length() > 0 {
				volume *= max(0, q.box[a].length())
			}
		}
		if volume > 0 {
			volume *= q.mean(0)
		}
		weights = append(weights, volume)
	})
	return weights
}

// hat is 1 at the node, and falls in a line to 0 at each end.
func (p piece) hat(x float64) float64 {
	switch {
	case x < p.node:
		return (x - p.lo) / (p.node - p.lo)
	case x > p.node:
		return (p.hi - x) / (p.hi - p.node)
	}
	return 1
}

// largestOf returns the greatest weight on as fine a grid within the limits.
func largestOf(weight Func, axes []Axis, limits []Interval) float64 {
	within := make([]Axis, len(axes))
	for a, axis := range axes {
		within[a] = Span(axis.Name, limits[a].Lo, limits[a].Hi, len(axis.Nodes))
	}
	_, hi := rangeOf(weight, within)
	return hi
}
