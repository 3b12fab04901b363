package measure

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/internal/memory"
	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
)

// Sensor is the record of one instrument, at a position of its own.
type Sensor struct {
	Series Series
	X, Y   float64   // Y is 0 in two dimensions
	Values []float64 // one for each time of the geometry; NaN where missing
}

// FromSensors gathers records into data. X and Y become all the positions that
// occur, whatever the geometry held, and a series is NaN where it has no sensor.
func FromSensors(g Geometry, sensors []Sensor) (*Data, error) {
	g.X = positions(sensors, func(s Sensor) float64 { return s.X })
	g.Y = positions(sensors, func(s Sensor) float64 { return s.Y })
	if len(g.Y) == 1 {
		g.Y = nil
	}
	if err := checkSensors(g, sensors); err != nil {
		return nil, err
	}
	d := g.Clone().blank()
	for i, sensor := range sensors {
		slot := d.slot(sensor.Series)
		if *slot == nil {
			*slot = mat.NewDense(g.Positions(), len(g.T), slices.Repeat([]float64{math.NaN()}, g.Positions()*len(g.T)))
		}
		row := slices.Index(g.X, sensor.X)
		if g.Y != nil {
			row = row*len(g.Y) + slices.Index(g.Y, sensor.Y)
		}
		if slices.ContainsFunc((*slot).RawRowView(row), isSample) {
			return nil, invalid("sensor %d is the second of %v at x = %g, y = %g: average the two, or drop one",
				i, sensor.Series, sensor.X, sensor.Y)
		}
		(*slot).SetRow(row, sensor.Values)
	}
	if err := d.Validate(); err != nil {
		return nil, err
	}
	return d, nil
}

// positions returns the distinct values of one coordinate, ascending.
func positions(sensors []Sensor, coordinate func(Sensor) float64) []float64 {
	var all []float64
	for _, sensor := range sensors {
		all = append(all, coordinate(sensor))
	}
	slices.Sort(all)
	return slices.Compact(all)
}

func checkSensors(g Geometry, sensors []Sensor) error {
	if len(sensors) == 0 || len(g.T) == 0 {
		return invalid("there are %d sensors and %d times: give the times in the geometry, and a record for each sensor",
			len(sensors), len(g.T))
	}
	known := AllSeries()
	for i, sensor := range sensors {
		switch {
		case !slices.Contains(known[:], sensor.Series):
			return invalid("sensor %d has no known face or quantity: choose Lower or Upper, and F or G", i)
		case !number.AllFinite(sensor.X, sensor.Y):
			return invalid("sensor %d is at (%g, %g): give a finite position", i, sensor.X, sensor.Y)
		case len(sensor.Values) != len(g.T):
			return invalid("sensor %d has %d values: give one for each of the %d times, and NaN where there is none",
				i, len(sensor.Values), len(g.T))
		}
	}
	bytes := 8 * float64(len(known)) * float64(g.Positions()) * float64(len(g.T))
	return memory.Check(bytes, "carleman: the grid of all the sensors' positions", "round the positions to a common grid")
}
