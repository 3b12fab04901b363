package refine

import (
	"context"
	"errors"
	"math"
	"runtime/debug"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/forward"
	"github.com/carlemanlab/carlemanlab/carleman/internal/fixture"
	"github.com/carlemanlab/carlemanlab/carleman/internal/progress"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
	"github.com/carlemanlab/carlemanlab/carleman/phantom"
)

var coarseAuto = Options{Prior: Auto, Nodes: 11}

func TestSolidInclusionsHalveTheErrorOfTheSmoothPrior(t *testing.T) {
	fixture.Long(t)
	upper := copyOf(solidSlab())
	upper.F[carleman.Lower] = nil
	driven := spoil(openSolid())
	driven.Conditions[carleman.Upper].Kind = measure.Measured
	for name, d := range map[string]*carleman.Data{"gaps": spoil(solidSlab()), "one face": upper, "driven": driven} {
		r := fixture.Must(Run(t.Context(), d, nil, coarseAuto))
		got := fixture.L2(r.C, solidBump.At)
		smooth := fixture.L2(r.Last().choice.smooth.Coefficient(), solidBump.At)
		t.Logf("%s: %.3f after %.3f", name, got, smooth)
		if !r.Fits() || !(got < smooth/2) {
			t.Errorf("%s: the error is %.3f, and %.3f with the smooth prior:\n%v", name, got, smooth, r)
		}
	}
}

func TestSolidInclusionsHaveErrorBars(t *testing.T) {
	fixture.Long(t)
	r := fixture.Must(Run(t.Context(), solidSlab(), nil, Options{Prior: Auto, Nodes: 15}))
	deviations := fixture.Must(r.Posterior(t.Context())).Error.Values
	var within, nodes float64
	// The error is that of a cell of the fit, which is far smaller than one between these few sensors.
	for i, want := range carleman.Sample("", solidBump.At, r.C.Axes...).Values {
		if want == 0 {
			continue
		}
		nodes++
		if math.Abs(r.C.Values[i]-want) <= 2*deviations[i] {
			within++
		}
	}
	t.Logf("%.3f", within/nodes)
	if within/nodes < 0.85 || floats.Max(deviations) > solidBump.Height/2 {
		t.Errorf("errors of up to %.2g cover %.3f of the bump", floats.Max(deviations), within/nodes)
	}
}

// The inclusions of these seeds overlap, so that u grows far from evenly and a bold first step goes astray.
func TestSolidFindsATallC(t *testing.T) {
	fixture.Long(t)
	side := forward.Side{Lo: -1, Hi: 1, Nodes: 26}
	setup := forward.Setup{X: side, Y: side, Z: side, Margin: 1, T: 0.5, Times: 401}
	setup.Conditions, setup.InsulatedSides = [2]measure.Condition{insulated, insulated}, true
	for _, c := range []struct {
		seed  uint64
		prior Prior
		limit float64
	}{{500015, Edges, 0.5}, {600001, Smooth, 0.3}} {
		truth := phantom.RandomSolid(c.seed)
		d := fixture.Simulate(truth, setup.Refined(2))
		d.G = [2]*mat.Dense{}
		d = fixture.Must(forward.AddNoise(d, fixture.Must(forward.Additive(d, 0.01)), 1))
		r := fixture.Must(Run(t.Context(), d, nil, Options{Prior: c.prior, Nodes: 15}))
		got := fixture.L2(r.C, carleman.CellAverages("", truth, r.C.Axes...).At)
		if !r.Fits() || !(got < c.limit) {
			t.Errorf("seed %d: the error is %.3f, want under %g:\n%v", c.seed, got, c.limit, r)
		}
	}
}

func TestSolidNoiseIsNoInclusion(t *testing.T) {
	fixture.Long(t)
	blank := solidSlab().Map(func(_ measure.Series, samples *mat.Dense) *mat.Dense {
		var level mat.Dense
		level.Apply(func(_, _ int, _ float64) float64 { return 2 }, samples)
		return &level
	})
	r := fixture.Must(Run(t.Context(), fixture.Noisy(blank, 0.001, 1), nil, coarseAuto))
	if r.Inclusions() != nil || !(floats.Norm(r.C.Values, math.Inf(1)) < 0.01) {
		t.Error(r)
	}
}

func TestSolidInclusionsStopAndRefuse(t *testing.T) {
	r := fixture.Must(Run(t.Context(), solidSlab(), nil, coarseAuto))
	p, smooth := r.problem, r.Last().choice.smooth

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := p.newReduced(progress.WithBeats(ctx, cancel), r.Last())
	if !errors.Is(err, context.Canceled) {
		t.Errorf("interrupted among the adjoint products, it gives %v", err)
	}

	defer debug.SetMemoryLimit(debug.SetMemoryLimit(1 << 20))
	settled := *smooth
	settled.choice.smooth = smooth
	_, err = p.Step(t.Context(), &settled)
	fixture.WantError(t, err, "fit of inclusions", "fewer nodes")
}
