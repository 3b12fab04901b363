package refine_test

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/forward"
	"github.com/carlemanlab/carlemanlab/carleman/internal/fixture"
	"github.com/carlemanlab/carlemanlab/carleman/phantom"
	"github.com/carlemanlab/carlemanlab/carleman/refine"
)

func coarseStart(t *testing.T, d *carleman.Data) *carleman.Result {
	t.Helper()
	return fixture.Must(carleman.Reconstruct(t.Context(), d, carleman.Options{Cutoff: carleman.Cutoff{Nodes: 21}}))
}

func warns(r *refine.Result, kind carleman.WarningKind) bool {
	return slices.ContainsFunc(r.Warnings, func(w carleman.Warning) bool { return w.Kind == kind })
}

func TestAWrongDiffusivityIsNamed(t *testing.T) {
	fixture.Long(t)
	clean := fixture.Simulate(phantom.Test1, fixture.Small().Refined(2))
	for _, noise := range []float64{0, 0.03} {
		for _, diffusivity := range []float64{1, 0.93, 1.07} {
			d := fixture.Noisy(clean, noise, 7)
			d.Diffusivity = diffusivity
			r := fixture.Must(refine.Run(t.Context(), d, coarseStart(t, d), refine.Options{Nodes: 21}))
			sound := diffusivity == 1
			if r.Fits() != sound || warns(r, refine.WrongDiffusivity) == sound || sound && len(r.Warnings) > 0 {
				t.Errorf("noise %g, D = %g:\n%v", noise, diffusivity, r)
			}
		}
	}
}

func TestAnInsulatedSlabIsWorseThanItsStart(t *testing.T) {
	setup := fixture.Small()
	setup.Margin = 0.05
	d := fixture.Noisy(fixture.Simulate(phantom.Test1, setup), 0.01, 7)
	r := fixture.Must(refine.Run(t.Context(), d, coarseStart(t, d), refine.Options{Nodes: 15}))
	_, worse := errors.AsType[*refine.WorseError](r.CheckAgainstStart())
	if !worse || r.Fits() || !warns(r, refine.WorseThanStart) {
		t.Errorf("got\n%v", r)
	}
}

func TestALightWeightIsSolvedAndReported(t *testing.T) {
	fixture.Long(t)
	d := fixture.Noisy(fixture.Simulate(phantom.Test3, forward.Paper()), 0.05, 1)
	r := fixture.Must(refine.Run(t.Context(), d, coarseStart(t, d), refine.Options{Nodes: 31, Weight: 1e-4}))
	if r.Last().ChiSquare > 1 || !warns(r, refine.WeakPrior) {
		t.Errorf("so light a prior must fit the noise, and say so:\n%v", r)
	}
}

func TestGapsOnlyLowerTheInformation(t *testing.T) {
	fixture.Long(t)
	clean := fixture.Simulate(phantom.Test1, fixture.Small().Refined(2))
	// Each says whether a sample is lost. The series are f below and above, then g.
	gaps := map[string]func(series, row, k int) bool{
		"staggered faces":  func(series, row, _ int) bool { return row%2 == series%2 },
		"end sensors":      func(series, row, _ int) bool { return series%2 == 1 && row > 37 },
		"sensors die":      func(series, row, k int) bool { return row%5 == series && k > 60+2*row },
		"long gaps":        func(series, row, k int) bool { return row%3 == series%3 && k > 30 && k < 110 },
		"a face stops":     func(series, _, k int) bool { return series%2 == 1 && k > 155 },
		"a face pauses":    func(series, _, k int) bool { return series%2 == 1 && k > 50 && k < 95 },
		"scattered losses": func(series, row, k int) bool { return (7*row+k*k+series)%11 < 2 },
	}
	options := refine.Options{Nodes: 21}
	for _, noise := range []float64{0, 0.02} {
		complete := fixture.Noisy(clean, noise, 7)
		start := coarseStart(t, complete)
		usual := fixture.L2(fixture.Must(refine.Run(t.Context(), complete, start, options)).C, phantom.Test1)
		for name, lost := range gaps {
			d := fixture.Noisy(clean, noise, 7)
			for series, samples := range append(d.F[:2:2], d.G[:]...) {
				samples.Apply(func(row, k int, v float64) float64 {
					if lost(series, row, k) {
						return math.NaN()
					}
					return v
				}, samples)
			}
			r := fixture.Must(refine.Run(t.Context(), d, start, options))
			got := fixture.L2(r.C, phantom.Test1)
			t.Logf("%s, noise %g: error %.3f against %.3f, χ² %.2f", name, noise, got, usual, r.Last().ChiSquare)
			if !(got <= 1.25*usual+0.03) || len(r.Warnings) > 0 {
				t.Errorf("%s, noise %g:\n%v", name, noise, r)
			}
		}
	}
}
