package diagnose

import (
	"math"
	"slices"

	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// explainOnset asks whether the signal starts as one should, from zero at t = 0. If not, it returns the best
// other account: a step in f or in g, or else another origin of time. At most one is not nil.
func explainOnset(r *record, traces []trace) (wrongStart, wrongOrigin *Warning) {
	var gains, steps [2]float64 // for f and g
	sizes := [2]float64{math.Sqrt(r.power(measure.F)), math.Sqrt(r.power(measure.G))}
	sizes[measure.F] = max(sizes[measure.F], math.Sqrt(tuned.FluxAsSignal)*sizes[measure.G])
	atZero := covariances(r.bins, 0)
	for _, t := range traces {
		a := t.explain(atZero, len(r.bins))
		if math.Abs(a.step) > tuned.StepFloor*sizes[t.quantity]+tuned.StartError {
			// Any constant gains 1 by chance.
			gains[t.quantity] += a.plain - a.stepped - 1
			if math.Abs(a.step) > math.Abs(steps[t.quantity]) {
				steps[t.quantity] = a.step
			}
		}
	}
	origin, gain := bestOrigin(r, traces, 0)
	stepGain := gains[measure.F] + gains[measure.G]
	if min(gains[measure.F], gains[measure.G]) > tuned.OnsetGain {
		// A late start gives steps in both with one cause, so it need not explain them quite as well.
		stepGain *= tuned.LateShare
	}
	shifted := gain > tuned.DelayGain && (origin > 0 || origin < -tuned.LeastLate)
	if origin < 0 && !slices.ContainsFunc(traces, func(t trace) bool { return t.quantity == measure.G }) {
		// In f alone a late start is little more than a step, so it has to earn its place.
		shifted = shifted && gain > stepGain+tuned.DelayGain
	}
	switch {
	case shifted && gain+tuned.DelayGain > stepGain:
		return nil, originWarning(origin * r.units.Time)
	case gains[measure.G] > max(tuned.OnsetGain, gains[measure.F]):
		return warning(FluxJump, "g jumps by about %.2g at t = 0, which the method cannot follow: "+
			"ramp a heater up from zero, and start with the sample at the temperature of its surroundings; "+
			"also check the zero of g, and the origin of time", math.Abs(steps[measure.G]*r.units.Of(measure.G))), nil
	case gains[measure.F] > tuned.OnsetGain:
		return warning(InitialState, "f at t = 0 differs from p by about %.3g: "+
			"check the initial state p, its unit, and the origin of time", steps[measure.F]*r.units.U), nil
	}
	return nil, nil
}

// bestOrigin returns the likeliest start of the process, and how far it lowers −2 log evidence from that of given.
func bestOrigin(r *record, traces []trace, given float64) (origin, gain float64) {
	traces = slices.DeleteFunc(slices.Clone(traces), func(t trace) bool { return !t.hasSignal() })
	score := func(origin float64) float64 {
		prior := covariances(r.bins, origin)
		sum := 0.0
		for _, t := range traces {
			sum += t.explain(prior, len(r.bins)).plain
		}
		return sum
	}
	atGiven := score(given)
	origin = given
	try := func(delay float64) bool {
		trial := atGiven - score(given+delay)
		if trial > gain {
			origin, gain = given+delay, trial
		}
		return trial > gain-3*tuned.DelayGain // once it is hopeless, it does not recover
	}
	for _, limit := range []float64{number.Last(r.bins).time - given, -tuned.MostLate} {
		delay := math.Copysign(tuned.LeastDelay, limit)
		for delay/limit < 1 && try(delay) {
			delay *= tuned.DelayRatio
		}
	}
	if gain > tuned.DelayGain {
		for _, power := range []float64{0.5, 0.25, 0.125} {
			delay, ratio := origin-given, math.Pow(tuned.DelayRatio, power)
			try(delay * ratio)
			try(delay / ratio)
		}
	}
	return origin, gain
}

func originWarning(start float64) *Warning {
	cause := "the logging seems to start before the process, which begins"
	if start < 0 {
		cause = "the logging seems to start after the process, which began"
	}
	return warning(TimeOrigin, "%s at about t = %.3g: give the moment at which u was p, "+
		"as in --start %.3[2]g (Data.Since), from your own notes if you can", cause, start)
}

// idleWarning reports a window with no signal, in a record that has a clear one later.
func idleWarning(d *measure.Data, window *record, traces []trace) *Warning {
	end := number.Last(window.bins).hi
	if end == len(d.T) || slices.ContainsFunc(traces, trace.hasSignal) {
		return nil
	}
	// Windows that overlap by half move on until one holds a clear signal.
	for first := end / 2; first+end/2 < len(d.T); first += max(1, end/2) {
		later := newRecord(d, window.geometry, window.noise, first, min(first+end, len(d.T)))
		traces = later.traces()
		if !slices.ContainsFunc(traces, func(t trace) bool { return t.strength() > tuned.IdleLevel }) {
			continue
		}
		// A last window opens shortly before the signal arrives, so that its fine bins show the onset.
		first = max(0, later.arrival(traces)-end/4)
		later = newRecord(d, window.geometry, window.noise, first, min(first+end, len(d.T)))
		origin, _ := bestOrigin(later, later.traces(), later.bins[0].time)
		w := originWarning(origin * window.units.Time)
		w.Message = "all the signal comes after the times that were used: " + w.Message
		return w
	}
	return nil
}
