package diagnose

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// offsetsWarning reports sensors that differ from their neighbours by the same amount, early and late.
// It looks at the start of the record, where the signal hides little, and at all of it, where the noise does.
func offsetsWarning(r *record) *Warning {
	for _, q := range []measure.Quantity{measure.F, measure.G} {
		floor := [2]float64{tuned.OffsetFloorF, tuned.OffsetFloorG}[q]*math.Sqrt(r.power(q)) + tuned.StartError
		for _, end := range []int{len(r.bins) / 3, len(r.bins)} {
			offset := r.steadyRoughness(q, end)
			if offset > floor {
				return warning(SensorOffsets, "the sensors of %v have offsets of about %.2g from their neighbours: "+
					"calibrate them, or subtract from each its error in a reading taken before the start",
					q, offset*math.Abs(r.units.Of(q)))
			}
		}
	}
	return nil
}

// steadyRoughness returns the standard deviation of the offsets that the bins before end show, or 0.
func (r *record) steadyRoughness(q measure.Quantity, end int) float64 {
	middle := end / 2 // a third of the samples
	var early, late, noise []float64
	var lateNoise, atStart, atStartNoise, lateAtStart float64
	for face := range 2 {
		sensors := r.series[measure.Series{Face: face, Quantity: q}.Index()]
		for _, s := range r.stencils(sensors) {
			first, firstVariance := r.difference(sensors, s, 0, middle)
			second, secondVariance := r.difference(sensors, s, middle, end)
			start, startVariance := r.difference(sensors, s, 0, 1)
			if number.Finite(start + second) {
				atStart += start * second
				atStartNoise += startVariance * second * second
				lateAtStart += second*second - secondVariance
			}
			if number.Finite(first + second) {
				early = append(early, first)
				late = append(late, second)
				noise = append(noise, firstVariance*secondVariance)
				lateNoise += secondVariance
			}
		}
	}
	// Stencils overlap, which multiplies the variance of a sum of products by about this.
	const overlap = 2.6
	shared := floats.Dot(early, late)
	beyondChance := shared > tuned.AlarmLevel*math.Sqrt(overlap*floats.Sum(noise))
	steady := shared > tuned.Steadiness*(floats.Dot(late, late)-lateNoise)
	// The rough signal of a source just below a face is soon steady too, but the first samples lack it.
	fromStart := atStart+2*math.Sqrt(overlap*atStartNoise) > tuned.Steadiness*lateAtStart
	if !beyondChance || !steady || !fromStart {
		return 0
	}
	return math.Sqrt(shared / float64(len(early)))
}

// stencil is a fourth difference among neighbouring sensors, scaled to pass independent offsets unchanged.
type stencil struct {
	rows    []int
	weights []float64
}

// stencils returns the differences along x among the sensors that have samples.
func (r *record) stencils(sensors []sensor) []stencil {
	const length = 5
	var all []stencil
	lines := max(1, len(r.geometry.Y))
	for line := range lines {
		var rows []int
		for row := line; row < len(sensors); row += lines {
			if slices.ContainsFunc(sensors[row].mean, number.Finite) {
				rows = append(rows, row)
			}
		}
		for ; len(rows) >= length; rows = rows[1:] {
			s := stencil{rows: rows[:length], weights: slices.Repeat([]float64{1}, length)}
			for i, row := range s.rows {
				for _, other := range s.rows {
					if other != row {
						s.weights[i] *= r.units.Length / (r.geometry.XOf(row) - r.geometry.XOf(other))
					}
				}
			}
			floats.Scale(1/floats.Norm(s.weights, 2), s.weights)
			all = append(all, s)
		}
	}
	return all
}

func (r *record) difference(sensors []sensor, s stencil, lo, hi int) (value, variance float64) {
	for i, row := range s.rows {
		mean, own := r.over(sensors[row], lo, hi)
		value += s.weights[i] * mean
		variance += s.weights[i] * s.weights[i] * own
	}
	return value, variance
}
