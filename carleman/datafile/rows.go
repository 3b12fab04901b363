package datafile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
)

// eachRow visits the rows below the header, without blank rows, comments and repeats of the header.
// The cells are valid only during the visit.
func (h header) eachRow(r source, visit func(cells [][]byte, line int) error) error {
	lines := newLineReader(r)
	var cells [][]byte
	for {
		line, err := lines.next()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		number := lines.number
		if number < h.body || isComment(line) {
			continue
		}
		cells, err = split(cells[:0], line, h.separator)
		if err != nil {
			cells, err = h.splitLines(line, lines)
		}
		if err == nil && slices.ContainsFunc(cells, filled) && !h.repeated(cells) {
			err = h.checkWidth(cells)
			if err == nil {
				err = visit(cells, number)
			}
		}
		if err != nil {
			return fmt.Errorf("line %d: %w", number, err)
		}
	}
}

func filled(cell []byte) bool { return len(cell) > 0 }

// splitLines reads on to the end of a quoted cell that holds line breaks.
func (h header) splitLines(first []byte, lines *lineReader) ([][]byte, error) {
	const mostLines = 100
	row := bytes.Clone(first)
	for range mostLines {
		line, err := lines.next()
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
func (h header) repeated(cells [][]byte) bool {
	if len(cells[0]) > 0 && cells[0][0] >= '+' && cells[0][0] <= '9' { // the usual row, which starts with a number
		return false
	}
	return slices.EqualFunc(cells, h.columns, func(cell []byte, c column) bool {
		return string(cell) == c.text || len(cell) >= len(c.name) && parseColumn(string(cell)).name == c.name
	})
}

func (h header) checkWidth(cells [][]byte) error {
	if len(cells) <= len(h.columns) || !slices.ContainsFunc(cells[len(h.columns):], filled) {
		return nil
	}
	return fmt.Errorf("it has %d cells and the header %d: with decimal commas, separate the cells by semicolons",
		len(cells), len(h.columns))
}
