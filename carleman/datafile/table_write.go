package datafile

import (
	"encoding/csv"
	"io"
	"slices"
	"strconv"
	"strings"
)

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
