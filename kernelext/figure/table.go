package figure

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"html"
	"strconv"
	"strings"
	"text/tabwriter"
)

// Table is text in rows and columns.
type Table struct {
	Header []string
	Rows   [][]string
}

// NewTable returns a table with no rows.
func NewTable(header ...string) *Table { return &Table{Header: header} }

// Add appends a row. Numbers are written with three significant digits.
func (t *Table) Add(cells ...any) *Table {
	row := make([]string, len(cells))
	for i, cell := range cells {
		if row[i] = fmt.Sprint(cell); isFloat(cell) {
			row[i] = fmt.Sprintf("%.3g", cell)
		}
	}
	t.Rows = append(t.Rows, row)
	return t
}

func isFloat(v any) bool {
	_, ok := v.(float64)
	return ok
}

func joinEach(cells []string, format func(string) string, separator string) string {
	out := make([]string, len(cells))
	for i, cell := range cells {
		out[i] = format(cell)
	}
	return strings.Join(out, separator)
}

func (t *Table) String() string {
	var out strings.Builder
	aligned := tabwriter.NewWriter(&out, 0, 0, 2, ' ', 0)
	for _, row := range append([][]string{t.Header}, t.Rows...) {
		if len(row) > 0 {
			_, _ = fmt.Fprintln(aligned, strings.Join(row, "\t"))
		}
	}
	_ = aligned.Flush() // a Builder cannot fail
	return strings.TrimRight(out.String(), "\n")
}

// HTML returns the table as an element.
func (t *Table) HTML() string {
	row := func(tag string, cells []string) string {
		return "<tr>" + joinEach(cells, func(cell string) string {
			// The span keeps MathJax from reading a pair of dollar signs as a formula.
			text := strings.ReplaceAll(html.EscapeString(cell), "$", "<span>$</span>")
			return fmt.Sprintf(`<%s style="text-align:left">%s</%[1]s>`, tag, text)
		}, "") + "</tr>"
	}
	var out strings.Builder
	out.WriteString(`<table class="mathjax_ignore" style="margin-left:0">`)
	if len(t.Header) > 0 {
		out.WriteString("<thead>" + row("th", t.Header) + "</thead>")
	}
	for _, cells := range t.Rows {
		out.WriteString(row("td", cells))
	}
	return out.String() + "</table>"
}

// LaTeX returns the table as a tabular environment that needs no package.
func (t *Table) LaTeX() string {
	columns := len(t.Header)
	line := func(cells []string) string { return joinEach(cells, EscapeLaTeX, " & ") + ` \\` + "\n" }
	body := ""
	if columns > 0 {
		body = line(t.Header) + "\\hline\n"
	}
	for _, cells := range t.Rows {
		body, columns = body+line(cells), max(columns, len(cells))
	}
	return fmt.Sprintf("\\begin{tabular}{%s}\n\\hline\n%s\\hline\n\\end{tabular}\n", strings.Repeat("l", columns), body)
}

// CSV returns the table as comma-separated values. Text that a spreadsheet
// would take for a formula gets a leading apostrophe.
func (t *Table) CSV() []byte {
	var out bytes.Buffer
	writer := csv.NewWriter(&out)
	for _, row := range append([][]string{t.Header}, t.Rows...) {
		cells := make([]string, len(row))
		for i, cell := range row {
			if cells[i] = cell; strings.IndexAny(cell, "=+-@\t\r") == 0 {
				if _, err := strconv.ParseFloat(cell, 64); err != nil {
					cells[i] = "'" + cell
				}
			}
		}
		_ = writer.Write(cells) // a Buffer cannot fail
	}
	writer.Flush()
	return out.Bytes()
}
