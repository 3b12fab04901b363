package diagnose

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// trace is the history of one pattern along a face, in the bins for which it is known.
type trace struct {
	quantity         measure.Quantity
	bins             []int
	values, variance []float64
}

// strength returns the largest value, in standard deviations of the noise.
func (t trace) strength() float64 {
	most := 0.0
	for k, v := range t.values {
		most = max(most, math.Abs(v)/t.deviation(k))
	}
	return most
}

func (t trace) deviation(k int) float64 {
	return math.Sqrt(t.variance[k] + number.Square(tuned.StartError))
}

// arrival returns the first sample of the first bin in which any trace stands out from its noise.
func (r *record) arrival(traces []trace) int {
	first := len(r.bins) - 1
	for _, t := range traces {
		for k, v := range t.values {
			if math.Abs(v) > tuned.AlarmLevel*t.deviation(k) {
				first = min(first, t.bins[k])
			}
		}
	}
	return r.bins[first].lo
}

func (t trace) hasSignal() bool { return t.strength() > tuned.AlarmLevel }

// traces returns, for each series, its mean along the face and the leading pattern about that mean.
func (r *record) traces() []trace {
	var traces []trace
	for i, s := range measure.AllSeries() {
		if len(r.series[i]) == 0 {
			continue
		}
		bins, rows := completeBlock(r.series[i])
		if len(rows) == 0 || len(bins) < tuned.RecordBins/3 {
			continue
		}
		flat := slices.Repeat([]float64{1}, len(rows))
		for _, pattern := range [][]float64{flat, r.leadingPattern(r.series[i], rows)} {
			size := floats.Norm(pattern, 2) * math.Sqrt(float64(len(rows)))
			if size > 0 {
				floats.Scale(1/size, pattern)
				traces = append(traces, r.project(s, bins, rows, pattern))
			}
		}
	}
	return traces
}

// completeBlock returns bins and sensors with no gap among them, since a sensor that
// comes and goes would put steps into a trace. It drops the bins that many sensors lack.
func completeBlock(sensors []sensor) (bins, rows []int) {
	present := make([]int, len(sensors[0].mean))
	for _, s := range sensors {
		for k, mean := range s.mean {
			if !math.IsNaN(mean) {
				present[k]++
			}
		}
	}
	for k, count := range present {
		if 8*count > 7*slices.Max(present) {
			bins = append(bins, k)
		}
	}
	for row, s := range sensors {
		if !slices.ContainsFunc(bins, func(k int) bool { return math.IsNaN(s.mean[k]) }) {
			rows = append(rows, row)
		}
	}
	return bins, rows
}

// leadingPattern returns the mean signal of the sensors, smoothed by a few cosines of x, less its mean.
func (r *record) leadingPattern(sensors []sensor, rows []int) []float64 {
	x := r.geometry.X
	profile := make([]float64, len(rows))
	for i, row := range rows {
		profile[i], _ = r.over(sensors[row], 0, len(r.bins))
	}
	pattern := make([]float64, len(rows))
	cosine := make([]float64, len(rows))
	for k := 1; k < tuned.TraceCosines; k++ {
		for i, row := range rows {
			cosine[i] = math.Cos(float64(k) * math.Pi * (r.geometry.XOf(row) - x[0]) / (number.Last(x) - x[0]))
		}
		floats.AddConst(-floats.Sum(cosine)/float64(len(rows)), cosine)
		floats.AddScaled(pattern, floats.Dot(cosine, profile), cosine)
	}
	return pattern
}

func (r *record) project(series measure.Series, bins, rows []int, weights []float64) trace {
	t := trace{quantity: series.Quantity, bins: bins}
	for _, k := range bins {
		var value, variance float64
		for i, row := range rows {
			s := r.series[series.Index()][row]
			value += weights[i] * s.mean[k]
			variance += weights[i] * weights[i] * s.variance[k]
		}
		t.values = append(t.values, value)
		t.variance = append(t.variance, variance*max(1, r.noise.Redundancy)+r.doubt*r.doubt)
	}
	return t
}
