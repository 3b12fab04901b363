package refine

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
)

// track is what one series holds at one position. Its indices count the times of the group.
type track struct {
	row int // of the data
	// A short gap is bridged by a line. A long one takes the track out of the bins that it touches.
	short, long []gap
}

// gap is a run of missing samples, from lo up to but not including hi.
type gap struct{ lo, hi int }

// survey finds the times and the positions at which the series has samples, and the gaps between them.
func (g *group) survey(samples *mat.Dense, times []float64) {
	rows, _ := samples.Dims()
	for k, t := range times {
		for row := range rows {
			if !math.IsNaN(samples.At(row, k)) {
				g.columns = append(g.columns, k)
				g.times = append(g.times, t)
				break
			}
		}
	}
	for row := range rows {
		own := g.pick(samples, row)
		if floats.Count(math.IsNaN, own) < len(own) {
			g.tracks = append(g.tracks, newTrack(row, own, g.times))
		}
	}
}

// pick returns a copy of the samples of one row, at the times of the group.
func (g *group) pick(samples *mat.Dense, row int) []float64 {
	all := samples.RawRowView(row)
	picked := make([]float64, len(g.columns))
	for k, column := range g.columns {
		picked[k] = all[column]
	}
	return picked
}

func newTrack(row int, samples, times []float64) track {
	tr := track{row: row}
	longest := tuned.LongestBridge * math.Sqrt(number.Last(times))
	for lo := 0; lo < len(samples); lo++ {
		if !math.IsNaN(samples[lo]) {
			continue
		}
		hi := lo
		for hi < len(samples) && math.IsNaN(samples[hi]) {
			hi++
		}
		enclosed := lo > 0 && hi < len(samples)
		if enclosed && math.Sqrt(times[hi])-math.Sqrt(times[lo-1]) <= longest {
			tr.short = append(tr.short, gap{lo: lo, hi: hi})
		} else {
			tr.long = append(tr.long, gap{lo: lo, hi: hi})
		}
		lo = hi
	}
	return tr
}

// fraction says how far time k lies from the sample before the gap towards the one after it.
func (g gap) fraction(times []float64, k int) float64 {
	return (times[k] - times[g.lo-1]) / (times[g.hi] - times[g.lo-1])
}

// bridge fills the short gaps in place. What is still missing becomes 0, and is in no cell.
func (tr track) bridge(samples, times []float64) {
	for _, g := range tr.short {
		for k := g.lo; k < g.hi; k++ {
			samples[k] = samples[g.lo-1] + g.fraction(times, k)*(samples[g.hi]-samples[g.lo-1])
		}
	}
	for k, v := range samples {
		if math.IsNaN(v) {
			samples[k] = 0
		}
	}
}

// covers reports whether the bin is free of long gaps.
func (tr track) covers(bin timeBin) bool {
	return !slices.ContainsFunc(tr.long, func(g gap) bool { return g.lo < bin.hi && g.hi > bin.lo })
}

// cost returns what bridging does to the mean over a bin: the factor on its
// variance, and its relative error if the signal curves as t² does.
func (tr track) cost(bin timeBin, times []float64) (inflation, bias float64) {
	if len(tr.short) == 0 {
		return 1, 0
	}
	count := bin.hi - bin.lo
	weights := slices.Repeat([]float64{1}, count)
	var before, after float64 // the weights of the two samples beyond the bin that bridges rest on
	weightOf := func(k int) *float64 {
		switch {
		case k < bin.lo:
			return &before
		case k >= bin.hi:
			return &after
		}
		return &weights[k-bin.lo]
	}
	for _, g := range tr.short {
		for k := max(g.lo, bin.lo); k < min(g.hi, bin.hi); k++ {
			*weightOf(k) = 0
			*weightOf(g.lo - 1) += 1 - g.fraction(times, k)
			*weightOf(g.hi) += g.fraction(times, k)
			bias += (times[k] - times[g.lo-1]) * (times[g.hi] - times[k]) / (times[k] * times[k])
		}
	}
	squares := floats.Dot(weights, weights) + before*before + after*after
	return squares / float64(count), bias / float64(count)
}

// cell is one average of the data: over a bin of time, and the tracks of a lateral bin that cover it.
type cell struct {
	bin, place int // of time, and along the face
	blend      int // the index in group.members
	// inflation and bias are the means of track.cost.
	inflation, bias float64
}

// setCells makes a cell of each bin that some track covers. The first blends are the whole lateral bins.
func (g *group) setCells(lateralBins []int) {
	members := g.setPlaces(lateralBins)
	blends := slices.DeleteFunc(slices.Clone(members), func(tracks []int) bool { return len(tracks) == 0 })
	for b, bin := range g.bins {
		for place, all := range members {
			present := slices.DeleteFunc(slices.Clone(all), func(i int) bool { return !g.tracks[i].covers(bin) })
			if len(present) == 0 {
				continue
			}
			c := cell{bin: b, place: place}
			c.blend = slices.IndexFunc(blends, func(other []int) bool { return slices.Equal(other, present) })
			if c.blend < 0 {
				c.blend = len(blends)
				blends = append(blends, present)
			}
			for _, i := range present {
				inflation, bias := g.tracks[i].cost(bin, g.times)
				c.inflation += inflation
				c.bias += bias
			}
			c.inflation /= float64(len(present))
			c.bias /= float64(len(present))
			g.cells = append(g.cells, c)
		}
	}
	g.members = blends
}
