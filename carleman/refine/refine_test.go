package refine_test

import (
	"math"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/forward"
	"github.com/carlemanlab/carlemanlab/carleman/internal/fixture"
	"github.com/carlemanlab/carlemanlab/carleman/phantom"
	"github.com/carlemanlab/carlemanlab/carleman/refine"
)

func both(t testing.TB, d *carleman.Data, o refine.Options) (*carleman.Result, *refine.Result) {
	t.Helper()
	start := fixture.Must(carleman.Reconstruct(t.Context(), d, carleman.Options{}))
	return start, fixture.Must(refine.Run(t.Context(), d, start, o))
}

var cases = []struct {
	name  string
	truth carleman.Func
	prior refine.Prior
	limit float64
}{
	{"test1", phantom.Test1, refine.Smooth, 0.09},
	{"test2", phantom.Test2, refine.Edges, 0.25},
	{"test3", phantom.Test3, refine.Edges, 0.28},
	{"height8", phantom.Bump{X: -0.2, Z: -0.1, Width: 0.6, Thickness: 0.6, Height: 8}.At, refine.Smooth, 0.20},
}

func TestAccuracy(t *testing.T) {
	fixture.Long(t)
	for _, c := range cases {
		clean := fixture.Simulate(c.truth, forward.Paper().Refined(2))
		var errs []float64
		for seed := range uint64(5) {
			_, r := both(t, fixture.Noisy(clean, 0.05, seed+1), refine.Options{Prior: c.prior})
			if errs = append(errs, fixture.L2(r.C, c.truth)); !r.Fits() {
				t.Errorf("%s: %v", c.name, r)
			}
		}
		if t.Logf("%s: %.3f", c.name, errs); fixture.Median(errs) > c.limit {
			t.Errorf("%s: errors %.3f, want a median of at most %g", c.name, errs, c.limit)
		}
	}
}

func TestBackgroundInOtherUnits(t *testing.T) {
	const length, diffusivity = 0.01, 1e-7
	const rate = diffusivity / (length * length)
	bump := phantom.Bump{X: 5 * length, Z: 1.2 * length, Width: 0.7 * length, Thickness: 0.6 * length, Height: -3 * rate}
	truth := func(x, y, z float64) float64 { return bump.At(x, y, z) - 1.5*rate }
	d := fixture.Noisy(fixture.Simulate(truth, forward.Setup{
		X: forward.Side{Lo: 4 * length, Hi: 6 * length, Nodes: 81}, Z: forward.Side{Hi: 2 * length, Nodes: 81}, Margin: 2 * length,
		T: 0.5 / rate, Times: 401, Every: 2, Diffusivity: diffusivity, P: func(_, _, _ float64) float64 { return -10 },
	}), 0.01, 1)
	d.F[0].Set(4, 0, math.NaN())
	d.G[1].Set(9, 77, math.NaN())
	start, r := both(t, d, refine.Options{Nodes: 31})
	if got := r.Last().Background / rate; math.Abs(got+1.5) > 0.01 || fixture.L2(r.C, truth) > fixture.L2(start.C, truth)/2 || !r.Fits() {
		t.Errorf("background %g; error %.3f after %.3f; %v", got, fixture.L2(r.C, truth), fixture.L2(start.C, truth), r)
	}
	// A wrong assumption must not pass for a fit, whether or not the iteration settles.
	if wrong, _ := refine.Run(t.Context(), d, start, refine.Options{Nodes: 31, Background: new(0.0), Weight: r.Last().Weight, MaxSteps: 5}); wrong.Fits() {
		t.Errorf("a background of zero fits: %v", wrong)
	}
}

func TestVaryingInitialState(t *testing.T) {
	setup := fixture.Small()
	setup.P = func(x, _, z float64) float64 { return 2 + x/5 + 0.3*math.Cos(x)*math.Sin(z) }
	setup.Margin = 4 // a nearer edge would reflect this p, and the model assumes none
	d := fixture.Noisy(fixture.Simulate(phantom.Test1, setup.Refined(2)), 0.005, 1)
	for _, initial := range []carleman.Func{setup.P, nil} {
		start, r := both(t, d, refine.Options{Nodes: 31, Initial: initial})
		if before, after := fixture.L2(start.C, phantom.Test1), fixture.L2(r.C, phantom.Test1); after > before || !r.Fits() {
			t.Errorf("p given %v: the error goes from %.3f to %.3f; %v", initial != nil, before, after, r)
		}
	}
}

func TestBoundsHelp(t *testing.T) {
	fixture.Long(t)
	d := fixture.Noisy(fixture.Simulate(phantom.Test3, fixture.Small().Refined(2)), 0.02, 1)
	for _, prior := range []refine.Prior{refine.Smooth, refine.Edges} {
		_, free := both(t, d, refine.Options{Nodes: 31, Prior: prior})
		_, bounded := both(t, d, refine.Options{Nodes: 31, Prior: prior, Min: new(0.0), Max: new(1.0)})
		clipped := func(x, y, z float64) float64 { return max(0, min(free.C.At(x, y, z), 1)) }
		got, cheap := fixture.L2(bounded.C, phantom.Test3), fixture.L2(carleman.Sample("", clipped, free.C.Axes...), phantom.Test3)
		if floats.Min(bounded.C.Values) < 0 || floats.Max(bounded.C.Values) > 1 || got >= cheap {
			t.Errorf("%v: %v has error %.3f, and clipping afterwards %.3f", prior, bounded.C, got, cheap)
		}
	}
}

func TestNothingToFind(t *testing.T) {
	clean := fixture.Simulate(func(_, _, _ float64) float64 { return 0 }, fixture.Small())
	for _, prior := range []refine.Prior{refine.Smooth, refine.Edges, refine.Auto} {
		for _, d := range []*carleman.Data{clean, fixture.Noisy(clean, 0.01, 1)} {
			if _, r := both(t, d, refine.Options{Nodes: 15, Prior: prior}); !(floats.Norm(r.C.Values, math.Inf(1)) < 0.01) {
				t.Errorf("%v: %v", prior, r.C)
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	side := forward.Side{Lo: -1, Hi: 1, Nodes: 7}
	solid := fixture.Simulate(phantom.Pair, forward.Setup{X: side, Y: side, Z: side, Margin: 1, T: 0.5, Times: 21})
	_, err := refine.New(solid, nil, refine.Options{Fit: refine.Unknowns{Offsets: true}})
	fixture.WantError(t, err, "offsets", "two dimensions only")
	_, err = refine.New(fixture.Test1(), nil, refine.Options{Min: new(1.0), Max: new(0.0)})
	fixture.WantError(t, err, "bounds")
	_, err = refine.New(fixture.Test1(), &carleman.Result{}, refine.Options{})
	fixture.WantError(t, err, "carleman.Reconstruct")
}

// BenchmarkRun times both stages together.
func BenchmarkRun(b *testing.B) {
	for _, c := range cases {
		d := fixture.Noisy(fixture.Simulate(c.truth, forward.Paper().Refined(2)), 0.05, 1)
		for _, prior := range []refine.Prior{c.prior, refine.Auto} {
			b.Run(c.name+"-"+prior.String(), func(b *testing.B) {
				for b.Loop() {
					both(b, d, refine.Options{Prior: prior})
				}
			})
		}
	}
}

// BenchmarkShortcuts runs the edges prior in turn with and without its shortcuts, and reports how many times faster it is.
func BenchmarkShortcuts(b *testing.B) {
	for _, c := range cases[1:3] {
		b.Run(c.name, func(b *testing.B) {
			d := fixture.Noisy(fixture.Simulate(c.truth, forward.Paper().Refined(2)), 0.05, 1)
			start := fixture.Must(carleman.Reconstruct(b.Context(), d, carleman.Options{}))
			seconds := map[bool]float64{}
			for b.Loop() {
				for _, exact := range []bool{true, false} {
					began := time.Now()
					fixture.Must(refine.Run(b.Context(), d, start, refine.Options{Prior: refine.Edges, Exact: exact}))
					seconds[exact] += time.Since(began).Seconds()
				}
			}
			b.ReportMetric(seconds[false]/float64(b.N), "s/run")
			b.ReportMetric(seconds[true]/seconds[false], "times-faster")
		})
	}
}

func TestShortcutsHardlyChangeTheResult(t *testing.T) {
	fixture.Long(t)
	tall := func(x, y, z float64) float64 { return 15 * phantom.Test3(x, y, z) }
	for name, c := range map[string]struct {
		truth carleman.Func
		o     refine.Options
	}{
		"plain":    {truth: disc},
		"tall":     {truth: tall, o: refine.Options{MaxSteps: 50}},
		"bounded":  {truth: phantom.Test3, o: refine.Options{Min: new(0.0)}},
		"D fitted": {truth: disc, o: refine.Options{Fit: refine.Unknowns{Diffusivity: true}}},
	} {
		d := smallData(c.truth)
		c.o.Prior, c.o.Nodes = refine.Edges, 25
		_, quick := both(t, d, c.o)
		c.o.Exact = true
		_, exact := both(t, d, c.o)
		// Each stops within a step of 1% of where it is heading.
		if apart := fixture.L2(quick.C, exact.C.At); apart > 0.01 || quick.Fits() != exact.Fits() {
			t.Errorf("%s: the results are %.2g apart:\n%v\n%v", name, apart, quick, exact)
		}
	}
}

func TestReachIsHonouredOrReported(t *testing.T) {
	d := fixture.Simulate(phantom.Test1, fixture.Small())
	start := fixture.Must(carleman.Reconstruct(t.Context(), d, carleman.Options{Cutoff: carleman.Cutoff{Nodes: 11}}))
	within := fixture.Must(refine.New(d, start, refine.Options{Nodes: 11, Reach: 3}))
	if within.Reach() != 3 || strings.Contains(within.String(), "cut") {
		t.Errorf("a reach of 3 became %g: %v", within.Reach(), within)
	}
	beyond := fixture.Must(refine.Run(t.Context(), d, start, refine.Options{Nodes: 11, Reach: 50}))
	if !strings.Contains(beyond.String(), "the reach was cut from 50 to 4.24") {
		t.Errorf("got %v", beyond)
	}
}
