package screen

import (
	"math"

	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// run is the samples of a sensor from first up to, but without, end.
type run struct{ first, end int }

func (r run) length() int { return r.end - r.first }

// stuckRuns finds long runs of one value. They prove a fault only in a record
// that is otherwise noisy: a rounded or a computed one may well stand still.
func (s *series) stuckRuns(own *sensor) []Finding {
	runs := own.constantRuns()
	if len(runs) == 0 {
		return nil
	}
	shouldMove := s.expectsMotion(own, runs)
	var findings []Finding
	for _, r := range runs {
		away := math.Abs(own.values[r.first]-own.start) / s.unit
		before := math.Abs(own.values[max(0, r.first-1)]-own.start) / s.unit
		waiting := max(before, away) < 1e-6 // for the signal to arrive
		absurd := away > 1e3
		if absurd || shouldMove && !waiting {
			findings = append(findings, s.finding(Stuck, own, r.first, r.end))
		}
	}
	return findings
}

func (own *sensor) constantRuns() []run {
	var runs []run
	first := 0
	for end := 1; end <= len(own.values); end++ {
		if end < len(own.values) && own.values[end] == own.values[first] {
			continue
		}
		if end-first >= tuned.StuckRun {
			runs = append(runs, run{first, end})
		}
		first = end
	}
	return runs
}

// expectsMotion reports whether a sensor is noisy outside its runs. If it has
// too few samples there to tell, the other sensors answer for it.
func (s *series) expectsMotion(own *sensor, runs []run) bool {
	var outside []float64
	next := 0
	for _, r := range runs {
		outside = append(outside, own.values[next:r.first]...)
		next = r.end
	}
	outside = append(outside, own.values[next:]...)
	if len(outside) >= measure.MinTimes {
		return isNoisy(outside)
	}
	const glance = 64
	moving := count(s.sensors, func(other *sensor) bool {
		tail := other.values[max(0, len(other.values)-glance):]
		return repeats(tail) == 0
	})
	return 2*moving > len(s.sensors)
}

// isNoisy reports values that seldom repeat, and whose second differences often change sign.
func isNoisy(v []float64) bool {
	turns := 0
	for i := 3; i < len(v); i++ {
		if (v[i]-2*v[i-1]+v[i-2])*(v[i-1]-2*v[i-2]+v[i-3]) < 0 {
			turns++
		}
	}
	return 10*repeats(v) < len(v) && 3*turns > len(v)
}

// repeats counts the values that equal the one before.
func repeats(values []float64) int {
	n := 0
	for i := 1; i < len(values); i++ {
		if values[i] == values[i-1] {
			n++
		}
	}
	return n
}
