package carleman_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/forward"
	"github.com/carlemanlab/carlemanlab/carleman/internal/fixture"
	"github.com/carlemanlab/carlemanlab/carleman/phantom"
)

func TestMismatchOfTest1(t *testing.T) {
	for _, c := range []struct {
		x, t int
		want [2]float64
	}{{5, 5, [2]float64{2.4e-3, 7.3e-3}}, {15, 8, [2]float64{3.6e-5, 5.3e-4}}, {15, 10, [2]float64{8.8e-6, 1.2e-4}}} {
		m := must(carleman.NewMismatch(fixture.Test1(), carleman.Cutoff{X: c.x, T: c.t}))
		for face, want := range c.want {
			// The values are known to two digits.
			if unit := math.Pow(10, math.Floor(math.Log10(want))-1); math.Abs(m.Max[face]-want) > unit/2 {
				t.Errorf("%v, want %g on face %d", m, want, face)
			}
		}
	}
}

func TestSelectCutoff(t *testing.T) {
	choose := func(d *carleman.Data) carleman.CutoffChoice {
		return must(carleman.SelectCutoff(d, must(carleman.EstimateNoise(d)), carleman.Cutoff{}))
	}
	worst := func(c carleman.Cutoff) float64 {
		m := must(carleman.NewMismatch(fixture.Test1(), c))
		return max(m.Max[0], m.Max[1])
	}
	clean := choose(fixture.Test1())
	fewer := clean.Data
	if fewer.T--; !clean.Clean || !clean.Resolved || worst(clean.Data) >= 5e-4 || worst(fewer) < 5e-4 {
		t.Errorf("clean data: %v is not the least N below the threshold", clean)
	}
	quiet, loud := choose(fixture.Noisy(fixture.Test1(), 0.01, 1)), choose(fixture.Noisy(fixture.Simulate(phantom.Test1, fixture.Small()), 0.5, 1))
	if quiet.Clean || !loud.Resolved || loud.Data.X*loud.Data.T >= quiet.Data.X*quiet.Data.T {
		t.Errorf("more noise should justify fewer functions: %v, then %v", quiet, loud)
	}
	if layered := choose(fixture.Simulate(phantom.Test2, fixture.Small())); layered.Cutoff.X != 1 {
		t.Errorf("data that do not vary in x: %v", layered)
	}
}

func TestEstimateNoise(t *testing.T) {
	for name, want := range map[string]carleman.Noise{
		"multiplicative": forward.Uniform(0.05),
		"additive":       {F: carleman.Level{Additive: 0.01}, G: carleman.Level{Additive: 0.003}},
		"mixed":          {F: carleman.Level{Additive: 0.02, Relative: 0.01}, G: carleman.Level{Additive: 0.002, Relative: 0.05}},
	} {
		got := must(carleman.EstimateNoise(must(forward.AddNoise(fixture.Test1(), want, 3))))
		// A level is known to about 1%, and each of two parts to a few.
		near := func(got, want float64) bool { return math.Abs(got-want) <= 0.08*want }
		if !near(got.F.Variance(4.1), want.F.Variance(4.1)) || !near(got.G.Additive, want.G.Additive) || !near(got.G.Relative, want.G.Relative) || got.Redundancy != 0 {
			t.Errorf("%s: got %v, want %v", name, got, want)
		}
	}
}

func TestProjectionDifferentiates(t *testing.T) {
	u := func(x, z, t float64) float64 { return 2 + math.Cos(x+z)*math.Sin(3*t) }
	uz := func(x, z, t float64) float64 { return -math.Sin(x+z) * math.Sin(3*t) }
	times := span(0, 1, 150)
	for k, s := range times {
		times[k] = s * (1 + s) / 4
	}
	d, cutoff := exact(u, uz, span(-1, 1, 41), times), carleman.Cutoff{X: 12, T: 10}
	for _, b := range []*carleman.Boundary{must(carleman.Project(d, cutoff, carleman.Noise{})), must(carleman.ProjectAsPrinted(d, cutoff))} {
		ft, gt := b.Rates(carleman.Upper)
		for i, got := range ft.Values {
			x, time := d.X[i/len(times)], times[i%len(times)]
			if math.Hypot(got-3*math.Cos(x+1)*math.Cos(3*time), gt.Values[i]+3*math.Sin(x+1)*math.Cos(3*time)) > 1e-6 {
				t.Fatalf("f_t = %g and g_t = %g at x = %g, t = %g", got, gt.Values[i], x, time)
			}
		}
	}
}

func TestMissingSamplesAreLeftOut(t *testing.T) {
	// These data lie in the span of the basis, so leaving samples out changes nothing.
	u := func(x, _, t float64) float64 { return 2 + math.Exp(x)*math.Expm1(t) }
	d := exact(u, func(x, z, t float64) float64 { return u(x, z, t) - 2 }, span(-1, 1, 21), span(0, 0.5, 60))
	gappy := changed(d, func(flux bool, face, row, k int, v float64) float64 {
		if !flux && face == 1 && (row == 7 || row == 3 && k%9 == 0) {
			return math.NaN()
		}
		return v
	})
	cutoff := carleman.Cutoff{X: 6, T: 5}
	want, got := must(carleman.Project(d, cutoff, carleman.Noise{})), must(carleman.Project(gappy, cutoff, carleman.Noise{}))
	if got.Missing != 67 || !mat.EqualApprox(got.P[1], want.P[1], 1e-9) {
		t.Errorf("%d missing; P = %v, want %v", got.Missing, got.P[1], want.P[1])
	}
}

func TestCorrelatedNoiseIsNotTrusted(t *testing.T) {
	rounded := changed(fixture.Test1(), func(_ bool, _, _, _ int, v float64) float64 { return math.Round(1000*v) / 1000 })
	if got := fixture.L2(reconstruct(rounded, coarse).C, phantom.Test1); got > 0.3 {
		t.Errorf("data with three decimals give an error of %.3f", got)
	}
	// A sensor that holds each value of the noise for ten samples.
	noisy := fixture.Noisy(fixture.Test1(), 0.01, 1)
	held := changed(noisy, func(flux bool, face, row, k int, v float64) float64 {
		if flux {
			return v
		}
		return fixture.Test1().F[face].At(row, k) + noisy.F[face].At(row, k/10) - fixture.Test1().F[face].At(row, k/10)
	})
	if ratio := must(carleman.EstimateNoise(held)).F.Variance(4) / forward.Uniform(0.01).F.Variance(4); ratio < 8 || ratio > 12 {
		t.Errorf("held noise counts %.1f times, want 10", ratio)
	}
}
