package tune

import (
	"math"
	"sort"

	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// usefulHorizon returns the last time to use: the end of a dimensionless window, or earlier if u grows fast.
func usefulHorizon(d *measure.Data, g measure.Geometry, window float64) float64 {
	units := g.Units()
	hasGrown := func(k int) bool { return meanOfF(d, k)/(measure.MeanInitial*units.U) > tuned.MostGrowth }
	count := sort.Search(g.TimesUpTo(window*units.Time), hasGrown)
	count = max(count, tuned.LeastWindowSamples, g.TimesUpTo(tuned.ShortestWindow*units.Time))
	return g.T[min(count, len(g.T))-1]
}

// meanOfF returns the mean of f over the faces at time k. It is NaN if there is no sample.
func meanOfF(d *measure.Data, k int) float64 {
	var sum, count float64
	for _, f := range d.F {
		if f == nil {
			continue
		}
		for row := range f.RawMatrix().Rows {
			if number.Finite(f.At(row, k)) {
				sum += f.At(row, k)
				count++
			}
		}
	}
	return sum / count
}

// largestSizes returns the most functions that are worth trying, and that the samples determine well.
func largestSizes(d *measure.Data, g measure.Geometry, horizon float64) []int {
	var sizes []int
	for _, axis := range g.Lateral() {
		most := tuned.ScanSize
		if g.Dim() == 2 {
			// The scan runs from the floor, for a narrow face, through ScanSize for the paper's.
			widths := axis.Length() / (g.Z[measure.Upper] - g.Z[measure.Lower])
			most = int(min(tuned.ScanWidest, tuned.LeastFunctions+(tuned.ScanSize-tuned.LeastFunctions)*widths) + 0.01)
		}
		sizes = append(sizes, stableSize(axis.Nodes, axis.Nodes[0], most))
	}
	inTime := tuned.ScanSize
	for _, s := range measure.AllSeries() {
		if d.Samples(s) != nil {
			inTime = stableSize(timesOf(d, s, g.TimesUpTo(horizon)), 0, inTime)
		}
	}
	return append(sizes, inTime)
}

// timesOf returns those of the first count times at which a series was read.
func timesOf(d *measure.Data, s measure.Series, count int) []float64 {
	var times []float64
	for _, k := range d.Instants(s) {
		if k < count {
			times = append(times, d.T[k])
		}
	}
	return times
}

// stableSize bounds the degree by the widest gap, measured in the angle in which polynomials oscillate evenly.
func stableSize(nodes []float64, origin float64, most int) int {
	widest := 0.0
	before := math.Pi
	for _, x := range nodes {
		angle := math.Acos(min(1, 2*(x-origin)/(number.Last(nodes)-origin)-1))
		widest = max(widest, before-angle)
		before = angle
	}
	return max(2, min(most, len(nodes)-1, int(tuned.DegreeByGap*math.Pi/widest)))
}
