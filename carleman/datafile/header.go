package datafile

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

// layout names the arrays to read, and says what they mean as columns of a long-form table.
type layout struct {
	axes      []string // in the order of the arrays' axes
	values    []string
	constants []string // numbers that are the same in every row
	texts     []string // likewise
}

func (l layout) required() []string {
	return slices.DeleteFunc(slices.Concat(l.axes, l.values), func(name string) bool { return name == "y" || name == "sd" })
}

// header is the line that names the columns.
type header struct {
	line      int
	separator rune
	names     []string
	units     map[string]string
}

func newCSVReader(r io.Reader, separator rune) *csv.Reader {
	reader := csv.NewReader(r)
	reader.Comma, reader.FieldsPerRecord, reader.ReuseRecord = separator, -1, true
	reader.TrimLeadingSpace = separator != '\t'
	return reader
}

// columnName reads "X (mm)" as x in mm.
func columnName(cell string) (name, unit string) {
	if i := strings.IndexAny(cell, "(["); i > 0 {
		cell, unit = cell[:i], strings.Trim(cell[i:], "()[] ")
	}
	return strings.ToLower(strings.TrimSpace(strings.Trim(cell, " \ufeff"))), unit
}

// findHeader skips titles and comments, up to the first line that has every required column.
func findHeader(lines *lineReader, l layout) (header, error) {
	const searched = 200
	required := l.required()
	nearest, lacking := 0, required
	for number := 1; number <= searched; number++ {
		line, err := lines.next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return header{}, err
		}
		for _, separator := range ",;\t| " {
			h := header{line: number, separator: separator, units: map[string]string{}}
			cells, _ := newCSVReader(strings.NewReader(strings.TrimLeft(line, "#%")), separator).Read()
			for _, cell := range cells {
				name, unit := columnName(cell)
				h.names, h.units[name] = append(h.names, name), unit
			}
			absent := slices.DeleteFunc(slices.Clone(required), func(name string) bool { return slices.Contains(h.names, name) })
			// A title such as "f and g by x z and t" is no header.
			if len(absent) == 0 && (separator != ' ' || !slices.ContainsFunc(h.names, func(name string) bool { return name != "" && !l.knows(name) })) {
				return h, h.check(l)
			}
			if len(absent) > 0 && len(absent) < len(lacking) {
				nearest, lacking = number, absent
			}
		}
	}
	want := strings.Join(required, ", ")
	if nearest > 0 {
		return header{}, fmt.Errorf("line %d has no column %s: name the columns %s", nearest, strings.Join(lacking, " or "), want)
	}
	return header{}, fmt.Errorf("no line names the columns: add a header line with %s", want)
}

func (l layout) knows(name string) bool {
	return slices.Contains(slices.Concat(l.axes, l.values, l.constants, l.texts), name)
}

func (h header) check(l layout) error {
	for i, name := range h.names {
		if l.knows(name) && slices.Index(h.names, name) < i {
			return fmt.Errorf("line %d names the column %s twice: keep one", h.line, name)
		}
	}
	for _, name := range []string{"x", "y"} {
		if own, z := h.units[name], h.units["z"]; own != "" && z != "" && own != z {
			return fmt.Errorf("line %d gives %s in %.20q and z in %.20q: convert them to one unit", h.line, name, own, z)
		}
	}
	return nil
}
