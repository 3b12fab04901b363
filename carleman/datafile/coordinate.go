package datafile

import (
	"cmp"
	"slices"

	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
)

// coordinate gathers the distinct values of one axis of a table. Each has an id, and each id a node of the grid.
type coordinate struct {
	name         string
	column, date int // −1 where there is none

	dictionary // of the cells of a column
	clock      bool

	values  []float64 // by id
	samples []int     // how many have this value
	nodeOf  []int
	nodes   []float64
	stride  int // of the axis in the arrays
}

func (c *coordinate) add(v float64) int {
	c.values = append(c.values, v)
	c.samples = append(c.samples, 0)
	return len(c.values) - 1
}

// adopt gives ids to the texts that were new to a chunk, in the order of the file.
func (c *coordinate) adopt(part *coordinatePart) blockIDs {
	ids := blockIDs{sequence: part.packed, known: int32(part.known), fresh: make([]int32, len(part.values))}
	for i, text := range part.fresh.texts {
		cell := []byte(text)
		id, known := c.find(spell(cell), cell)
		if !known {
			id = c.add(part.values[i])
			c.enter(cell, part.separator)
		}
		ids.fresh[i] = int32(id)
	}
	return ids
}

func (c *coordinate) span() float64 { return slices.Max(c.values) - slices.Min(c.values) }

// spacing returns the typical distance between nodes: half of the span lies in gaps at least as wide.
func (c *coordinate) spacing() float64 {
	gaps := slices.Sorted(slices.Values(c.values))
	for i := len(gaps) - 1; i > 0; i-- {
		gaps[i] -= gaps[i-1]
	}
	gaps[0] = 0
	slices.Sort(gaps)
	left := c.span() / 2
	for _, gap := range gaps {
		left -= gap
		if left <= 0 {
			return gap
		}
	}
	return 0
}

// slack is the distance within which two values may be one.
func (c *coordinate) slack() float64 { return tuned.RoundedCoordinate * c.spacing() }

func (c *coordinate) hasCloseValues() bool {
	sorted, slack := slices.Sorted(slices.Values(c.values)), c.slack()
	for i := 1; i < len(sorted); i++ {
		if sorted[i] > sorted[i-1] && sorted[i]-sorted[i-1] <= slack {
			return true
		}
	}
	return false
}

// merge makes one node of values within slack of each other, at the value that comes first in the
// file. It returns the most samples that a node of several values has, and the widest such node.
func (c *coordinate) merge(slack float64) (crowd int, width float64) {
	order := make([]int, len(c.values))
	for id := range order {
		order[id] = id
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(c.values[a], c.values[b]) })
	c.nodes, c.nodeOf = nil, make([]int, len(order))
	for len(order) > 0 {
		n, samples := 0, 0
		for n < len(order) && (n == 0 || c.values[order[n]]-c.values[order[0]] <= slack) {
			c.nodeOf[order[n]] = len(c.nodes)
			samples += c.samples[order[n]]
			n++
		}
		apart := c.values[order[n-1]] - c.values[order[0]]
		if apart > 0 {
			crowd, width = max(crowd, samples), max(width, apart)
		}
		c.nodes = append(c.nodes, c.values[slices.Min(order[:n])])
		order = order[n:]
	}
	return crowd, width
}

// mergeRounded finds the nodes of each axis. Close values are one node that was rounded in two ways,
// unless they have more samples than one node can hold, as the first of geometrically spaced times do.
func (job *reading) mergeRounded(axes []*coordinate, quantities int) {
	crowds, widths := make([]int, len(axes)), make([]float64, len(axes))
	for i, c := range axes {
		crowds[i], widths[i] = c.merge(c.slack())
	}
	for i, c := range slices.Backward(axes) {
		room := float64(quantities) * gridSize(axes) / float64(len(c.nodes))
		switch {
		case float64(crowds[i]) > room:
			c.merge(tuned.SameCoordinate * c.span())
		case widths[i] > tuned.UnseenRounding*c.span():
			job.note(MergedCoordinates, "values of %s up to %.2g apart were taken for one, "+
				"as rounded in different ways: write each %[1]s alike wherever it occurs", c.name, widths[i])
		}
	}
}

func gridSize(axes []*coordinate) float64 {
	size := 1.0
	for _, c := range axes {
		size *= float64(len(c.nodes))
	}
	return size
}
