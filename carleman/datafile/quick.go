package datafile

import (
	"bytes"
	"math/bits"
	"unicode/utf8"
)

// Nearly every row of a large table brings nothing new but its samples. Those rows are read here, in one sweep
// and without being split. Any other row, and so every fault, is left untouched for chunk.row.

// role is what a column holds.
type role struct {
	kind  int
	index int // of the coordinate, the quantity or the constant
}

const (
	ignoredColumn = iota
	coordinateColumn
	sampleColumn
	constantColumn
)

func (t *table) assignRoles() {
	roles := make([]role, len(t.columns))
	for i, c := range t.byRow {
		if c.date >= 0 {
			return
		}
		roles[c.column] = role{kind: coordinateColumn, index: i}
	}
	for _, s := range t.series {
		roles[s.column] = role{kind: sampleColumn, index: s.quantity}
	}
	for i, c := range t.habits.constants {
		roles[c.column] = role{kind: constantColumn, index: i}
	}
	t.roles, t.varying = roles, len(roles)
	for roles[t.varying-1].kind == constantColumn {
		t.varying--
	}
}

// quickRows takes rows for as long as they are plain.
func (c *chunk) quickRows(t *table, lines *lineReader) {
	if t.roles == nil || lines.number < c.skipped || c.habits.numbers.mixed() {
		return
	}
	c.tail = nil
	for lines.at < len(c.text) {
		next := c.quickRow(t, lines.at)
		if next < 0 {
			c.dropPartialRow(t)
			return
		}
		lines.at = next
		lines.number++
		c.lines = append(c.lines, int32(lines.number))
	}
}

func (c *chunk) dropPartialRow(t *table) {
	for i := range c.coordinates {
		c.coordinates[i].ids = c.coordinates[i].ids[:len(c.lines)]
	}
	for i, q := range t.quantities {
		c.samples[i] = c.samples[i][:len(c.lines)*len(q.series)]
	}
}

// quickRow returns the start of the next line, or −1.
func (c *chunk) quickRow(t *table, start int) int {
	text := c.text
	if mayBeComment(text[start:]) {
		return -1
	}
	at := c.quickCells(t.roles[:t.varying], start, t.separator)
	if at < 0 || at-start >= maxLine/2 {
		return -1
	}
	if c.tail != nil && bytes.HasPrefix(text[at:], c.tail) {
		return at + len(c.tail)
	}
	end := at
	if t.varying < len(t.roles) {
		if at >= len(text) || text[at] != t.separator {
			return -1
		}
		end = c.quickCells(t.roles[t.varying:], at+1, t.separator)
	}
	if end < 0 {
		return -1
	}
	next := nextLine(text, end, t.separator)
	if next < 0 || next-start >= maxLine/2 {
		return -1
	}
	if text[next-1] == '\n' { // a \r may be half of the next row's ending
		c.tail = text[at:next]
	}
	return next
}

// quickCells reads some columns from a place on, and returns the end of the last, or −1.
func (c *chunk) quickCells(columns []role, at int, separator byte) int {
	text := c.text
	for i, column := range columns {
		if i > 0 {
			if at >= len(text) || text[at] != separator {
				return -1
			}
			at++
		}
		for at < len(text) && text[at] == ' ' {
			at++
		}
		switch column.kind {
		case sampleColumn:
			v, mark, end := parseDecimal(text, at, separator)
			if end >= 0 && end < len(text) && endsCell(text[end], separator) && c.habits.numbers.knows(mark) {
				c.samples[column.index] = append(c.samples[column.index], v)
				at = end
				continue
			}
		case coordinateColumn:
			end := c.coordinates[column.index].addGuess(text, at)
			if end >= 0 {
				at = end
				continue
			}
		}
		cell, end := plainCell(text, at, separator)
		if end < 0 || column.kind != ignoredColumn && !c.quickCell(column, cell) {
			return -1
		}
		at = end
	}
	return at
}

// endsCell reports a separator, or a control character. Any but a line ending makes the row fail later.
func endsCell(b, separator byte) bool { return b == separator || b < ' ' }

// quickCell reports whether a cell could be taken without a change of habits.
func (c *chunk) quickCell(column role, cell []byte) bool {
	numbers := c.habits.numbers
	switch column.kind {
	case constantColumn:
		return c.habits.constants[column.index].repeats(cell)
	case sampleColumn:
		v, err := numbers.read(cell)
		c.samples[column.index] = append(c.samples[column.index], v)
		return err == nil && numbers == c.habits.numbers
	}
	part, use := &c.coordinates[column.index], c.habits.clocks[column.index]
	if part.addKnown(cell) {
		return true
	}
	if use == undecided {
		return false
	}
	v, err := part.parse(cell, &use, &numbers)
	if err != nil || numbers != c.habits.numbers {
		return false
	}
	part.addNew(cell, v)
	return true
}

// plainCell returns the cell that split would, and the place after it.
// That is −1 for a cell that has quotes within it, or something to trim.
func plainCell(text []byte, at int, separator byte) (cell []byte, end int) {
	quoted := at < len(text) && text[at] == '"'
	closer := separator
	if quoted {
		closer = '"'
		at++
	}
	end = at
	for n := wordSize; n == wordSize; end += n {
		word := wordAt(text, end)
		n = bits.TrailingZeros64(firstEqual(word, closer)|firstBelow(word, ' ')) / 8
	}
	cell = text[at:end]
	trimmed := len(cell) == 0 || solid(cell[0]) && solid(cell[len(cell)-1])
	if !trimmed || len(cell) == 0 && separator == blanks {
		return nil, -1
	}
	if !quoted {
		return cell, end
	}
	if end == len(text) || text[end] != '"' {
		return nil, -1
	}
	return cell, end + 1
}

// solid reports a byte that is surely no part of a blank.
func solid(b byte) bool { return b > ' ' && b < utf8.RuneSelf }

// nextLine passes a trailing separator and the line ending. It returns −1 if something else follows.
func nextLine(text []byte, at int, separator byte) int {
	for at < len(text) && (text[at] == separator || text[at] == ' ') {
		at++
	}
	switch {
	case at+1 < len(text) && text[at] == '\r' && text[at+1] == '\n':
		return at + 2
	case at < len(text) && (text[at] == '\n' || text[at] == '\r'):
		return at + 1
	}
	return -1
}
