package diagnose

import (
	"math"

	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// roundingWarning reports samples that move in steps which are large beside the signal, and which noise
// does not dither. Dithered rounding averages out as any other noise does.
func roundingWarning(d *measure.Data, r *record) *Warning {
	for _, q := range []measure.Quantity{measure.F, measure.G} {
		step, repeats := staircase(d, q, number.Last(r.bins).hi)
		unit := math.Abs(r.units.Of(q))
		signal := math.Sqrt(r.power(q)) * unit
		// The floor keeps the last bits of a computed record with no signal from counting.
		harmless := max(tuned.RoundingShare*signal, tuned.StartError*unit)
		if repeats > tuned.RoundingRepeats && step > harmless {
			return warning(Rounding, "%v is rounded to steps of %.2g, against a signal of about %.2g: "+
				"save more digits, or use a finer range of the logger", q, step, signal)
		}
	}
	return nil
}

// staircase returns the step of which all changes in time are multiples, or 0 if there is
// none, and the share of the samples that repeat the one before. It reads up to time end.
func staircase(d *measure.Data, q measure.Quantity, end int) (step, repeats float64) {
	const fewest, most, slack = 4, 1000, 0.02
	var changes []float64
	var pairs float64
	for face := range 2 {
		samples := d.Samples(measure.Series{Face: face, Quantity: q})
		if samples == nil {
			continue
		}
		for row := 0; row < samples.RawMatrix().Rows && len(changes) < most; row++ {
			values := samples.RawRowView(row)[:end]
			for k := 1; k < end; k++ {
				change := math.Abs(values[k] - values[k-1])
				if !math.IsNaN(change) {
					pairs++
				}
				if change > 0 {
					changes = append(changes, change)
				}
			}
		}
	}
	if len(changes) < fewest {
		return 0, 0
	}
	step = math.Inf(1)
	for _, change := range changes {
		step = min(step, change)
	}
	for _, change := range changes {
		if math.Abs(math.Remainder(change, step)) > slack*step {
			return 0, 0
		}
	}
	return step, 1 - float64(len(changes))/pairs
}
