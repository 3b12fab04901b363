package datafile

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
)

const separators = ",;\t| "

// column is a cell of the header, such as "T (K) @ t=0.5".
type column struct {
	text  string // the whole cell
	label string // T
	name  string // t
	unit  string // K
	time  string // 0.5
}

var (
	atTime    = regexp.MustCompile(`^(.*?)\s*@\s*(?:t|Time)\s*=\s*(\S+)\s*(\pL*)$`)
	withUnit  = regexp.MustCompile(`^(.+?)\s*[(\[]([^(\[]*)[)\]]$|^([xyztfgpD]) ?/ ?(\pL.*|°.*)$`)
	fileUnits = regexp.MustCompile(`^% *Length unit[:,;\s]+"?([^\s",;]+)`) // COMSOL's
)

func parseColumn(cell string) column {
	cell = strings.Join(strings.Fields(strings.Trim(cell, "\ufeff'")), " ")
	c := column{text: cell, label: cell}
	timed := atTime.FindStringSubmatch(cell)
	if timed != nil {
		c.label, c.time = timed[1], timed[2]
	}
	parts := withUnit.FindStringSubmatch(c.label)
	bracket := strings.IndexAny(c.label, "([")
	switch {
	case parts != nil && (parts[4] == "" || parseUnit(parts[4]) != nil): // x/mm has a unit, and x/L is a name
		c.label, c.unit = parts[1]+parts[3], strings.TrimSpace(parts[2]+parts[4])
	case bracket > 0:
		c.label = strings.TrimSpace(c.label[:bracket])
	}
	c.name = strings.ToLower(c.label)
	return c
}

// header is the line that names the columns, with what the lines around it add.
type header struct {
	line       int
	body       int  // the first line that may hold a sample
	separator  byte // in the body
	columns    []column
	lengthUnit string
}

// parseColumns splits a header. Between blanks, a unit or a time belongs to the name before it.
func parseColumns(line string, separator byte) []column {
	var cells []string
	for _, cell := range splitText(strings.TrimLeft(line, "#%\ufeff"), separator) {
		last := len(cells) - 1
		if separator == blanks && last >= 0 && continues(cells[last], cell) {
			cells[last] += " " + cell
		} else {
			cells = append(cells, cell)
		}
	}
	columns := make([]column, len(cells))
	for i, cell := range cells {
		columns[i] = parseColumn(cell)
	}
	return columns
}

func continues(before, word string) bool {
	unclosed := strings.LastIndexAny(before, "([") > strings.LastIndexAny(before, ")]")
	return unclosed || strings.IndexAny(word, "([@=") == 0 ||
		strings.HasSuffix(before, "@") || strings.HasSuffix(before, "=")
}

// topLines returns the lines in which a header is sought.
func topLines(r source) ([]string, error) {
	const searched = 200
	lines := newLineReader(r)
	var top []string
	for size := 0; len(top) < searched && size < 2*maxLine; {
		line, err := lines.next()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return nil, err
		}
		top = append(top, asUTF8(line))
		size += len(line)
	}
	return top, nil
}

// A fit returns the names that a line lacks, if it is to be the header, and the remedy.
type fit func(columns []column) (lacking []string, remedy string)

// findHeader skips titles and comments, up to the first line that lacks no column.
func findHeader(r source, fits fit) (header, error) {
	top, err := topLines(r)
	if err != nil {
		return header{}, err
	}
	all, remedy := fits(nil)
	fewest := len(all)
	failure := fmt.Errorf("no line names the columns: add a header line, and %s", remedy)
	var fallback *header
	lengthUnit := ""
	for i, line := range top {
		stated := fileUnits.FindStringSubmatch(line)
		if stated != nil {
			lengthUnit = stated[1]
		}
		for _, separator := range []byte(separators) {
			h := header{line: i + 1, separator: separator, columns: parseColumns(line, separator), lengthUnit: lengthUnit}
			lacking, remedy := fits(h.columns)
			if len(lacking) == 0 {
				// A title such as "f and g by x z and t" has no rows of its own length below it.
				if h.findBody(top) {
					return h, nil
				}
				if fallback == nil || fallback.separator == blanks {
					fallback = &h
				}
				break
			}
			if len(lacking) < fewest {
				fewest = len(lacking)
				named := strings.Join(lacking[:min(fewest, 5)], " or ")
				failure = fmt.Errorf("line %d has no column %s: %s", h.line, named, remedy)
			}
		}
	}
	if fallback != nil {
		return *fallback, nil // reading its rows will tell what is wrong with them
	}
	return header{}, failure
}

// findBody takes a row of units, and the separator of the rows, which need not be the header's.
// It reports whether the first row fits the header.
func (h *header) findBody(top []string) bool {
	const mostCaptions = 2 // loggers write the unit, and then how the channel was sampled
	h.body = h.line + 1
	captions := 0
	for i := h.line; i < len(top); i++ {
		if strings.Trim(top[i], separators+`"-=`) == "" {
			h.body = i + 2
			continue
		}
		if isComment([]byte(top[i])) {
			continue
		}
		cells := splitText(top[i], h.separator)
		if h.separator == blanks && len(cells) == len(h.columns)+1 {
			h.partDate(cells)
		}
		if len(cells) == 1 {
			cells = h.otherSeparator(top[i], cells)
		}
		datum := func(cell string) bool { return cell != "1" && isDatum(cell) } // 1 is also a unit
		if slices.ContainsFunc(cells, datum) {
			return h.separator != blanks || len(cells) == len(h.columns)
		}
		if captions == mostCaptions || len(cells) < 2 || h.separator == blanks && len(cells) != len(h.columns) ||
			!slices.ContainsFunc(cells, func(cell string) bool { return !isDatum(cell) }) {
			break
		}
		if captions == 0 {
			h.takeUnits(cells)
		}
		captions++
		h.body = i + 2
	}
	return h.separator != blanks
}

func (h *header) otherSeparator(line string, cells []string) []string {
	for _, separator := range []byte(";\t,| ") {
		other := splitText(line, separator)
		if len(other) == len(h.columns) {
			h.separator = separator
			return other
		}
	}
	return cells
}

// partDate adds a column for the date, where a blank parts it from the time and the header names both as one.
func (h *header) partDate(cells []string) {
	for i := range h.columns {
		if strings.Contains(cells[i+1], ":") && isStamp(cells[i]+" "+cells[i+1]) {
			h.columns = slices.Insert(h.columns, i, parseColumn("date"))
			return
		}
	}
}

func (h *header) takeUnits(cells []string) {
	for i, cell := range cells[:min(len(cells), len(h.columns))] {
		c := &h.columns[i]
		if cell != "-" && cell != c.text {
			c.unit = cmp.Or(c.unit, strings.Trim(cell, "()[] "))
		}
	}
}

// find returns the place of the first column of a name, or −1.
func find(columns []column, name string) int {
	return slices.IndexFunc(columns, func(c column) bool { return c.name == name })
}

func absent(columns []column, names []string) []string {
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool { return find(columns, name) >= 0 })
}
