package diagnose

import (
	"fmt"
	"slices"

	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
	"github.com/carlemanlab/carlemanlab/carleman/screen"
)

// The kinds of warning about samples that were measured, but not used.
const (
	Screened  WarningKind = "screened"
	EndsEarly WarningKind = "ends-early"
)

// WithOmissions adds to the warnings on the kept data what became of the rest of the measured ones.
func WithOmissions(list []Warning, measured, kept *measure.Data, report *screen.Report, horizon float64) []Warning {
	if !report.Empty() {
		if !hasGaps(measured) {
			list = slices.DeleteFunc(list, func(w Warning) bool { return w.Kind == MissingSamples })
		}
		message := report.String() + ". Check those sensors, or turn screening off if the samples are right"
		list = append(list, Warning{Kind: Screened, Message: message})
	}
	// The loss of a few last samples is not worth a word.
	const slack = 0.98
	if end := kept.End(); end <= horizon && end < slack*number.Last(kept.T) {
		message := fmt.Sprintf("a series stops at t = %.4g, so no later sample is used: supply the rest to see deeper", end)
		list = append(list, Warning{Kind: EndsEarly, Message: message})
	}
	return list
}

func hasGaps(d *measure.Data) bool {
	all := measure.AllSeries()
	return slices.ContainsFunc(all[:], func(s measure.Series) bool {
		missing, _ := d.CountMissing(s, len(d.T)) // the data are valid
		return missing > 0
	})
}
