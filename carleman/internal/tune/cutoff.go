// Package tune chooses the cut-off and the weights from the data. Its constants are in package tuned.
package tune

import (
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/carlemanlab/carlemanlab/carleman/cauchy"
	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
	"github.com/carlemanlab/carlemanlab/carleman/internal/reduce"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// CutoffChoice is the outcome of SelectCutoff.
type CutoffChoice struct {
	// Cutoff is the one to use. v is rougher inside than on the faces, so this
	// is Data raised to a floor, and lowered to what memory and time allow.
	Cutoff reduce.Cutoff
	// Data is the least cut-off that represents the data.
	Data reduce.Cutoff
	// Clean says that the paper's threshold was the rule, and not the noise.
	Clean bool
	// Resolved is false if even the largest cut-off that was tried leaves too large a mismatch.
	Resolved bool
}

func (c CutoffChoice) String() string {
	if c.Data == (reduce.Cutoff{}) {
		return c.Cutoff.String()
	}
	rule := "to within the noise"
	if c.Clean {
		rule = "to the paper's threshold"
	}
	if !c.Resolved {
		return fmt.Sprintf("%v (not even %v represents the data %s)", c.Cutoff, c.Data, rule)
	}
	return fmt.Sprintf("%v (%v represents the data %s)", c.Cutoff, c.Data, rule)
}

// SelectCutoff is described at carleman.SelectCutoff.
func SelectCutoff(d *measure.Data, noise measure.Noise, fixed reduce.Cutoff) (CutoffChoice, error) {
	if err := reduce.CheckData(d); err != nil {
		return CutoffChoice{}, err
	}
	g := d.Geometry()
	base := reduce.Cutoff{Nodes: reduce.DefaultNodes, Horizon: fixed.Horizon}
	if base.Horizon == 0 {
		base.Horizon = usefulHorizon(d, g, tuned.LongestWindow)
	}
	base.Horizon = min(base.Horizon, d.End())
	if err := reduce.CheckHorizon(g, base.Horizon); err != nil {
		return CutoffChoice{}, err
	}

	// One fit at the largest cut-off holds all the smaller ones.
	largest := largestSizes(d, g, base.Horizon)
	scan := reduce.WithSizes(base, largest)
	scan.Nodes = cauchy.MinNodes // no system is built
	b, err := reduce.Scan(d, scan, noise)
	if err != nil {
		return CutoffChoice{}, err
	}
	spectrum := newSpectrum(b)
	needed := leastSizes(largest, spectrum.onlyNoiseBeyond)
	choice := CutoffChoice{Data: reduce.WithSizes(base, needed), Resolved: number.Last(needed) < number.Last(largest)}

	unit := math.Abs(b.Space.Units.U)
	threshold := tuned.CleanThreshold * unit
	deviation := math.Sqrt(noise.F.Variance(number.Square(measure.MeanInitial * unit)))
	isF := func(s measure.Series) bool { return s.Quantity == measure.F }
	choice.Clean = slices.ContainsFunc(b.Space.MeasuredSeries(), isF) && tuned.NoiseReach*deviation < threshold
	if choice.Clean {
		belowThreshold := func(sizes []int) bool {
			m, err := reduce.NewMismatch(d, reduce.WithSizes(base, sizes))
			return err == nil && max(m.Max[measure.Lower], m.Max[measure.Upper]) < threshold
		}
		byThreshold := leastSizes(largest, belowThreshold)
		choice.Data = reduce.WithSizes(base, byThreshold)
		choice.Resolved = belowThreshold(byThreshold)
		for i := range needed { // the paper's rule does not look at g
			needed[i] = max(needed[i], byThreshold[i])
		}
	}

	used := affordable(usefulSizes(b.Space, spectrum, needed))
	choice.Cutoff = reduce.FillCutoff(fixed, reduce.WithSizes(base, used))
	// N functions resolve about 1/N² of the window at t = 0, where c is read. Fewer need a shorter window.
	shortfall := float64(choice.Cutoff.T) / float64(number.Last(needed))
	if fixed.Horizon == 0 && shortfall < 1 {
		choice.Cutoff.Horizon = usefulHorizon(d, g, shortfall*shortfall*base.Horizon/b.Space.Units.Time)
	}
	return choice, nil
}

// leastSizes lowers each size in turn as far as represents allows.
func leastSizes(largest []int, represents func(sizes []int) bool) []int {
	sizes := slices.Clone(largest)
	for i, most := range largest {
		sizes[i] = 1 + sort.Search(most-1, func(k int) bool {
			trial := slices.Clone(sizes)
			trial[i] = k + 1
			return represents(trial)
		})
	}
	return sizes
}

// usefulSizes raises the sizes that the data need to a floor, but not beyond those of the scan.
func usefulSizes(scan *reduce.Space, spectrum spectrum, needed []int) []int {
	largest := reduce.Sizes(scan.Cutoff)
	var sizes []int
	for i := range scan.Lateral {
		n := min(max(needed[i], widened(tuned.LeastFunctions, scan.HalfWidth(i), 0.51)), largest[i])
		if spectrum.constantAlong(i) {
			n = 1
		}
		sizes = append(sizes, n)
	}
	inTime := min(max(number.Last(needed), tuned.LeastFunctions), number.Last(largest), tuned.MostInTime)
	return append(sizes, inTime)
}

// widened returns the number of functions that gives a face the detail that n give the paper's.
// It is rounded down after adding slack.
func widened(n int, halfWidth, slack float64) int { return int(float64(n)*(1+halfWidth)/2 + slack) }

// affordable lowers the largest size until their product is within the ceiling.
func affordable(sizes []int) []int {
	for {
		product := 1
		largest := len(sizes) - 1
		for i, n := range sizes {
			product *= n
			if n > sizes[largest] {
				largest = i
			}
		}
		if product <= tuned.MostFunctions {
			return sizes
		}
		sizes[largest]--
	}
}
