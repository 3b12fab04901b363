package datafile

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// blanks, as a separator, stands for any run of spaces and tabs.
const blanks = ' '

var errQuotes = errors.New("a quoted cell does not end: close the quotes, or remove them")

// split appends the trimmed cells of a line to cells. They share its storage, where encoding/csv
// would allocate for every row. Doubled quotes within a cell stay doubled.
func split(cells [][]byte, line []byte, separator byte) ([][]byte, error) {
	if separator == blanks {
		line = bytes.TrimSpace(line)
	}
	if separator == blanks && bytes.IndexByte(line, '\t') >= 0 {
		for i, b := range line {
			if b == '\t' {
				line[i] = ' '
			}
		}
	}
	for {
		for len(line) > 0 && (line[0] == ' ' || line[0] == '\t' && separator != '\t') {
			line = line[1:]
		}
		closed := 0
		if len(line) > 0 && line[0] == '"' {
			closed = afterQuotes(line)
		}
		if closed < 0 {
			return cells, errQuotes
		}
		end := closed + bytes.IndexByte(line[closed:], separator)
		if end < closed {
			end = len(line)
		}
		cell := line[:end]
		if end > 0 && (cell[end-1] <= ' ' || cell[end-1]|cell[0] >= utf8.RuneSelf) {
			cell = bytes.TrimSpace(cell)
		}
		if closed > 0 && closed == len(cell) {
			cell = bytes.TrimSpace(cell[1 : closed-1])
		}
		cells = append(cells, cell)
		if end == len(line) {
			return cells, nil
		}
		line = line[end+1:]
	}
}

// afterQuotes returns the place after the quote that closes the one at the start, or −1.
func afterQuotes(line []byte) int {
	open := true
	for i := 1; i < len(line); i++ {
		if line[i] == '"' {
			open = !open
		}
		if !open && (i+1 == len(line) || line[i+1] != '"') {
			return i + 1
		}
	}
	return -1
}

// splitText is split for the few lines at the top of a file. A line that cannot be split has no cells.
func splitText(line string, separator byte) []string {
	cells, err := split(nil, []byte(line), separator)
	if err != nil {
		return nil
	}
	texts := make([]string, len(cells))
	for i, cell := range cells {
		texts[i] = string(cell)
	}
	return texts
}

var spreadsheetError = regexp.MustCompile(`^#(#+ *[,;\t|]|[A-Z/0]+[!?]|N/A)`)

// isComment also reports the fence around a table that was pasted from Markdown.
func isComment(line []byte) bool {
	return mayBeComment(line) && !spreadsheetError.Match(bytes.TrimLeft(line, ` "`))
}

func mayBeComment(line []byte) bool {
	for len(line) > 0 && (line[0] == ' ' || line[0] == '"') {
		line = line[1:]
	}
	return len(line) > 0 && (line[0] == '%' || line[0] == '`' || line[0] == '#')
}

var (
	missingMarks = []string{"nan", "-nan", "na", "n/a", "#n/a", "<na>", "null", "none", "missing"}
	plainNumber  = strings.NewReplacer(",", ".", "−", "-", "D", "e", "d", "e")
)

// numberReader takes decimal points or decimal commas, but not both in one
// file: then one of them would separate thousands.
type numberReader struct{ point, comma string }

// read returns NaN for a missing value.
func (n *numberReader) read(cell []byte) (float64, error) {
	v, mark, end := parseDecimal(cell, 0, 0)
	if end == len(cell) && n.knows(mark) && !n.mixed() {
		return v, nil
	}
	return n.readAny(cell)
}

// knows reports a decimal mark that has been met, or none.
func (n *numberReader) knows(mark byte) bool {
	return mark == '.' && n.point != "" || mark == 0 || mark == ',' && n.comma != ""
}

func (n *numberReader) mixed() bool { return n.point != "" && n.comma != "" }

func (n *numberReader) readAny(cell []byte) (float64, error) {
	if len(cell) == 0 {
		return math.NaN(), nil
	}
	// Before an exponent, a point can only be decimal.
	if n.point == "" && bytes.IndexByte(cell, '.') >= 0 && !bytes.ContainsAny(cell, "eEdD") {
		n.point = string(cell)
	}
	comma := bytes.IndexByte(cell, ',')
	if n.comma == "" && comma >= 0 {
		n.comma = string(cell)
	}
	var buffer [32]byte
	plain := append(buffer[:0], cell...)
	if comma >= 0 {
		plain[comma] = '.'
	}
	v, err := strconv.ParseFloat(string(plain), 64)
	if err != nil {
		if slices.Contains(missingMarks, strings.ToLower(string(cell))) {
			return math.NaN(), nil
		}
		v, err = strconv.ParseFloat(plainNumber.Replace(string(cell)), 64)
	}
	// ParseFloat also takes Go's own 1_000 and 0x1p3.
	foreign := bytes.IndexByte(cell, '_') >= 0 || bytes.IndexByte(cell, 'x') >= 0 || bytes.IndexByte(cell, 'X') >= 0
	switch {
	case n.mixed():
		return 0, fmt.Errorf("%.30q has a point and %.30q a comma: "+
			"use one decimal mark, and no separator for thousands", n.point, n.comma)
	case err != nil || math.IsInf(v, 0) || foreign:
		return 0, fmt.Errorf("%.30q is not a finite number: correct it, or leave it empty if it is missing", string(cell))
	}
	return v, nil
}

// isDatum reports a number or a time, as opposed to a name or a unit.
func isDatum(cell string) bool {
	var numbers numberReader
	v, err := numbers.read([]byte(cell))
	return err == nil && !math.IsNaN(v) || isStamp(cell)
}
