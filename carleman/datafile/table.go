package datafile

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"sort"
	"strconv"
	"strings"
)

// table is a long-form file as it was read: one entry for each row.
type table struct {
	layout
	header
	lines   []int32
	columns map[string][]float64
	fixed   arrays
	numbers numberReader
}

func readTable(r source, l layout) (arrays, error) {
	lines := newLineReader(decodeText(r))
	h, err := findHeader(lines, l)
	if err != nil {
		return nil, err
	}
	t := &table{layout: l, header: h, columns: map[string][]float64{}, fixed: arrays{}}
	reader := newCSVReader(lines, h.separator)
	for {
		cells, err := reader.Read()
		if err == io.EOF {
			return t.onGrid()
		}
		if broken, ok := errors.AsType[*csv.ParseError](err); ok {
			return nil, fmt.Errorf("line %d: %w: close the quotes, or remove them", h.line+broken.StartLine, broken.Err)
		} else if err != nil {
			return nil, err
		}
		line, _ := reader.FieldPos(0)
		if err := t.addRow(cells, h.line+line); err != nil {
			return nil, fmt.Errorf("line %d: %w", h.line+line, err)
		}
	}
}

var spreadsheetError = regexp.MustCompile(`^#(#+|[A-Z/0]+[!?]|N/A)$`)

// skipped reports a blank row, a comment, or the header again.
func (t *table) skipped(cells []string) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool { return cell != "" }) ||
		strings.HasPrefix(cells[0], "#") && !spreadsheetError.MatchString(cells[0]) ||
		slices.EqualFunc(cells, t.names, func(cell, name string) bool { own, _ := columnName(cell); return own == name })
}

func (t *table) addRow(cells []string, line int) error {
	for i := range cells {
		cells[i] = strings.TrimSpace(cells[i])
	}
	if t.skipped(cells) {
		return nil
	}
	if len(t.lines) == MaxRows {
		return fmt.Errorf("the table is over the limit of %d rows: keep fewer samples, or use .npz", MaxRows)
	}
	if slices.ContainsFunc(cells[min(len(cells), len(t.names)):], func(cell string) bool { return cell != "" }) {
		return fmt.Errorf("it has %d cells and the header %d: with decimal commas, separate the cells by semicolons", len(cells), len(t.names))
	}
	t.lines = append(t.lines, int32(line))
	for i, name := range t.names {
		var err error
		switch sample := slices.Contains(t.axes, name) || slices.Contains(t.values, name); {
		case sample && i >= len(cells):
			err = errors.New("the row ends before it: complete the row, or remove it")
		case sample:
			err = t.addSample(name, cells[i])
		case i < len(cells) && cells[i] != "":
			err = t.addFixed(name, cells[i])
		}
		if err != nil {
			return fmt.Errorf("column %s: %w", name, err)
		}
	}
	return nil
}

func (t *table) addSample(name, cell string) error {
	v, err := t.numbers.read(cell)
	if math.IsNaN(v) && slices.Contains(t.axes, name) {
		return errors.New("the coordinate is missing: fill it in, or remove the row")
	}
	t.columns[name] = append(t.columns[name], v)
	return err
}

func (t *table) addFixed(name, cell string) error {
	if slices.Contains(t.texts, name) {
		t.fixed[name] = array{name: name, text: strings.TrimPrefix(cell, "'")}
	}
	if !slices.Contains(t.constants, name) {
		return nil
	}
	v, err := t.numbers.read(cell)
	if earlier, ok := t.fixed[name]; !ok {
		t.fixed[name] = scalar(name, v)
	} else if err == nil && earlier.values[0] != v {
		return fmt.Errorf("%g differs from the %g above: a table holds one value of it; use .npz or .mat for more", v, earlier.values[0])
	}
	return err
}

// distinct returns the sorted values of a coordinate. Values that differ only
// by rounding, such as 0.3 and 0.30000000000000004, count as one.
func distinct(values []float64) []float64 {
	sorted := slices.Sorted(slices.Values(values))
	slack := 1e-12 * (sorted[len(sorted)-1] - sorted[0])
	return slices.Clone(slices.CompactFunc(sorted, func(a, b float64) bool { return math.Abs(a-b) <= slack }))
}

// onGrid puts each row in its place on the grid of the coordinates. Places with no row are NaN.
func (t *table) onGrid() (arrays, error) {
	if len(t.lines) == 0 {
		return nil, fmt.Errorf("no rows follow the header on line %d: add one row for each sample", t.line)
	}
	found, places, size := t.fixed, make([]int, len(t.lines)), 1.0
	var shape []int
	var counts []string
	for _, name := range t.axes {
		if t.columns[name] == nil {
			continue
		}
		nodes := distinct(t.columns[name])
		if name == "y" && len(nodes) == 1 {
			continue
		}
		found[name], shape, size = vector(name, nodes), append(shape, len(nodes)), size*float64(len(nodes))
		counts = append(counts, fmt.Sprintf("%d of %s", len(nodes), name))
		for row, v := range t.columns[name] {
			places[row] = places[row]*len(nodes) + sort.Search(len(nodes), func(i int) bool { return nodes[i] > v }) - 1
		}
	}
	if size > 2*float64(len(t.lines)) {
		return nil, fmt.Errorf("%d rows fill less than half of the grid of their values (%s): use the same positions and times throughout, on both faces",
			len(t.lines), strings.Join(counts, ", "))
	}
	filledBy := make([]int32, int(size))
	for row, place := range places {
		if filledBy[place] != 0 {
			return nil, fmt.Errorf("line %d duplicates the coordinates of line %d: remove one, or average them", t.lines[row], filledBy[place])
		}
		filledBy[place] = t.lines[row]
	}
	for _, name := range t.values {
		if t.columns[name] != nil {
			a := array{name: name, shape: shape, values: slices.Repeat([]float64{math.NaN()}, int(size))}
			for row, place := range places {
				a.values[place] = t.columns[name][row]
			}
			found[name] = a
		}
	}
	return found, nil
}

// tableWriter writes one row for each node. The leading vectors are the axes
// of the arrays that follow; scalars and text are repeated in every row.
func tableWriter(separator rune) func(io.Writer, []array) error {
	return func(w io.Writer, list []array) error {
		strides, rows := map[string]int{}, 1
		for _, a := range slices.Backward(list) {
			if strides[a.name] = 1; len(a.shape) == 1 {
				strides[a.name], rows = rows, rows*len(a.values)
			}
		}
		rank := func(a array) int { return (slices.Index([]string{"x", "y", "z"}, a.name) + 4) % 4 }
		list = slices.SortedStableFunc(slices.Values(list), func(a, b array) int { return rank(a) - rank(b) })
		writer, cells := csv.NewWriter(w), make([]string, len(list))
		writer.Comma = separator
		for row := -1; row < rows; row++ {
			for i, a := range list {
				switch {
				case row < 0:
					cells[i] = a.name
				case a.values == nil:
					cells[i] = asText(a.text)
				default:
					cells[i] = strconv.FormatFloat(a.values[row/strides[a.name]%len(a.values)], 'g', -1, 64)
				}
			}
			if err := writer.Write(cells); err != nil {
				return err
			}
		}
		writer.Flush()
		return writer.Error()
	}
}

// asText keeps a spreadsheet from taking text for a formula.
func asText(text string) string {
	if strings.IndexAny(text, "=+-@'\t\r") == 0 {
		return "'" + text
	}
	return text
}
