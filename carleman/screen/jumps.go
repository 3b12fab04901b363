package screen

import (
	"math"

	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
)

// piece is a run of samples with no jump inside.
type piece struct {
	run
	// tolerance is the largest step that would not have been a jump, where the piece begins.
	tolerance float64
}

// jumps cuts a record at its jumps, and flags the pieces that do not continue the good ones before them.
func (s *series) jumps(own *sensor) []Finding {
	pieces := s.cut(own)
	if len(pieces) < 2 {
		return nil
	}
	var findings []Finding
	good := own.firstGood(pieces)
	if good > 0 {
		findings = append(findings, s.finding(Spike, own, 0, pieces[good].first))
	}
	left := pieces[good].end // the first sample after the last good piece
	for _, p := range pieces[good+1:] {
		beginsWithTheJump := p.first == left
		if beginsWithTheJump || !s.returns(own, left, p) {
			continue
		}
		findings = append(findings, s.finding(Spike, own, left, p.first))
		left = p.end
	}
	switch rest := len(own.values) - left; {
	case rest >= tuned.StuckRun && repeats(own.values[left:]) == rest-1:
		findings = append(findings, s.finding(Stuck, own, left, len(own.values)))
	case left <= shortPiece:
		// A fast start looks like this. If the record is wrong all the same, its neighbours show it.
	case rest >= tuned.StuckRun:
		findings = append(findings, s.finding(Jump, own, left, len(own.values)))
	case rest > 0:
		findings = append(findings, s.finding(Spike, own, left, len(own.values)))
	}
	return findings
}

// shortPiece is the length up to which a piece may be a chance meeting of wild samples.
const shortPiece = 3

// firstGood returns the first piece, unless a later one begins far closer to the initial state.
func (own *sensor) firstGood(pieces []piece) int {
	// The second sample is read, since no cut is made before it.
	away := func(p piece) float64 { return math.Abs(own.values[min(p.first+1, p.end-1)] - own.start) }
	best := 0
	for i, p := range pieces {
		if p.length() > shortPiece && away(pieces[best]) > 2*away(p)+p.tolerance {
			best = i
		}
	}
	return best
}

// returns reports whether a piece takes up the record that was left at an earlier sample.
func (s *series) returns(own *sensor, left int, p piece) bool {
	level := own.values[left-1]
	off := math.Abs(own.values[p.first] - level)
	// Meanwhile the signal has moved on, by an unknown amount that grows with the time away.
	away := float64(own.columns[p.first]-own.columns[left-1]) / float64(len(s.geometry.T))
	drift := 3 * away * s.signal
	if p.length() <= shortPiece {
		// Within a burst that is chance, so only the end of the record is taken at its word.
		return p.end == len(own.values) && off < p.tolerance+min(drift, p.tolerance)
	}
	lastBad := math.Abs(own.values[p.first-1] - level)
	return off < p.tolerance || off < min(lastBad/2, p.tolerance+5*drift)
}

// cut divides a record wherever a step differs from those around it by more than noise and rounding explain.
func (s *series) cut(own *sensor) []piece {
	v := own.values
	if len(v) <= 2*shortPiece {
		return nil
	}
	pieces := []piece{{run: run{0, len(v)}}}
	for b := range s.blocks() {
		tolerance := tuned.JumpDeviations*math.Sqrt2*own.noiseNear(b) + 2.5*s.resolution +
			tuned.LeastJump*s.signal + 1e-6*s.unit
		first, end := s.block(own, b)
		for i := max(first, 1); i < end; i++ {
			if math.Abs(v[i]-v[i-1]) > tolerance && s.isJump(own, i, tolerance) {
				pieces[len(pieces)-1].end = i
				pieces = append(pieces, piece{run: run{i, len(v)}, tolerance: tolerance})
			}
		}
	}
	return pieces
}

// isJump compares the step to sample i with the median slope around it.
func (s *series) isJump(own *sensor, i int, tolerance float64) bool {
	v := own.values
	interval := func(j int) float64 { return s.geometry.T[own.columns[j]] - s.geometry.T[own.columns[j-1]] }
	if i == 1 && math.Abs(v[0]-own.start) < math.Abs(v[1]-own.start) {
		return false // the signal may start like √t, or with a step
	}
	slope := func(j int) float64 { return (v[j] - v[j-1]) / interval(j) }
	if i > 1 && i <= shortPiece {
		before, after := slope(i-1)/slope(i), slope(i+1)/slope(i)
		if after > 0.1 && before > 0.5 {
			return false // such a start is still slowing down
		}
	}
	const window = 7
	first := max(1, min(i-window/2, len(v)-window))
	var slopes []float64
	for j := first; j < min(first+window, len(v)); j++ {
		slopes = append(slopes, slope(j))
	}
	expected := median(slopes) * interval(i)
	// The median lags where the slope changes fast, and says little across a gap.
	allowance := math.Abs(expected)
	if gap := own.columns[i] - own.columns[i-1]; gap > 1 {
		allowance += 3 * s.signal * float64(gap) / float64(len(s.geometry.T))
	}
	return math.Abs(v[i]-v[i-1]-expected) > tolerance+allowance
}
