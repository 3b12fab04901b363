package datafile

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
)

// sensor says what a column of a logger's table measured, and where.
type sensor struct {
	column   column
	quantity string
	at       map[string]float64 // by axis
}

const sensorsRemedy = "for a logger's table, with one column a sensor, give --sensors LAYOUT.csv " +
	"(Given.Sensors in Go), a table with the columns column, x, z, quantity (f or g), and y in three dimensions"

// readSensors reads a layout, and keeps the units of its positions.
func readSensors(job *reading, path string) ([]sensor, error) {
	return load(job, path, func(kind format, r source) ([]sensor, error) {
		if !kind.table || kind.packed {
			return nil, errors.New("a layout of sensors must be text: save it as .csv")
		}
		h, err := findHeader(r, func(columns []column) ([]string, string) {
			return absent(columns, []string{"column", "x", "z", "quantity"}), "name the columns column, x, z, quantity"
		})
		if err != nil {
			return nil, err
		}
		var sensors []sensor
		var numbers numberReader
		err = h.eachRow(newLineReader(r), func() {}, func(cells [][]byte, _ int) error {
			s, err := h.sensor(cells, &numbers)
			sensors = append(sensors, s)
			return err
		})
		if err == nil && len(sensors) == 0 {
			err = errors.New("it lists no sensor: add one row for each")
		}
		for _, c := range h.columns {
			if slices.Contains([]string{"x", "y", "z"}, c.name) {
				job.units[c.name] = c.unit
			}
		}
		return sensors, err
	})
}

func (h *header) sensor(cells [][]byte, numbers *numberReader) (sensor, error) {
	s := sensor{at: map[string]float64{}}
	cells = append(cells, make([][]byte, max(0, len(h.columns)-len(cells)))...)
	for i, c := range h.columns {
		switch c.name {
		case "column":
			s.column = parseColumn(asUTF8(cells[i]))
		case "quantity":
			s.quantity = strings.ToLower(string(cells[i]))
		case "x", "y", "z":
			v, err := numbers.read(cells[i])
			if err != nil {
				return s, fmt.Errorf("column %s: %w", c.name, err)
			}
			if !math.IsNaN(v) {
				s.at[c.name] = v
			} else if c.name != "y" {
				return s, fmt.Errorf("%s is missing: give the position of each sensor", c.name)
			}
		}
	}
	if s.column.text == "" {
		return s, errors.New("it names no column: copy the name from the logger's header")
	}
	if s.quantity != "f" && s.quantity != "g" {
		return s, fmt.Errorf("the quantity is %.20q: write f for u, or g for u_z", s.quantity)
	}
	return s, nil
}

// in returns the places of the columns that a sensor may name: by their whole text, or else by their label.
func (s sensor) in(columns []column) []int {
	var exact, near []int
	for i, c := range columns {
		switch {
		case c.text == s.column.text:
			exact = append(exact, i)
		case strings.EqualFold(c.label, s.column.text) || c.unit == "" && c.name == s.column.name:
			near = append(near, i)
		}
	}
	if exact != nil {
		return exact
	}
	return near
}
