package screen

import (
	"math"
	"slices"
)

// normalMedian is the median of |z| for a standard normal z.
const normalMedian = 0.6745

// measureNoise sets the noise of each sensor, and the signal and resolution of the series.
// It takes medians throughout, since the faults are still among the samples.
func (s *series) measureNoise() {
	alone := make([][]float64, len(s.sensors))
	var changes []float64
	for i, own := range s.sensors {
		for b := range s.blocks() {
			alone[i] = append(alone[i], s.scatter(own, b))
		}
		changes = append(changes, own.change())
	}
	s.signal = quantile(changes, 0.75)
	s.resolution = s.rounding()
	for i, own := range s.sensors {
		const neighbours = 5
		first := max(0, min(i-neighbours/2, len(alone)-neighbours))
		for b, level := range alone[i] {
			var near []float64
			for _, other := range alone[first:min(first+neighbours, len(alone))] {
				if other[b] > 0 { // or it has no samples there
					near = append(near, other[b])
				}
			}
			// A sensor may be noisier than those beside it, but a long burst must not pass for its noise.
			typical := median(near)
			own.noise = append(own.noise, max(typical, min(level, 4*typical)))
		}
		// Nor must a burst that strikes all the sensors at once.
		ceiling := 10*median(slices.Clone(own.noise)) + s.signal/20
		for b, level := range own.noise {
			own.noise[b] = min(level, ceiling)
		}
	}
}

// noiseNear returns the greatest noise in a block and those beside it, since noise may grow with the signal.
func (own *sensor) noiseNear(b int) float64 {
	return slices.Max(own.noise[max(0, b-1):min(b+2, len(own.noise))])
}

// scatter estimates the noise in a block from second differences, which have six times its variance.
// They span a hundredth of the record, so that the noise of a slow sensor shows in full.
func (s *series) scatter(own *sensor, b int) float64 {
	const most = 21
	v := own.values
	lag := max(1, len(v)/100)
	first, end := s.block(own, b)
	sizes := make([]float64, 0, most)
	for i := max(first, lag); i < min(end, len(v)-lag); i += 1 + (end-first)/most {
		sizes = append(sizes, math.Abs(v[i-lag]-2*v[i]+v[i+lag]))
	}
	return median(sizes) / (normalMedian * math.Sqrt(6))
}

// change returns the spread of the middle three quarters of the samples.
func (own *sensor) change() float64 {
	const most = 32
	picked := make([]float64, 0, most)
	for i := 0; i < len(own.values); i += 1 + len(own.values)/most {
		picked = append(picked, own.values[i])
	}
	return quantile(picked, 7.0/8) - quantile(picked, 1.0/8)
}

// rounding returns the smallest step that sensors commonly take, if most of them often repeat their value, and otherwise 0.
func (s *series) rounding() float64 {
	repeating := 0
	var steps []float64
	for _, own := range s.sensors {
		if 10*repeats(own.values) < len(own.values) {
			continue
		}
		repeating++
		// A step of the size of u itself is an error code.
		if step := own.smallestStep(); step <= s.unit {
			steps = append(steps, step)
		}
	}
	// The spikes in a record that stands still differ in size.
	common := median(steps)
	sharing := count(steps, func(step float64) bool { return math.Abs(step-common) < 1e-3*common })
	if 2*repeating < len(s.sensors) || sharing < 2 {
		return 0
	}
	return common
}

// smallestStep is +Inf for a record that never changes.
func (own *sensor) smallestStep() float64 {
	smallest := math.Inf(1)
	for i := 1; i < len(own.values); i++ {
		if step := math.Abs(own.values[i] - own.values[i-1]); step > 0 {
			smallest = min(smallest, step)
		}
	}
	return smallest
}
