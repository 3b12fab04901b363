package measure

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tensor"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
)

// binAxis groups the positions along one axis.
type binAxis struct {
	nodes []float64 // where each bin stands
	sizes []int     // the number of positions in each bin
	bins  []int     // the bin of each position
}

// newBinAxis makes bins of about equally many positions, so that their noise is alike.
// The first and last are half as large, and stand on the ends, so that the box stays the same.
func newBinAxis(positions []float64) binAxis {
	last := len(positions) - 1
	spaces := float64(last)
	if len(positions) > tuned.MostPixels {
		spaces = math.Round(spaces / math.Ceil(spaces/tuned.MostBins))
	}
	length := positions[last] - positions[0]
	nearest := func(i int) float64 { return math.Round(float64(i) * spaces / float64(last)) }

	var a binAxis
	for first, end := 0, 0; first <= last; first = end {
		reach := positions[first] + tuned.WidestBin*length/spaces
		for end <= last && nearest(end) == nearest(first) && positions[end] <= reach {
			a.bins = append(a.bins, len(a.nodes))
			end++
		}
		a.nodes = append(a.nodes, stat.Mean(positions[first:end], nil))
		a.sizes = append(a.sizes, end-first)
	}
	a.nodes[0] = positions[0]
	a.nodes[len(a.nodes)-1] = positions[last]
	if len(a.nodes) < len(positions) && isEven(positions) {
		a.nodes = tensor.Span(positions[0], positions[last], len(a.nodes))
	}
	return a
}

func isEven(positions []float64) bool {
	even := tensor.Span(positions[0], number.Last(positions), len(positions))
	return floats.Distance(positions, even, math.Inf(1)) <= tuned.EvenPixels*(even[1]-even[0])
}
