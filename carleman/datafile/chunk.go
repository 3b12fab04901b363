package datafile

import (
	"bytes"
	"fmt"
	"slices"
)

// habits are what the rows above tell about how to read the next. They are settled within the first few rows.
type habits struct {
	numbers   numberReader
	clocks    []clockUse // for each coordinate that comes with the row
	constants []constant
}

// clockUse says whether a coordinate holds clock times. Its first cell decides.
type clockUse int

const (
	undecided clockUse = iota
	plainNumbers
	clockTimes
)

func (h habits) clone() habits {
	return habits{numbers: h.numbers, clocks: slices.Clone(h.clocks), constants: slices.Clone(h.constants)}
}

func (h habits) equal(other habits) bool {
	return h.numbers == other.numbers && slices.Equal(h.clocks, other.clocks) &&
		slices.Equal(h.constants, other.constants)
}

// apart is the bytes between what two cores write for every row, which must not share a cache line.
const apart, sliceSize = 128, 24

// chunk is some lines of a table, and what they hold. Its storage is used again for later lines.
type chunk struct {
	text []byte

	assumed     habits // at its start
	habits      habits // at its end
	skipped     int    // the lines at its start that lie above the body
	lineCount   int
	lines       []int32 // of the rows, counted from the start of the chunk
	packedLines sequence
	coordinates []coordinatePart
	samples     [][]float64 // by quantity, row after row
	err         error       // which ended the parsing
	firstRow    int         // in the table, once it is merged

	tail []byte // the constants that end the row before, and its line ending
	_    [apart]byte
}

// parse reads the text. It changes nothing in the table, so chunks can be parsed at the same time.
func (c *chunk) parse(t *table) {
	c.assumed, c.habits = t.habits, t.habits.clone()
	c.skipped = t.linesToSkip()
	c.empty(t)
	h := t.header
	h.body = c.skipped + 1
	lines := &lineReader{text: c.text}
	shortcut := func() { c.quickRows(t, lines) }
	c.err = h.eachRow(lines, shortcut, func(cells [][]byte, line int) error { return c.row(t, cells, line) })
	c.lineCount = lines.number
	c.packedLines = pack(c.lines)
	for i := range c.coordinates {
		part := &c.coordinates[i]
		part.packed = pack(part.ids[:len(c.lines)])
	}
}

// empty drops the rows, and makes room for those of the text.
func (c *chunk) empty(t *table) {
	if c.coordinates == nil {
		c.coordinates = make([]coordinatePart, len(t.byRow), len(t.byRow)+1)
		c.samples = make([][]float64, len(t.quantities), len(t.quantities)+apart/sliceSize)
	}
	rows := 0
	if c.lines == nil {
		rows = min(countLines(c.text), len(c.text)/t.width) + 1
	}
	c.lines = slices.Grow(c.lines[:0], rows)
	for i, whole := range t.byRow {
		ids := slices.Grow(c.coordinates[i].ids[:0], rows)
		c.coordinates[i] = coordinatePart{whole: whole, separator: t.separator, known: len(whole.texts), ids: ids}
	}
	for i, q := range t.quantities {
		c.samples[i] = slices.Grow(c.samples[i][:0], rows*len(q.series))
	}
}

func countLines(text []byte) int {
	return max(bytes.Count(text, []byte{'\n'}), bytes.Count(text, []byte{'\r'}))
}

func (c *chunk) row(t *table, cells [][]byte, line int) error {
	for i := range c.coordinates {
		part := &c.coordinates[i]
		if part.whole.column >= len(cells) {
			break
		}
		if err := part.add(cells, &c.habits.clocks[i], &c.habits.numbers); err != nil {
			return fmt.Errorf("column %s: %w", part.whole.name, err)
		}
	}
	if len(cells) < t.width {
		return fmt.Errorf("column %s: the row ends before it: complete the row, or remove it", t.columns[t.width-1].label)
	}
	for i := range t.series {
		s := &t.series[i]
		v, err := c.habits.numbers.read(cells[s.column])
		if err != nil {
			return fmt.Errorf("column %s: %w", t.columns[s.column].label, err)
		}
		c.samples[s.quantity] = append(c.samples[s.quantity], v)
	}
	for i := range c.habits.constants {
		k := &c.habits.constants[i]
		if k.column >= len(cells) || k.repeats(cells[k.column]) {
			continue
		}
		if err := k.set(cells[k.column], t.job.layout, &c.habits.numbers); err != nil {
			return fmt.Errorf("column %s: %w", k.name, err)
		}
	}
	c.lines = append(c.lines, int32(line))
	return nil
}
