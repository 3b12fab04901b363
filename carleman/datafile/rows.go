package datafile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
)

// lineError is a fault in a row.
type lineError struct {
	line int
	err  error
}

func (e *lineError) Error() string { return fmt.Sprintf("line %d: %v", e.line, e.err) }
func (e *lineError) Unwrap() error { return e.err }

// openQuotes is errQuotes at the end of the text, where a further chunk may close them.
type openQuotes struct {
	start int // of the row, in the text
}

func (*openQuotes) Error() string { return errQuotes.Error() }

// eachRow visits the rows from line h.body on, without blank rows, comments and repeats of the header.
// The cells are valid only during the visit. Before each line, shortcut may take lines for itself.
func (h *header) eachRow(lines *lineReader, shortcut func(), visit func(cells [][]byte, line int) error) error {
	var cells [][]byte
	for {
		shortcut()
		start := lines.at
		line, err := lines.next()
		if err != nil {
			if errors.Is(err, io.EOF) {
				return nil
			}
			return err
		}
		number := lines.number
		if number < h.body || isComment(line) {
			continue
		}
		cells, err = split(slices.Grow(cells[:0], len(h.columns)), line, h.separator)
		if err != nil {
			cells, err = h.splitLines(line, start, lines)
		}
		if err == nil && slices.ContainsFunc(cells, filled) && !h.repeated(cells) {
			err = h.checkWidth(cells)
			if err == nil {
				err = visit(cells, number)
			}
		}
		if err != nil {
			return &lineError{line: number, err: err}
		}
	}
}

func filled(cell []byte) bool { return len(cell) > 0 }

// splitLines reads on to the end of a quoted cell that holds line breaks.
func (h *header) splitLines(first []byte, start int, lines *lineReader) ([][]byte, error) {
	const mostLines = 100
	row := bytes.Clone(first)
	for range mostLines {
		line, err := lines.next()
		if errors.Is(err, io.EOF) && len(row) <= maxLine {
			return nil, &openQuotes{start: start}
		}
		if err != nil || len(row) > maxLine {
			break
		}
		row = append(append(row, '\n'), line...)
		cells, err := split(nil, row, h.separator)
		if err == nil {
			return cells, nil
		}
	}
	return nil, errQuotes
}

// repeated reports the header again, as where files were joined.
func (h *header) repeated(cells [][]byte) bool {
	for i, cell := range cells[:min(len(cells), len(h.columns))] {
		if startsAsNumber(cell) && (i == 0 || !startsAsNumber(h.columns[i].text)) { // the usual row
			return false
		}
	}
	return slices.EqualFunc(cells, h.columns, func(cell []byte, c column) bool {
		return string(cell) == c.text || len(cell) >= len(c.name) && parseColumn(string(cell)).name == c.name
	})
}

func startsAsNumber[T string | []byte](cell T) bool {
	return len(cell) > 0 && cell[0] >= '+' && cell[0] <= '9'
}

func (h *header) checkWidth(cells [][]byte) error {
	if len(cells) <= len(h.columns) || !slices.ContainsFunc(cells[len(h.columns):], filled) {
		return nil
	}
	return fmt.Errorf("it has %d cells and the header %d: with decimal commas, separate the cells by semicolons",
		len(cells), len(h.columns))
}
