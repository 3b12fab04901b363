package diagnose

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// record is the signal of each sensor, less its value at t = 0, as means over
// a few bins of time. It is dimensionless, and small enough to test many times.
type record struct {
	geometry measure.Geometry
	units    measure.Units
	noise    measure.Noise
	doubt    float64 // how far the start may be off, beyond its noise
	bins     []bin
	series   [4][]sensor // in the order of measure.AllSeries; empty if not measured
}

// bin is a run of samples, and the mean and standard deviation of their times.
type bin struct {
	lo, hi       int
	time, spread float64
}

// sensor holds a mean and its variance for each bin. Both are NaN where there is no sample.
type sensor struct{ mean, variance []float64 }

// newRecord bins the samples from first to end − 1. The bins widen, since the start says most about faults.
func newRecord(d *measure.Data, g measure.Geometry, noise measure.Noise, first, end int) *record {
	r := &record{geometry: g, units: g.Units(), noise: noise}
	for k, lo := 1, first; lo < end; k++ {
		share := math.Pow(float64(k)/tuned.RecordBins, 1.7)
		hi := min(end, max(lo+1, first+int(math.Round(share*float64(end-first)))))
		mean, spread := stat.PopMeanStdDev(d.T[lo:hi], nil)
		r.bins = append(r.bins, bin{lo: lo, hi: hi, time: mean / r.units.Time, spread: spread / r.units.Time})
		lo = hi
	}
	for i, s := range measure.AllSeries() {
		samples := d.Samples(s)
		if samples == nil {
			continue
		}
		for row, start := range g.Start(s) {
			r.series[i] = append(r.series[i], r.newSensor(samples.RawRowView(row), start, s.Quantity))
		}
	}
	return r
}

func (r *record) newSensor(samples []float64, start float64, q measure.Quantity) sensor {
	unit := r.units.Of(q)
	s := sensor{mean: make([]float64, len(r.bins)), variance: make([]float64, len(r.bins))}
	for k, b := range r.bins {
		sum, count := sumPresent(samples[b.lo:b.hi])
		mean := sum / count
		s.mean[k] = (mean - start) / unit
		s.variance[k] = r.noise.Of(q).Variance(mean*mean) / (count * unit * unit)
	}
	return s
}

// sumPresent adds and counts the values that are not NaN.
func sumPresent(values []float64) (sum, count float64) {
	sum = floats.Sum(values)
	if !math.IsNaN(sum) {
		return sum, float64(len(values))
	}
	sum = 0
	for _, v := range values {
		if !math.IsNaN(v) {
			sum += v
			count++
		}
	}
	return sum, count
}

// over returns the mean of a sensor over the bins from lo to hi − 1, and its variance.
func (r *record) over(s sensor, lo, hi int) (mean, variance float64) {
	total := 0.0
	for k := lo; k < hi; k++ {
		if !math.IsNaN(s.mean[k]) {
			count := float64(r.bins[k].hi - r.bins[k].lo)
			mean += count * s.mean[k]
			variance += count * count * s.variance[k]
			total += count
		}
	}
	return mean / total, variance / (total * total)
}

// power returns the mean square of the signal in a quantity, without that of its noise.
func (r *record) power(q measure.Quantity) float64 {
	var sum, total float64
	for face := range 2 {
		for _, s := range r.series[measure.Series{Face: face, Quantity: q}.Index()] {
			for k, b := range r.bins {
				if !math.IsNaN(s.mean[k]) {
					sum += float64(b.hi-b.lo) * (number.Square(s.mean[k]) - s.variance[k])
					total += float64(b.hi - b.lo)
				}
			}
		}
	}
	return max(0, sum/max(1, total))
}
