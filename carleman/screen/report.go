package screen

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// Kind names a fault, for programs.
type Kind string

// The kinds of fault.
const (
	Spike Kind = "spike" // one sample or a burst, after which the record goes on
	Stuck Kind = "stuck" // the same value again and again
	Jump  Kind = "jump"  // a step from which the record does not come back
	Stray Kind = "stray" // a whole record that disagrees with its neighbours
)

// Finding is a run of samples of one sensor that is left out.
type Finding struct {
	Kind   Kind
	Series measure.Series
	// Row is the sensor's row of the samples. First and Last are the columns of the run, both included.
	Row, First, Last int
	// Value is the first sample of the run or, for a Stray, how far it reads above its neighbours.
	Value float64
}

// Report is what screening found. A nil report has found nothing.
type Report struct {
	Findings []Finding

	geometry measure.Geometry
}

// Empty reports whether nothing was flagged.
func (r *Report) Empty() bool { return r == nil || len(r.Findings) == 0 }

// Apply returns the data with NaN in place of the flagged samples: a copy, or d itself if there are none.
// They may be other samples than those that were screened, on the same grid.
func (r *Report) Apply(d *measure.Data) (*measure.Data, error) {
	if r.Empty() {
		return d, nil
	}
	if err := r.check(d); err != nil {
		return nil, err
	}
	out := d.Map(func(_ measure.Series, samples *mat.Dense) *mat.Dense { return mat.DenseCopyOf(samples) })
	for _, f := range r.Findings {
		samples := out.Samples(f.Series) // nil once all of it is left out
		for k := f.First; samples != nil && k <= f.Last; k++ {
			samples.Set(f.Row, k, math.NaN())
		}
	}
	return out, nil
}

func (r *Report) check(d *measure.Data) error {
	if err := d.Validate(); err != nil {
		return err
	}
	if err := r.geometry.Match(d.Geometry()); err != nil {
		return fmt.Errorf("screen: these are not the data that were screened (%w): run screening on them", err)
	}
	for _, f := range r.Findings {
		if !r.holds(f) || d.Samples(f.Series) == nil {
			return errors.New("screen: a finding lies outside the data: give a row, a first and a last column that they have")
		}
	}
	return nil
}

// holds reports whether a finding, which the user may have changed, lies on the grid.
func (r *Report) holds(f Finding) bool {
	known := measure.AllSeries()
	return slices.Contains(known[:], f.Series) && f.Row >= 0 && f.Row < r.geometry.Positions() &&
		0 <= f.First && f.First <= f.Last && f.Last < len(r.geometry.T)
}

// Describe says in a line which sensor a finding is about, and what is wrong with it.
func (r *Report) Describe(f Finding) string {
	if r == nil || !r.holds(f) {
		return "a finding outside the data"
	}
	g := r.geometry
	sensor := fmt.Sprintf("%v at x = %.4g", f.Series, g.XOf(f.Row))
	if g.Dim() == 3 {
		sensor += fmt.Sprintf(", y = %.4g", g.Y[f.Row%len(g.Y)])
	}
	from, to := g.T[f.First], g.T[f.Last]
	switch {
	case f.Kind == Stray:
		return fmt.Sprintf("%s differs from its neighbours by %+.2g", sensor, f.Value)
	case f.Kind == Stuck:
		return fmt.Sprintf("%s is stuck at %.5g from t = %.4g to %.4g", sensor, f.Value, from, to)
	case f.Kind == Jump:
		return fmt.Sprintf("%s jumps to %.5g at t = %.4g and does not come back", sensor, f.Value, from)
	case f.First == f.Last:
		return fmt.Sprintf("%s has a spike of %.5g at t = %.4g", sensor, f.Value, from)
	}
	return fmt.Sprintf("%s has a burst, first %.5g, from t = %.4g to %.4g", sensor, f.Value, from, to)
}

// String counts what was left out, and describes the longest runs.
func (r *Report) String() string {
	if r.Empty() {
		return "screening left nothing out"
	}
	const shown = 4
	longestFirst := slices.SortedStableFunc(slices.Values(r.Findings), func(a, b Finding) int {
		return cmp.Compare(b.Last-b.First, a.Last-a.First)
	})
	var parts []string
	for _, f := range longestFirst[:min(shown, len(longestFirst))] {
		parts = append(parts, r.Describe(f))
	}
	if len(longestFirst) > shown {
		parts = append(parts, fmt.Sprintf("and %d more", len(longestFirst)-shown))
	}
	samples := "1 sample"
	if n := r.Samples(); n > 1 {
		samples = fmt.Sprintf("%d samples", n)
	}
	return fmt.Sprintf("screening left out %s: %s", samples, strings.Join(parts, "; "))
}

// Samples counts the places on the grid that are flagged.
func (r *Report) Samples() int {
	if r.Empty() {
		return 0
	}
	type place struct {
		series      measure.Series
		row, column int
	}
	flagged := map[place]bool{} // findings may overlap
	for _, f := range r.Findings {
		for k := f.First; k <= f.Last && r.holds(f); k++ {
			flagged[place{f.Series, f.Row, k}] = true
		}
	}
	return len(flagged)
}
