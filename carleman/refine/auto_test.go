package refine_test

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/forward"
	"github.com/carlemanlab/carlemanlab/carleman/internal/fixture"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
	"github.com/carlemanlab/carlemanlab/carleman/phantom"
	"github.com/carlemanlab/carlemanlab/carleman/refine"
	"github.com/carlemanlab/carlemanlab/carleman/uncertainty"
)

func cellError(c *carleman.Field, truth carleman.Func) float64 {
	return fixture.Must(carleman.CompareCells(c, truth)).L2
}

func disc(x, _, z float64) float64 {
	if math.Hypot(x-0.15, z+0.2) < 0.45 {
		return -2
	}
	return 0
}

func smallData(truth carleman.Func) *carleman.Data {
	return fixture.Noisy(fixture.Simulate(truth, fixture.Small().Refined(3)), 0.01, 1)
}

func TestAutoOnThePapersTests(t *testing.T) {
	fixture.Long(t)
	for i, limit := range []float64{0.075, 0.21, 0.21} {
		truth := cases[i].truth
		clean := fixture.Simulate(truth, forward.Paper().Refined(2))
		for seed := range uint64(2) {
			_, r := both(t, fixture.Noisy(clean, 0.05, seed+1), refine.Options{Prior: refine.Auto})
			if got := cellError(r.C, truth); got > limit || !r.Fits() {
				t.Errorf("Test %d has the error %.3f, want at most %g:\n%v", i+1, got, limit, r)
			}
		}
	}
}

func TestAutoTellsSharpFromSoft(t *testing.T) {
	fixture.Long(t)
	for words, truth := range map[string]carleman.Func{"1 sharp and 0 soft": disc, "0 sharp and 1 soft": phantom.Test1} {
		d := smallData(truth)
		_, r := both(t, d, refine.Options{Prior: refine.Auto, Nodes: 31})
		if !strings.Contains(r.String(), words) || r.Stage() != "refined-auto" || !r.Fits() {
			t.Errorf("want %s:\n%v", words, r)
		}
		_, smooth := both(t, d, refine.Options{Nodes: 31})
		if got, other := cellError(r.C, truth), cellError(smooth.C, truth); got > other {
			t.Errorf("%s: the error is %.3f, and %.3f with the smooth prior", words, got, other)
		}
	}
}

func TestAutoFallsBackToSmooth(t *testing.T) {
	fixture.Long(t)
	waves := func(x, _, z float64) float64 { return math.Sin(5*x) * math.Cos(6*z) * math.Pow(max(0, 1-z*z), 2) }
	for name, c := range map[string]struct {
		truth carleman.Func
		least *float64
	}{
		"waves":                           {truth: waves},
		"a bound that the data go beyond": {truth: disc, least: new(-1.7)},
	} {
		d := smallData(c.truth)
		o := refine.Options{Nodes: 21, Min: c.least}
		_, smooth := both(t, d, o)
		o.Prior = refine.Auto
		_, r := both(t, d, o)
		if r.Inclusions() != nil || !floats.Equal(r.C.Values, smooth.C.Values) {
			t.Errorf("%s: the result is not the smooth one:\n%v", name, r)
		}
	}
}

func TestAutoOnASlabWithDFitted(t *testing.T) {
	fixture.Long(t)
	setup, insulated := fixture.Small(), measure.Condition{Kind: measure.Insulated}
	setup.Conditions, setup.InsulatedSides = [2]measure.Condition{insulated, insulated}, true
	d := fixture.Simulate(disc, setup.Refined(3))
	d.G = [2]*mat.Dense{}
	d = fixture.Must(forward.AddNoise(d, fixture.Must(forward.Additive(d, 0.002)), 1))
	d.Diffusivity = 1.1
	o := refine.Options{Nodes: 31, Fit: refine.Unknowns{Diffusivity: true}}
	smooth := fixture.Must(refine.Run(t.Context(), d, nil, o))
	o.Prior = refine.Auto
	r := fixture.Must(refine.Run(t.Context(), d, nil, o))
	fitted := r.Estimates[0]
	if math.Abs(fitted.Value-1) > 3*fitted.SD || cellError(r.C, disc) >= cellError(smooth.C, disc) {
		t.Errorf("the error is %.3f after %.3f:\n%v", cellError(r.C, disc), cellError(smooth.C, disc), r)
	}
}

func TestAutoRefusesAWeight(t *testing.T) {
	_, err := refine.New(fixture.Test1(), nil, refine.Options{Prior: refine.Auto, Weight: 1})
	fixture.WantError(t, err, "chooses its own weights", "smooth or edges")
}

func TestAutoCanBeInterrupted(t *testing.T) {
	d := smallData(disc)
	o := refine.Options{Prior: refine.Auto, Nodes: 15}
	start, whole := both(t, d, o)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	p := fixture.Must(refine.New(d, start, o))
	if _, err := p.Step(ctx, whole.Last()); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestRaggedOutlinesAreBlendedWithEdges(t *testing.T) {
	fixture.Long(t)
	truth := phantom.Random(41) // an ellipse on a rectangle of another height
	d := fixture.Noisy(fixture.Simulate(truth, forward.Paper().Refined(2)), 0.05, 1)
	_, r := both(t, d, refine.Options{Prior: refine.Auto})
	alone := r.Steps[len(r.Steps)-2].Coefficient()
	if !strings.Contains(r.String(), "ragged") || !r.Fits() || cellError(r.C, truth) >= cellError(alone, truth) {
		t.Errorf("the error is %.3f after %.3f:\n%v", cellError(r.C, truth), cellError(alone, truth), r)
	}
	spread := fixture.Must(uncertainty.PointSpread(t.Context(), d, r, uncertainty.Point{Z: 0.4}))
	if !(floats.Max(spread.Values) > 1) {
		t.Errorf("a point is seen as %v", spread)
	}
}

func TestEveryPriorSurvivesDataThatShowNothing(t *testing.T) {
	side := forward.Side{Lo: -1, Hi: 1, Nodes: 7}
	d := fixture.Simulate(disc, forward.Setup{X: side, Z: side, Margin: 2, T: 0.5, Times: 21})
	start := fixture.Must(carleman.Reconstruct(t.Context(), d, carleman.Options{}))
	for _, level := range []float64{1e9, 1, 0} {
		noise := carleman.Noise{F: carleman.Level{Additive: level}, G: carleman.Level{Additive: level}}
		for _, prior := range []refine.Prior{refine.Edges, refine.Auto} {
			r, err := refine.Run(t.Context(), d, start, refine.Options{Prior: prior, Nodes: 11, Noise: &noise})
			if stop := (*refine.StopError)(nil); errors.As(err, &stop) {
				continue
			}
			posterior := fixture.Must(fixture.Must(r, err).Posterior(t.Context()))
			if floats.HasNaN(r.C.Values) || floats.HasNaN(posterior.Error.Values) {
				t.Errorf("%v at a noise of %g: %v and %v", prior, level, r.C, posterior.Error)
			}
		}
	}
}
