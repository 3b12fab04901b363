package datafile

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
)

// table reads a file twice: first to find the grid, then to put each sample in its place.
// So nothing is kept for a row, and the arrays are all the memory that it needs.
type table struct {
	header
	job       *reading
	axes      map[string]*coordinate
	byRow     []*coordinate // those that come with the row
	series    []series
	constants []constant
	numbers   numberReader
	rows      int
	width     int // the cells that a row must have
	found     arrays
}

// constant is a column that is the same in every row.
type constant struct {
	array
	column   int
	last     string // the text of the row before
	optional bool   // if it varies, it is something else
}

func readTable(job *reading, r source) (arrays, error) {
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
	for _, s := range t.series {
		t.width = max(t.width, s.column+1)
	}
	if err := t.eachRow(r, t.survey); err != nil {
		return nil, err
	}
	if err := t.allocate(); err != nil {
		return nil, err
	}
	err = t.eachRow(r, t.fill)
	twice, ok := errors.AsType[*duplicate](err)
	if ok {
		return nil, t.explain(r, twice)
	}
	for _, c := range t.constants {
		if c.last != "" {
			t.found[c.name] = c.array
		}
	}
	return t.found, err
}

func (t *table) axis(name string) *coordinate {
	if t.axes[name] == nil {
		t.axes[name] = &coordinate{name: name, column: -1, date: -1, ids: map[string]int{}}
	}
	return t.axes[name]
}

// survey is the first pass over a row.
func (t *table) survey(cells [][]byte, _ int) error {
	const bytesAValue = 160 // its text, its entry in a map, and the lists by id
	if t.rows == MaxRows {
		return fmt.Errorf("the table is over the limit of %d rows: keep fewer samples, or use .npz", MaxRows)
	}
	t.rows++
	for _, c := range t.byRow {
		if c.column >= len(cells) {
			break
		}
		text, id, known := c.lookUp(cells)
		if !known {
			var err error
			id, err = c.learn(text, &t.numbers)
			if err != nil {
				return fmt.Errorf("column %s: %w", c.name, err)
			}
			if err := t.job.reserve(bytesAValue + len(text)); err != nil {
				return err
			}
		}
		c.samples[id] += len(t.series)
	}
	if len(cells) < t.width {
		return fmt.Errorf("column %s: the row ends before it: complete the row, or remove it", t.columns[t.width-1].label)
	}
	return nil
}

// grid returns the axes of the arrays.
func (t *table) grid() ([]*coordinate, error) {
	var axes []*coordinate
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
	t.job.mergeRounded(axes, t.quantities())
	return axes, nil
}

// quantities counts the arrays that the table fills.
func (t *table) quantities() int {
	names := map[string]bool{}
	for _, s := range t.series {
		names[s.name] = true
	}
	return len(names)
}

// allocate makes the arrays. Places that no row fills stay NaN.
func (t *table) allocate() error {
	if t.rows == 0 {
		return fmt.Errorf("no rows follow the header on line %d: add one row for each sample", t.line)
	}
	axes, err := t.grid()
	if err != nil {
		return err
	}
	var shape []int
	var counts []string
	for _, c := range axes {
		t.found[c.name] = vector(c.name, c.nodes)
		shape = append(shape, len(c.nodes))
		counts = append(counts, fmt.Sprintf("%d of %s", len(c.nodes), c.name))
	}
	if float64(t.rows)*float64(len(t.series)) < tuned.SparsestTable*gridSize(axes)*float64(t.quantities()) {
		return fmt.Errorf("%d rows fill too little of the grid of their values (%s): "+
			"use the same times for all sensors, and put the sensors on a grid", t.rows, strings.Join(counts, ", "))
	}
	if _, err := count(shape); err != nil {
		return err
	}
	size := 1
	for _, c := range slices.Backward(axes) {
		c.stride = size
		size *= len(c.nodes)
	}
	if err := t.job.reserve(t.quantities() * (8*size + size/8)); err != nil {
		return err
	}
	taken := map[string][]uint64{}
	for i := range t.series {
		s := &t.series[i]
		if taken[s.name] == nil {
			taken[s.name] = make([]uint64, size/64+1)
			t.found[s.name] = array{name: s.name, shape: shape, values: slices.Repeat([]float64{math.NaN()}, size)}
		}
		s.values, s.taken = t.found[s.name].values, taken[s.name]
		for name, id := range s.ids {
			s.offset += t.axes[name].stride * t.axes[name].nodeOf[id]
		}
	}
	return t.checkSeries()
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

var errChanged = errors.New("the file changed while it was read: read a copy of it")

// place returns what the coordinates of a row add to a place in the arrays.
func (t *table) place(cells [][]byte) (int, error) {
	if len(cells) < t.width {
		return 0, errChanged
	}
	place := 0
	for _, c := range t.byRow {
		_, id, known := c.lookUp(cells)
		if !known {
			return 0, errChanged
		}
		place += c.stride * c.nodeOf[id]
	}
	return place, nil
}

// fill is the second pass over a row.
func (t *table) fill(cells [][]byte, line int) error {
	place, err := t.place(cells)
	if err != nil {
		return err
	}
	for i := range t.series {
		s := &t.series[i]
		at := place + s.offset
		if s.taken[at/64]>>(at%64)&1 == 1 {
			return &duplicate{line: line, place: place}
		}
		s.taken[at/64] |= 1 << (at % 64)
		s.values[at], err = t.numbers.read(cells[s.column])
		if err != nil {
			return fmt.Errorf("column %s: %w", t.columns[s.column].label, err)
		}
	}
	for i := range t.constants {
		c := &t.constants[i]
		if c.column >= len(cells) || len(cells[c.column]) == 0 || string(cells[c.column]) == c.last {
			continue
		}
		err := t.setConstant(c, cells[c.column])
		if err != nil && !c.optional {
			return fmt.Errorf("column %s: %w", c.name, err)
		}
		if err != nil {
			c.unusable = "not one number"
		}
	}
	return nil
}

func (t *table) setConstant(c *constant, cell []byte) error {
	c.last = string(cell)
	if slices.Contains(t.job.texts, c.name) {
		return c.setText(strings.ReplaceAll(strings.TrimPrefix(c.last, "'"), `""`, `"`))
	}
	v, err := t.numbers.read(cell)
	if err == nil && c.values != nil && c.values[0] != v {
		return fmt.Errorf("%g differs from the %g above: a table holds one value of it; use .npz or .mat for more",
			v, c.values[0])
	}
	c.values = []float64{v}
	return err
}

// setText passes over numbers: a column of them that is named lower or upper is no condition.
func (c *constant) setText(text string) error {
	if isDatum(text) && slices.Contains(dataLayout.texts, c.name) {
		return nil
	}
	if c.text != "" && !strings.EqualFold(strings.TrimSpace(c.text), strings.TrimSpace(text)) {
		return fmt.Errorf("%.40q differs from the %.40q above: write the same in every row", text, c.text)
	}
	c.text = text
	return nil
}

// duplicate is a row whose place was taken.
type duplicate struct{ line, place int }

func (d *duplicate) Error() string { return "its coordinates are not unique" }

// explain reads the file again, to find the row that took the place.
func (t *table) explain(r source, twice *duplicate) error {
	first := 0
	_ = t.eachRow(r, func(cells [][]byte, line int) error { // the error only ends the search
		place, err := t.place(cells)
		if err == nil && place == twice.place {
			first = line
			return twice
		}
		return err
	})
	remedy := "remove one, or average them"
	if t.job.clock != nil {
		remedy += "; clock times need their date after a day, and enough digits to differ"
	}
	return fmt.Errorf("line %d duplicates the coordinates of line %d: %s", twice.line, first, remedy)
}
