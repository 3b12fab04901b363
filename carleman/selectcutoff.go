package carleman

import (
	"fmt"
	"math"
	"slices"
	"sort"
)

const (
	// cleanThreshold is the paper's bound on the mismatch, for p = 2.
	cleanThreshold = 5e-4
	// Fewer functions than leastSize blur c, and more than mostInTime amplify noise.
	leastSize, mostInTime = 12, 16
	// The dimensionless window ends when u has grown this much, within these bounds.
	mostGrowth, shortestWindow, longestWindow = 1.5, 0.15, 0.7
)

// CutoffChoice is the outcome of SelectCutoff.
type CutoffChoice struct {
	// Cutoff is the one to use. v is rougher inside than on the faces, so this
	// is Data raised to a floor, and lowered to what memory and time allow.
	Cutoff Cutoff
	// Data is the least cut-off that represents the data.
	Data Cutoff
	// Clean says that the paper's threshold was the rule, and not the noise.
	Clean bool
	// Resolved is false if even the largest cut-off that was tried leaves too large a mismatch.
	Resolved bool
}

func (c CutoffChoice) String() string {
	rule := "to within the noise"
	if c.Clean {
		rule = "to the paper's threshold"
	}
	if c.Data == (Cutoff{}) {
		return c.Cutoff.String()
	}
	if !c.Resolved {
		return fmt.Sprintf("%v (not even %v represents the data %s)", c.Cutoff, c.Data, rule)
	}
	return fmt.Sprintf("%v (%v represents the data %s)", c.Cutoff, c.Data, rule)
}

// SelectCutoff chooses N by the mismatch. On clean data it follows the paper:
// the least N at which the mismatch of f is below 5e-4 (for p = 2). Noise
// alone exceeds that, so on noisy data it takes the least N at which further
// functions would lower the mismatch of f and g by no more than noise explains.
//
// It also ends the time window at D·t/L² = 0.7, or earlier if u grows fast or
// N_t is less than the data need: later samples say little about the shape of c, and take
// more functions.
//
// The fields of fixed that are not zero are kept.
func SelectCutoff(d *Data, noise Noise, fixed Cutoff) (CutoffChoice, error) {
	if err := d.checkLayout(); err != nil {
		return CutoffChoice{}, err
	}
	horizon := fixed.Horizon
	if horizon == 0 {
		horizon = d.usefulHorizon(longestWindow)
	} else if err := checkHorizon(horizon, d.timesUpTo(horizon)); err != nil {
		return CutoffChoice{}, err
	}
	sizes := d.largestSizes(horizon)
	cutoff := func(sizes []int) Cutoff {
		c := Cutoff{X: sizes[0], T: last(sizes), Nodes: defaultNodes, Horizon: horizon}
		if len(sizes) == 3 {
			c.Y = sizes[1]
		}
		return c
	}
	scan := cutoff(sizes)
	scan.Nodes = minNodes // no system is built
	b, err := Project(d, scan, noise)
	if err != nil {
		return CutoffChoice{}, err
	}
	unit, energy := math.Abs(b.space.units.u), newSpectrum(b)
	// Noise reaches about five standard deviations in a record.
	choice := CutoffChoice{Clean: 5*math.Sqrt(noise.F.Variance(meanInitial*meanInitial*unit*unit)) < cleanThreshold*unit}
	needed, used := leastSizes(sizes, energy.onlyNoiseBeyond), slices.Clone(sizes)
	choice.Data, choice.Resolved = cutoff(needed), last(needed) < last(sizes)
	if choice.Clean {
		belowThreshold := func(sizes []int) bool {
			m, err := NewMismatch(d, cutoff(sizes))
			return err == nil && max(m.Max[Lower], m.Max[Upper]) < cleanThreshold*unit
		}
		own := leastSizes(sizes, belowThreshold)
		choice.Data, choice.Resolved = cutoff(own), belowThreshold(own)
		for i := range needed { // the paper's rule does not look at g
			needed[i] = max(needed[i], own[i])
		}
	}
	for i := range used {
		used[i] = min(sizes[i], max(needed[i], b.space.floor(i)))
		if i < len(b.space.lateral) && energy.constantAlong(i) {
			used[i] = 1
		}
	}
	used[len(used)-1] = min(last(used), mostInTime)
	choice.Cutoff = fixed.or(cutoff(affordable(used)))
	// N functions resolve about 1/N² of the window at t = 0, where c is read.
	if short := float64(choice.Cutoff.T) / float64(last(needed)); fixed.Horizon == 0 && short < 1 {
		choice.Cutoff.Horizon = d.usefulHorizon(short * short * horizon / b.space.units.time)
	}
	return choice, nil
}

// leastSizes lowers each size in turn as far as represents allows.
func leastSizes(largest []int, represents func(sizes []int) bool) []int {
	sizes := slices.Clone(largest)
	for i, most := range largest {
		sizes[i] = 1 + sort.Search(most-1, func(k int) bool { return represents(slices.Replace(slices.Clone(sizes), i, i+1, k+1)) })
	}
	return sizes
}

// floor is the least size along an axis. A wide face needs more functions for the same detail.
func (sp *space) floor(axis int) int {
	if axis == len(sp.lateral) {
		return leastSize
	}
	_, half := sp.lateral[axis].Interval()
	return int(leastSize*(1+half)/2 + 0.51)
}

// affordable lowers the largest size until a solve takes seconds and about a gigabyte.
func affordable(sizes []int) []int {
	const mostFunctions = 900
	for {
		product, largest := 1, len(sizes)-1
		for i, n := range sizes {
			if product *= n; n > sizes[largest] {
				largest = i
			}
		}
		if product <= mostFunctions {
			return sizes
		}
		sizes[largest]--
	}
}

func (d *Data) usefulHorizon(window float64) float64 {
	u := d.units()
	count := d.timesUpTo(window * u.time)
	grown := func(k int) bool {
		sum, present := 0.0, 0.0
		for _, f := range d.F {
			for row := range d.positions() {
				if v := f.At(row, k); finite(v) {
					sum, present = sum+v, present+1
				}
			}
		}
		return sum/present/(meanInitial*u.u) > mostGrowth
	}
	const enough = 40
	return d.T[min(len(d.T), max(enough, d.timesUpTo(shortestWindow*u.time), sort.Search(count, grown)))-1]
}

// largestSizes returns the most functions that are worth trying, and that the samples determine well.
func (d *Data) largestSizes(horizon float64) (sizes []int) {
	for _, axis := range d.lateral() {
		most := 18.0
		if d.Dim() == 2 {
			most = min(48, 12+6*(last(axis.Nodes)-axis.Nodes[0])/(d.Z[1]-d.Z[0]))
		}
		sizes = append(sizes, stableSize(axis.Nodes, axis.Nodes[0], int(most+0.01)))
	}
	return append(sizes, stableSize(d.T[:d.timesUpTo(horizon)], 0, 18))
}

// stableSize bounds the degree by the widest gap, measured in the angle in which polynomials oscillate evenly.
func stableSize(nodes []float64, origin float64, most int) int {
	widest, before := 0.0, math.Pi
	for _, x := range nodes {
		angle := math.Acos(min(1, 2*(x-origin)/(last(nodes)-origin)-1))
		widest, before = max(widest, before-angle), angle
	}
	return max(2, min(most, len(nodes)-1, int(1.6*math.Pi/widest)))
}
