package refine

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// The tracks of a face are averaged over places: runs along x, or rectangles in x and y.
// Nothing here costs more than a fixed amount for each track.

// binning asks for the sensors of one series, with so many bins along each axis of the face and in time.
type binning struct {
	series measure.Series
	along  []int
	inTime int
}

// newBinning gives a series the fine bins if the detail is in it, and otherwise the coarse.
func newBinning(s measure.Series, detailed bool, halves []float64) binning {
	along, inTime := tuned.BinsAlongF, tuned.BinsInTimeF
	switch solid := len(halves) == 2; {
	case solid && detailed:
		along, inTime = tuned.SolidBinsAlong, tuned.SolidBinsInTime
	case solid:
		along, inTime = tuned.SolidCoarseAlong, tuned.SolidCoarseInTime
	case detailed:
		along, inTime = tuned.BinsAlongG, tuned.BinsInTimeG
	}
	b := binning{series: s, inTime: inTime}
	for _, half := range halves {
		b.along = append(b.along, int(float64(along)*max(0.5, min(half, 1.75))+0.01))
	}
	return b
}

// thin widens the rectangles of all series alike, if they would make too many bins.
func thin(wanted []binning) {
	total := 0
	for _, b := range wanted {
		total += b.along[0] * b.along[1] * b.inTime
	}
	share := min(1, math.Sqrt(tuned.MostSolidBins/float64(total)))
	for _, b := range wanted {
		for axis, count := range b.along {
			b.along[axis] = max(1, int(share*float64(count)))
		}
	}
}

// position returns where a track lies along a lateral axis, and the index of that among the data's positions.
func (g *group) position(track, axis int) (x float64, index int) {
	index = g.tracks[track].row
	if axis+1 < len(g.axes) {
		index /= len(g.axes[axis+1])
	}
	index %= len(g.axes[axis])
	return g.axes[axis][index], index
}

// used returns the positions along an axis at which there is a track.
func (g *group) used(axis int) []float64 {
	positions := slices.Repeat([]float64{math.NaN()}, len(g.axes[axis]))
	for track := range g.tracks {
		x, index := g.position(track, axis)
		positions[index] = x
	}
	return slices.DeleteFunc(positions, math.IsNaN)
}

// lines returns, for each x that is used, the positions of its tracks along the last lateral axis.
func (g *group) lines() (lines [][]float64) {
	current := -1
	for track := range g.tracks {
		_, index := g.position(track, 0)
		if index != current {
			lines, current = append(lines, nil), index
		}
		y, _ := g.position(track, len(g.axes)-1)
		lines[len(lines)-1] = append(lines[len(lines)-1], y)
	}
	return lines
}

// setPlaces sets centres, and returns the tracks of each place. A rectangle may have none.
func (g *group) setPlaces(counts []int) [][]int {
	places := make([]int, len(g.tracks))
	for axis, count := range counts {
		used, lo := g.used(axis), 0
		var centres, lasts []float64
		for _, hi := range runs(used, count) {
			centres = append(centres, floats.Sum(used[lo:hi])/float64(hi-lo))
			lasts = append(lasts, used[hi-1])
			lo = hi
		}
		g.centres = append(g.centres, centres)
		for track := range places {
			x, _ := g.position(track, axis)
			run, _ := slices.BinarySearch(lasts, x)
			places[track] = places[track]*len(centres) + run
		}
	}
	members := make([][]int, g.places())
	for track, place := range places {
		members[place] = append(members[place], track)
	}
	return members
}

func (g *group) places() int {
	count := 1
	for _, centres := range g.centres {
		count *= len(centres)
	}
	return count
}

// share is the weight of each track of a blend.
func (g *group) share(blend int) float64 { return 1 / float64(len(g.members[blend])) }

// indicator returns a value for every track: 1 on those given, and 0 on the others.
func (g *group) indicator(tracks ...int) []float64 {
	values := make([]float64, len(g.tracks))
	for _, track := range tracks {
		values[track] = 1
	}
	return values
}

// weights returns the weight of every track in a blend.
func (g *group) weights(blend int) []float64 {
	weights := g.indicator(g.members[blend]...)
	floats.Scale(g.share(blend), weights)
	return weights
}

// mean averages over a blend what is given for each row of the data.
func (g *group) mean(blend int, byRow []float64) (sum float64) {
	for _, track := range g.members[blend] {
		sum += byRow[g.tracks[track].row]
	}
	return sum * g.share(blend)
}

// blended averages the products of one function of each lateral axis: blend × product.
// The table of an axis is position × function.
func (g *group) blended(tables []*mat.Dense) kernel.Matrix {
	last := len(tables) - 1
	line := make([]float64, tables[last].RawMatrix().Cols) // the sum along the last axis
	outer := func(int) []float64 { return []float64{1} }
	if last > 0 {
		outer = tables[0].RawRowView
	}
	out := kernel.NewMatrix(g.blends(), len(outer(0))*len(line))
	for blend, tracks := range g.members {
		for k, track := range tracks {
			_, j := g.position(track, last)
			floats.AddScaled(line, g.share(blend), tables[last].RawRowView(j))
			i := g.tracks[track].row / len(g.axes[last])
			if k+1 < len(tracks) && g.tracks[tracks[k+1]].row/len(g.axes[last]) == i {
				continue
			}
			for m, factor := range outer(i) {
				floats.AddScaled(kernel.Row(out, blend)[m*len(line):][:len(line)], factor, line)
			}
			clear(line)
		}
	}
	return out
}
