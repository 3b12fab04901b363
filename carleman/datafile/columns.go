package datafile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// A table has one of three forms. They differ in which coordinates come with the row, and which with the column.
//
//	long    x, z, t, f, g                       all with the row
//	wide    x, z, f @ t=0, g @ t=0, f @ t=1 …   t with the column, as COMSOL exports it
//	logger  t, and one column a sensor          x and z with the column, from a layout

// timeNames are the names of t, best first, as plainName gives them.
var timeNames = []string{"t", "time", "timestamp", "datetime", "elapsedtime", "elapsed", "seconds", "date"}

// wideNames are COMSOL's usual names for f and g.
var wideNames = map[string]string{
	"f": "f", "u": "f", "t": "f", "c": "f",
	"g": "g", "uz": "g", "tz": "g", "cz": "g", "d(u,z)": "g", "d(t,z)": "g", "d(c,z)": "g",
}

// named returns the columns under the names of the layout. A sensor's column has no name.
func (job *reading) named(columns []column) []column {
	columns = slices.Clone(columns)
	if !job.timed() {
		return columns
	}
	for _, s := range job.sensors {
		for _, i := range s.in(columns) {
			columns[i].name = ""
		}
	}
	if job.wide(columns) {
		nameWide(columns)
		return columns
	}
	for i, c := range columns {
		if c.time != "" {
			columns[i].name = ""
		}
	}
	for _, name := range timeNames {
		i := slices.IndexFunc(columns, func(c column) bool { return c.name != "" && plainName(c.name) == name })
		if i >= 0 {
			columns[i].name = "t"
			break
		}
	}
	return columns
}

// wide reports a header in which the samples have their time in their name.
func (job *reading) wide(columns []column) bool {
	timed := func(c column) bool {
		isSlope := c.name == "d" || wideNames[strings.ReplaceAll(c.name, "y", "z")] == "g"
		return c.time != "" && (wideNames[c.name] == "f" || isSlope && find(columns, "f") < 0)
	}
	return job.timed() && job.sensors == nil && slices.ContainsFunc(columns, timed)
}

// nameWide names f and g. A plane model has the axes x and y, and then its derivative in y is g.
func nameWide(columns []column) {
	plane := find(columns, "z") < 0
	for i, c := range columns {
		name := c.name
		if c.name == "d" && c.time != "" { // the brackets of d(u,z) hold no unit
			name = "d(" + strings.ToLower(c.unit) + ")"
			columns[i].unit = ""
		}
		if plane {
			name = strings.NewReplacer("y", "z", "z", "y").Replace(name)
		}
		switch {
		case c.time != "":
			columns[i].name = wideNames[name]
		case c.name == "y":
			columns[i].name = name
		case c.name == "t" || c.name == "f" || c.name == "g":
			columns[i].name = ""
		}
	}
}

// fit tells a header of any of the three forms.
func (job *reading) fit(header []column) (lacking []string, remedy string) {
	columns := job.named(header)
	if job.sensors != nil {
		lacking = absent(columns, []string{"t"})
		for _, s := range job.sensors {
			if s.in(header) == nil {
				lacking = append(lacking, fmt.Sprintf("%.40q", s.column.text))
			}
		}
		return lacking, "name the time t or time, and each sensor as the layout does"
	}
	if job.wide(header) {
		lacking = eitherQuantity(absent(columns, []string{"x", "z", "f", "g"}))
		return lacking, "export x, z, and u or uz (or T or Tz) at each time"
	}
	lacking = eitherQuantity(absent(columns, job.required()))
	remedy = "name the columns " + strings.Join(job.required(), ", ")
	if job.timed() && slices.Contains(lacking, "x") {
		remedy += ", with one row a sample; or, " + sensorsRemedy
	}
	return lacking, remedy
}

// eitherQuantity excuses the lack of one of f and g. Whether the other is enough depends on the conditions.
func eitherQuantity(lacking []string) []string {
	if slices.Contains(lacking, "f") && slices.Contains(lacking, "g") {
		return lacking
	}
	return slices.DeleteFunc(lacking, func(name string) bool { return name == "f" || name == "g" })
}

// series is a column of samples.
type series struct {
	column int
	name   string
	ids    map[string]int // of the coordinates that come with the column, by axis

	quantity int // which array it fills
	offset   int // what its own coordinates add to a place there
}

// assign gives each column its role.
func (t *table) assign() error {
	columns := t.job.named(t.columns)
	for i, c := range columns {
		if t.job.knows(c.name) && c.time == "" && find(columns, c.name) < i {
			return fmt.Errorf("line %d names the column %s twice: keep one", t.line, c.name)
		}
		if err := t.assignColumn(i, c); err != nil {
			return fmt.Errorf("line %d: %w", t.line, err)
		}
	}
	for _, s := range t.job.sensors {
		if err := t.assignSensor(s); err != nil {
			return fmt.Errorf("line %d: %w", t.line, err)
		}
	}
	if t.axes["t"] != nil {
		t.axes["t"].date = find(columns, "date")
	}
	t.job.units["z"] = cmp.Or(t.job.units["z"], t.lengthUnit)
	return nil
}

func (t *table) assignColumn(i int, c column) error {
	logger := t.job.sensors != nil
	switch {
	case slices.Contains(t.job.axes, c.name) && (!logger || c.name == "t"):
		t.axis(c.name).column = i
	case slices.Contains(t.job.values, c.name) && !logger:
		s := series{column: i, name: c.name}
		if c.time != "" {
			time, err := new(numberReader).read([]byte(c.time))
			if err != nil {
				return fmt.Errorf("column %.40q: %w", c.text, err)
			}
			s.ids = map[string]int{"t": t.axis("t").add(time)}
		}
		t.series = append(t.series, s)
	case c.name == "":
		return nil
	case slices.Contains(t.job.constants, c.name) || slices.Contains(t.job.texts, c.name):
		t.habits.constants = append(t.habits.constants, constant{column: i, name: c.name})
	case isDiffusivity(c.label):
		c.name = c.label
		t.habits.constants = append(t.habits.constants, constant{column: i, name: c.name, optional: true})
	case mayBeDiffusivity(c.label):
		t.found[c.label] = array{name: c.label}
		return nil
	default:
		return nil
	}
	return t.setUnit(c.name, c.unit)
}

func (t *table) assignSensor(s sensor) error {
	places := s.in(t.columns)
	if len(places) > 1 || slices.ContainsFunc(t.series, func(other series) bool { return other.column == places[0] }) {
		return fmt.Errorf("the header or the layout names %.40q twice: give each sensor its own name", s.column.text)
	}
	if len(s.at) != len(t.job.sensors[0].at) {
		return fmt.Errorf("only one of %.40q and %.40q has a y in the layout: give it for all sensors, or none",
			s.column.text, t.job.sensors[0].column.text)
	}
	ids := map[string]int{}
	for name, v := range s.at {
		ids[name] = t.axis(name).add(v)
	}
	t.series = append(t.series, series{column: places[0], name: s.quantity, ids: ids})
	return t.setUnit(s.quantity, t.columns[places[0]].unit)
}

func (t *table) setUnit(name, unit string) error {
	earlier := t.job.units[name]
	if earlier != "" && unit != "" && canonical(earlier) != canonical(unit) {
		return fmt.Errorf("%s is in both %.20q and %.20q: convert them to one unit", name, earlier, unit)
	}
	t.job.units[name] = cmp.Or(earlier, unit)
	return nil
}
