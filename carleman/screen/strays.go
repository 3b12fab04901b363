package screen

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// reading is the mean departure of a sensor from its start, over a window of time.
type reading struct {
	row         int
	position    float64 // along the line on which it is compared
	mean, noise float64
}

// doubt says how far a sensor is from its neighbours. Above a score of 1 it is a stray.
type doubt struct{ score, difference float64 }

// strays finds the sensors that disagree with their neighbours in some window of time.
func (s *series) strays() []Finding {
	windows := s.windows()
	var findings []Finding
	// A gross stray hides a lesser one nearby, until it is left out.
	const rounds = 3
	for range rounds {
		before := len(findings)
		for _, readings := range windows {
			for row, d := range s.doubts(readings) {
				if d.score <= 1 {
					continue
				}
				findings = append(findings, Finding{
					Kind: Stray, Series: s.name, Row: row, Last: len(s.geometry.T) - 1, Value: d.difference,
				})
				for _, other := range windows {
					other[row] = nil
				}
			}
		}
		if len(findings) == before {
			break
		}
	}
	if s.tooMany(len(findings)) {
		return nil
	}
	return findings
}

// windows returns the readings by row: over the whole record, where noise is
// least; early, where an offset stands out; and late, where a drift does.
func (s *series) windows() [][]*reading {
	n := s.blocks()
	spans := []run{{0, n}, {0, 1}, {0, max(1, n/4)}, {n / 4, n / 2}, {n / 2, 3 * n / 4}, {n - 1, n}}
	spans = slices.DeleteFunc(slices.Compact(spans), func(r run) bool { return r.length() == 0 })
	windows := make([][]*reading, len(spans))
	for w := range windows {
		windows[w] = make([]*reading, len(s.byRow))
	}
	for _, own := range s.sensors {
		means, variances := s.blockMeans(own)
		for w, span := range spans {
			mean := floats.Sum(means[span.first:span.end]) / float64(span.length())
			noise := math.Sqrt(floats.Sum(variances[span.first:span.end])) / float64(span.length())
			if !math.IsNaN(mean) {
				windows[w][own.row] = &reading{row: own.row, mean: mean - own.start, noise: noise}
			}
		}
	}
	return windows
}

// blockMeans returns the mean of a sensor in each block, and its variance. Gaps
// are bridged by a straight line. The mean is NaN where over two thirds of the samples are missing.
func (s *series) blockMeans(own *sensor) (means, variances []float64) {
	times := len(s.geometry.T)
	values := own.bridged(s.geometry.T)
	for b := range s.blocks() {
		first, end := s.block(own, b)
		all := values[b*times/s.blocks() : (b+1)*times/s.blocks()]
		mean := floats.Sum(all) / float64(len(all))
		if 3*(end-first) < len(all) {
			mean = math.NaN()
		}
		means = append(means, mean)
		// Rounding need not average out.
		variances = append(variances, number.Square(own.noise[b])/float64(max(1, end-first))+number.Square(s.resolution)/12)
	}
	return means, variances
}

// bridged returns a value for every time, on the line through the samples around it, or else NaN.
func (own *sensor) bridged(times []float64) []float64 {
	if len(own.values) == len(times) {
		return own.values
	}
	out := slices.Repeat([]float64{math.NaN()}, len(times))
	for i := 1; i < len(own.values); i++ {
		before, after := own.columns[i-1], own.columns[i]
		slope := (own.values[i] - own.values[i-1]) / (times[after] - times[before])
		// One sample beyond each end is close enough to extrapolate.
		for k := max(0, before-1); k <= min(after+1, len(times)-1); k++ {
			if k >= before || i == 1 {
				out[k] = own.values[i-1] + slope*(times[k]-times[before])
			}
		}
	}
	return out
}

// doubts judges each row in one window. In three dimensions a stray must stand out along x and along y.
func (s *series) doubts(readings []*reading) []doubt {
	var sizes []float64
	for _, r := range readings {
		if r != nil {
			sizes = append(sizes, math.Abs(r.mean))
		}
	}
	floor := tuned.LeastStray*quantile(sizes, 0.75) + 1e-4*s.signal + 1e-6*s.unit
	// u is continuous, so two or three sensors that stand out together are wrong too. A flux may be that narrow.
	widest := 1
	if s.name.Quantity == measure.F {
		widest = 3
	}
	doubts := make([]doubt, len(readings))
	for axis := range s.geometry.Lateral() {
		lines := s.lines(readings, axis)
		inflation := noiseInflation(lines)
		along := make([]doubt, len(readings))
		for _, l := range lines {
			l.judge(along, widest, inflation, floor)
		}
		for row, d := range along {
			if axis == 0 || d.score < doubts[row].score {
				doubts[row] = d
			}
		}
	}
	return doubts
}

// lines arranges the readings along one lateral axis.
func (s *series) lines(readings []*reading, axis int) []line {
	x, y := s.geometry.X, s.geometry.Y
	stride := max(1, len(y))
	lines := make([]line, max(stride, len(x)))
	for row, r := range readings {
		if r == nil {
			continue
		}
		i, j := row/stride, row%stride
		placed := *r
		if axis == 0 {
			placed.position = x[i]
			lines[j] = append(lines[j], placed)
		} else {
			placed.position = y[j]
			lines[i] = append(lines[i], placed)
		}
	}
	return lines
}
