package carleman

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// measureRedundancy compares the noise of a sum over the face with what independent samples would give.
func measureRedundancy(d *Data) float64 {
	const wanted = 200
	sum, count := 0.0, 0.0
	for first := len(d.T) / 8; first+4 <= len(d.T); first += max(4, len(d.T)/wanted) {
		filter := difference(d.T[first:][:4])
		for _, s := range allSeries {
			together, apart := 0.0, 0.0
			for row := range d.positions() {
				v := s.of(d).RawRowView(row)[first:]
				if rough := filter[0]*v[0] + filter[1]*v[1] + filter[2]*v[2] + filter[3]*v[3]; finite(rough) {
					together, apart = together+rough, apart+rough*rough
				}
			}
			if ratio := together * together / apart; finite(ratio) {
				sum, count = sum+ratio, count+1
			}
		}
	}
	if sum <= significant*count {
		return 0
	}
	return sum / count
}

// significant is how many times its expected variance a sum must have to count as correlated.
const significant = 2.5

// allowForCorrelation raises a level if means over long blocks of time scatter more than it predicts.
func allowForCorrelation(d *Data, flux bool, level Level) Level {
	// A seventh difference of the blocks leaves no signal, away from the start.
	const blocks, run, mostRows = 64, 8, 40
	size := len(d.T) / blocks
	if size < 2 {
		return level
	}
	means := func(samples []float64) (out [run]float64) {
		for k := range out {
			out[k] = floats.Sum(samples[k*size:][:size]) / float64(size)
		}
		return out
	}
	var found, expected float64
	for first := len(d.T) / 4; first+run*size <= len(d.T); first += run * size {
		times := means(d.T[first:])
		filter := difference(times[:])
		for face := range 2 {
			for row := 0; row < d.positions(); row += 1 + d.positions()/mostRows {
				v := means(series{face, flux}.of(d).RawRowView(row)[first:])
				if rough := floats.Dot(filter, v[:]); finite(rough * rough) {
					found, expected = found+rough*rough, expected+level.Variance(v[run/2]*v[run/2])/float64(size)
				}
			}
		}
	}
	if ratio := found / expected; ratio > significant && finite(ratio) {
		return Level{level.Additive * math.Sqrt(ratio), level.Relative * math.Sqrt(ratio)}
	}
	return level
}
