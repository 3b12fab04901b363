package datafile

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
)

// coordinate gathers the distinct values of one axis of a table. Each has an id, and each id a node of the grid.
type coordinate struct {
	name         string
	column, date int // −1 where there is none

	ids    map[string]int // by the text of the cell
	texts  []string
	last   int    // the id of the row before
	joined []byte // a date and a time from two cells
	clock  bool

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

// lookUp returns the text of this coordinate in a row, and its id if it has one.
func (c *coordinate) lookUp(cells [][]byte) (text []byte, id int, known bool) {
	text = cells[c.column]
	if c.date >= 0 && c.date < len(cells) && slices.Contains(text, ':') {
		c.joined = append(append(append(c.joined[:0], cells[c.date]...), ' '), text...)
		text = c.joined
	}
	// Most rows repeat the value of the row before, or take the next.
	for id := c.last; id < min(c.last+2, len(c.texts)); id++ {
		if c.texts[id] == string(text) {
			c.last = id
			return text, id, true
		}
	}
	c.last, known = c.ids[string(text)]
	return text, c.last, known
}

// learn gives an id to a text that is new. Clock times get their values once all are known.
func (c *coordinate) learn(text []byte, numbers *numberReader) (int, error) {
	if len(c.texts) == 0 {
		c.clock = c.name == "t" && isStamp(string(text))
	}
	var v float64
	var err error
	switch {
	case !c.clock:
		v, err = numbers.read(text)
	case len(text) == 0:
		v = math.NaN()
	case !isStamp(string(text)):
		err = errors.New("it is not a time like those above: correct it, or remove the row")
	}
	if math.IsNaN(v) {
		err = errors.New("the coordinate is missing: fill it in, or remove the row")
	}
	c.last = c.add(v)
	c.texts = append(c.texts, string(text))
	c.ids[c.texts[c.last]] = c.last
	return c.last, err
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
		crowds[i], widths[i] = c.merge(tuned.RoundedCoordinate * c.spacing())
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
