package screen

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// series is f or g on one face, while it is screened.
type series struct {
	name     measure.Series
	geometry measure.Geometry
	unit     float64 // the natural size of its values
	sensors  []*sensor
	byRow    []*sensor // nil where there is none
	// signal is the change over the record that the livelier sensors see.
	signal float64
	// resolution is the step to which the values are rounded, or 0.
	resolution float64
}

// sensor holds the samples of one position that are there, and not yet left out. It never writes to them.
type sensor struct {
	row     int
	start   float64 // the value at t = 0, by p
	columns []int
	values  []float64
	noise   []float64 // the standard deviation of a sample, in each block of time
}

func newSeries(d *measure.Data, name measure.Series) *series {
	g := d.Geometry()
	s := &series{name: name, geometry: g, unit: math.Abs(g.Units().Of(name.Quantity)), byRow: make([]*sensor, g.Positions())}
	columns := make([]int, len(g.T))
	for k := range columns {
		columns[k] = k
	}
	starts := g.Start(name)
	for _, row := range d.Sensors(name) {
		own := &sensor{row: row, start: starts[row], columns: columns, values: d.Samples(name).RawRowView(row)}
		if math.IsNaN(floats.Sum(own.values)) {
			own.keep(func(i int) bool { return !math.IsNaN(own.values[i]) })
		}
		s.sensors = append(s.sensors, own)
		s.byRow[row] = own
	}
	return s
}

// keep drops the samples that fail a test of their index.
func (own *sensor) keep(test func(i int) bool) {
	var columns []int
	var values []float64
	for i, v := range own.values {
		if test(i) {
			columns = append(columns, own.columns[i])
			values = append(values, v)
		}
	}
	own.columns = columns
	own.values = values
}

func (s *series) leaveOut(findings []Finding) {
	flagged := map[int][]bool{} // by row, then by column
	for _, f := range findings {
		if flagged[f.Row] == nil {
			flagged[f.Row] = make([]bool, len(s.geometry.T))
		}
		for k := f.First; k <= f.Last; k++ {
			flagged[f.Row][k] = true
		}
	}
	for row, out := range flagged {
		own := s.byRow[row]
		own.keep(func(i int) bool { return !out[own.columns[i]] })
	}
}

// finding flags the samples of a sensor from first up to, but without, end.
func (s *series) finding(kind Kind, own *sensor, first, end int) Finding {
	return Finding{
		Kind: kind, Series: s.name, Row: own.row,
		First: own.columns[first], Last: own.columns[end-1], Value: own.values[first],
	}
}

// blocks returns the number of equal spans into which the times are divided.
func (s *series) blocks() int {
	const leastSamples = 12
	return max(1, min(tuned.ScreenBlocks, len(s.geometry.T)/leastSamples))
}

// block returns the samples of a sensor in one span: from first up to, but without, end.
func (s *series) block(own *sensor, b int) (first, end int) {
	first, _ = slices.BinarySearch(own.columns, b*len(s.geometry.T)/s.blocks())
	end, _ = slices.BinarySearch(own.columns, (b+1)*len(s.geometry.T)/s.blocks())
	return first, end
}

// quantile sorts values, and returns the one at a fraction of the way. It is 0 if there are none.
func quantile(values []float64, fraction float64) float64 {
	if len(values) == 0 {
		return 0
	}
	slices.Sort(values)
	return values[int(fraction*float64(len(values)))]
}

func median(values []float64) float64 { return quantile(values, 0.5) }
