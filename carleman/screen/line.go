package screen

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
)

// line holds the readings of sensors that stand in a row, in order.
type line []reading

// predict returns the polynomial through all the readings at a position, and the variance that their noise gives it.
func (l line) predict(position float64) (value, variance float64) {
	for i, r := range l {
		weight := 1.0
		for j, other := range l {
			if j != i {
				weight *= (position - other.position) / (r.position - other.position)
			}
		}
		value += weight * r.mean
		variance += number.Square(weight * r.noise)
	}
	return value, variance
}

// noiseInflation returns how many times more the sensors scatter along the face than their noise explains.
// Noise that is correlated in time does that, and so do offsets that all sensors have.
func noiseInflation(lines []line) float64 {
	var ratios []float64
	for _, l := range lines {
		for i := 2; i+2 < len(l); i++ {
			value, variance := line{l[i-2], l[i-1], l[i+1], l[i+2]}.predict(l[i].position)
			variance += number.Square(l[i].noise)
			if variance > 0 {
				ratios = append(ratios, math.Abs(l[i].mean-value)/math.Sqrt(variance))
			}
		}
	}
	return max(1, median(ratios)/normalMedian)
}

// judge raises the doubts, by row, about every group of up to widest neighbours that stands out as a whole.
func (l line) judge(doubts []doubt, widest int, inflation, floor float64) {
	const leastOthers = 4
	for width := 1; width <= widest && width+leastOthers <= len(l); width++ {
		group := make([]doubt, width)
		for first := 0; first+width <= len(l); first++ {
			score := math.Inf(1)
			for i := range group {
				group[i] = outside(l[first+i], l[:first], l[first+width:], inflation, floor)
				score = min(score, group[i].score)
			}
			for i, d := range group {
				if row := l[first+i].row; score > doubts[row].score {
					doubts[row] = doubt{score: score, difference: d.difference}
				}
			}
		}
	}
}

// outside measures how far a reading lies beyond the range of several predictions from its neighbours.
// A true edge continues one side or the other, and a true peak lies between the chord and the
// tangents, so neither leaves that range. The wider the range, the less the neighbours know.
func outside(r reading, left, right line, inflation, floor float64) doubt {
	var supports []line
	switch {
	case len(left) == 0:
		supports = []line{right[:2], right[:1], right[:3]}
	case len(right) == 0:
		supports = []line{left[len(left)-2:], left[len(left)-1:], left[len(left)-3:]}
	default:
		supports = []line{{number.Last(left), right[0]}, left[max(0, len(left)-2):], right[:min(2, len(right))]}
	}
	var predictions [3]float64
	for i, support := range supports {
		predictions[i], _ = support.predict(r.position)
	}
	best, variance := supports[0].predict(r.position)
	lo, hi := floats.Min(predictions[:]), floats.Max(predictions[:])
	noise := inflation * math.Sqrt(variance+r.noise*r.noise)
	allowed := tuned.StrayDeviations*noise + (hi - lo) + floor
	return doubt{score: max(lo-r.mean, r.mean-hi, 0) / allowed, difference: r.mean - best}
}
