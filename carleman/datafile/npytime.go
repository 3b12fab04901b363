package datafile

import (
	"math"
	"regexp"
	"slices"
)

var npyTick = regexp.MustCompile(`[mM]8\[(\w+)\]`)

// ticksASecond holds NumPy's units of time. Months and years have no fixed length.
var ticksASecond = map[string]float64{
	"ps": 1e12, "ns": 1e9, "us": 1e6, "ms": 1e3, "s": 1, "m": 1.0 / 60, "h": 1.0 / 3600, "D": 1.0 / secondsADay,
}

// toSeconds converts the ticks of a timedelta64, or those of a datetime64, which count from the earliest.
func (job *reading) toSeconds(ticks []float64, perSecond float64, dated bool) {
	first := 0.0
	if dated && len(ticks) > 0 {
		first = slices.Min(ticks)
		origin := stamp{dated: true, seconds: first / perSecond}
		job.clock = &clock{origin: origin, layouts: certainDates, span: (slices.Max(ticks) - first) / perSecond}
	}
	for i, tick := range ticks {
		ticks[i] = (tick - first) / perSecond
		if tick == math.MinInt64 { // NaT
			ticks[i] = math.NaN()
		}
	}
}
