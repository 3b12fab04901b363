package datafile

import (
	"fmt"
	"slices"
	"strings"

	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
)

// table reads a file once. It keeps the samples in the order of the file, and the coordinates of the rows
// in blocks, which take little room. Once the grid is known, it puts the samples in their places.
type table struct {
	header
	job        *reading
	axes       map[string]*coordinate
	byRow      []*coordinate // those that come with the row
	series     []series
	quantities []*quantity
	width      int    // the cells that a row must have
	roles      []role // by column; nil if a coordinate spans two
	varying    int    // the columns before the constants that end a row
	found      arrays

	habits    habits // of the rows so far
	linesRead int
	rows      int
	blocks    []block
}

func readTable(job *reading, r source) (arrays, error) {
	t, err := newTable(job, r)
	if err != nil {
		return nil, err
	}
	return t.read(r)
}

// newTable finds the header, and the role of each column.
func newTable(job *reading, r source) (*table, error) {
	h, err := findHeader(r, job.fit)
	if err != nil {
		return nil, err
	}
	t := &table{header: h, job: job, axes: map[string]*coordinate{}, found: arrays{}}
	if err := t.assign(); err != nil {
		return nil, err
	}
	for _, name := range job.axes {
		c := t.axes[name]
		if c != nil && c.column >= 0 {
			t.byRow = append(t.byRow, c)
			t.width = max(t.width, c.column+1)
		}
	}
	t.habits.clocks = make([]clockUse, len(t.byRow))
	slices.SortFunc(t.series, func(a, b series) int { return a.column - b.column })
	for i := range t.series {
		t.width = max(t.width, t.series[i].column+1)
		t.addToQuantity(&t.series[i])
	}
	t.assignRoles()
	return t, nil
}

func (t *table) read(r source) (arrays, error) {
	if err := t.scan(r); err != nil {
		return nil, err
	}
	size, err := t.layOut()
	if err != nil {
		return nil, err
	}
	if err := t.arrange(size); err != nil {
		return nil, err
	}
	for _, q := range t.quantities {
		t.found[q.name] = q.array
	}
	for _, c := range t.habits.constants {
		if c.last != "" {
			t.found[c.name] = c.asArray()
		}
	}
	return t.found, nil
}

func (t *table) axis(name string) *coordinate {
	if t.axes[name] == nil {
		t.axes[name] = &coordinate{name: name, column: -1, date: -1}
	}
	return t.axes[name]
}

func (t *table) addToQuantity(s *series) {
	s.quantity = slices.IndexFunc(t.quantities, func(q *quantity) bool { return q.name == s.name })
	if s.quantity < 0 {
		s.quantity = len(t.quantities)
		t.quantities = append(t.quantities, &quantity{array: array{name: s.name}})
	}
	q := t.quantities[s.quantity]
	q.series = append(q.series, s)
}

// grid returns the axes of the arrays.
func (t *table) grid() ([]*coordinate, error) {
	var axes []*coordinate
	for i, c := range t.byRow {
		c.clock = t.habits.clocks[i] == clockTimes
	}
	for _, s := range t.series {
		for name, id := range s.ids {
			t.axes[name].samples[id] += t.rows
		}
	}
	for _, name := range t.job.axes {
		c := t.axes[name]
		if c == nil {
			continue
		}
		if c.clock {
			times, err := t.job.readClock(c.texts)
			if err != nil {
				return nil, err
			}
			c.values = times
		}
		if name == "y" && c.span() <= tuned.UnseenRounding*t.axes["x"].span() {
			c.nodeOf = make([]int, len(c.values)) // a plane, which needs no axis
			continue
		}
		if name == "z" && c.span() <= tuned.UnseenRounding*t.axes["x"].span() {
			c.values = slices.Repeat(c.values[:1], len(c.values)) // one face, however it was rounded
		}
		axes = append(axes, c)
	}
	t.countSamples()
	t.job.mergeRounded(axes, len(t.quantities))
	return axes, nil
}

// countSamples counts the samples of each value of the rows' coordinates, where some are close enough to be merged.
func (t *table) countSamples() {
	var ids []int32
	for k, c := range t.byRow {
		if !c.hasCloseValues() {
			continue
		}
		for _, b := range t.blocks {
			ids = slices.Grow(ids[:0], b.rows)[:b.rows]
			b.ids[k].unpack(ids)
			for _, id := range ids {
				c.samples[id] += len(t.series)
			}
		}
	}
}

// layOut finds the shape of the arrays and the strides of their axes, and returns their size.
func (t *table) layOut() (int, error) {
	if t.rows == 0 {
		return 0, fmt.Errorf("no rows follow the header on line %d: add one row for each sample", t.line)
	}
	axes, err := t.grid()
	if err != nil {
		return 0, err
	}
	var shape []int
	var counts []string
	for _, c := range axes {
		t.found[c.name] = vector(c.name, c.nodes)
		shape = append(shape, len(c.nodes))
		counts = append(counts, fmt.Sprintf("%d of %s", len(c.nodes), c.name))
	}
	if float64(t.rows)*float64(len(t.series)) < tuned.SparsestTable*gridSize(axes)*float64(len(t.quantities)) {
		return 0, fmt.Errorf("%d rows fill too little of the grid of their values (%s): "+
			"use the same times for all sensors, and put the sensors on a grid", t.rows, strings.Join(counts, ", "))
	}
	if _, err := count(shape); err != nil {
		return 0, err
	}
	size := 1
	for _, c := range slices.Backward(axes) {
		c.stride = size
		size *= len(c.nodes)
	}
	for _, q := range t.quantities {
		q.shape = shape
	}
	for i := range t.series {
		s := &t.series[i]
		for name, id := range s.ids {
			s.offset += t.axes[name].stride * t.axes[name].nodeOf[id]
		}
	}
	return size, t.checkSeries()
}

// checkSeries refuses two columns for one place.
func (t *table) checkSeries() error {
	type place struct {
		name   string
		offset int
	}
	columns := map[place]int{}
	for _, s := range t.series {
		at := place{name: s.name, offset: s.offset}
		other, twice := columns[at]
		if twice {
			return fmt.Errorf("the columns %.40q and %.40q both give %s at one place and time: "+
				"remove one, or average them",
				t.columns[other].text, t.columns[s.column].text, s.name)
		}
		columns[at] = s.column
	}
	return nil
}
