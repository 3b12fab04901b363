package measure

import (
	"slices"

	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
)

// Instants returns the columns at which a series has at least one sample.
func (d *Data) Instants(s Series) []int {
	samples, sensors := d.Samples(s), d.Sensors(s)
	var columns []int
	for k := range d.T {
		sampled := func(row int) bool { return isSample(samples.At(row, k)) }
		if slices.ContainsFunc(sensors, sampled) {
			columns = append(columns, k)
		}
	}
	return columns
}

// End returns the last time up to which every series that was measured still has most of its sensors.
// The data must be valid.
func (d *Data) End() float64 {
	end := len(d.T) - 1
	for _, s := range d.measured() {
		samples := d.Samples(s)
		var lasts []int
		for _, row := range d.Sensors(s) {
			lasts = append(lasts, lastSample(samples.RawRowView(row)))
		}
		if len(lasts) > 0 {
			slices.Sort(lasts)
			end = min(end, lasts[int(tuned.MostMissing*float64(len(lasts)))])
		}
	}
	return d.T[end]
}

func lastSample(values []float64) int {
	for k, v := range slices.Backward(values) {
		if isSample(v) {
			return k
		}
	}
	return 0
}

// ValidateSeries is Validate for the samples of one series that was measured: it refuses infinite ones, and
// too few. A position with no sensor has lost nothing, nor has a time at which the series was not read.
func (d *Data) ValidateSeries(s Series) error {
	missing, err := d.CountMissing(s, len(d.T))
	if err != nil || missing == 0 {
		return err
	}
	sensors, instants := len(d.Sensors(s)), len(d.Instants(s))
	expected := sensors * instants
	lost := expected - (d.view().Positions()*len(d.T) - missing)
	switch {
	case sensors < MinPositions:
		return invalid("%v has samples at %d positions: give at least %d", s, sensors, MinPositions)
	case instants < MinTimes:
		return invalid("%v has samples at %d times: give at least %d", s, instants, MinTimes)
	case float64(lost) > tuned.MostMissing*float64(expected):
		return invalid("%v lacks %d of its %d samples, more than a quarter: "+
			"supply them, or drop the positions or times that were not measured", s, lost, expected)
	}
	return nil
}
