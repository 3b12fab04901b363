package carleman_test

import (
	"math"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/forward"
	"github.com/carlemanlab/carlemanlab/carleman/internal/fixture"
	"github.com/carlemanlab/carlemanlab/carleman/phantom"
)

func TestThePapersThreeTests(t *testing.T) {
	for name, limit := range map[string]float64{"test1": 0.23, "test2": 0.52, "test3": 0.60} {
		truth, _, _ := phantom.Named(name)
		clean := fixture.Simulate(truth, forward.Paper())
		var errs []float64
		peaks := map[int][]float64{}
		for seed := range uint64(5) {
			r := reconstruct(fixture.Noisy(clean, 0.05, seed+1), carleman.Options{})
			accuracy := must(carleman.Compare(r.C, truth))
			errs = append(errs, accuracy.L2)
			for i, peak := range accuracy.Peaks {
				peaks[i] = append(peaks[i], peak.Found)
			}
			if !r.Verdict.Fits || len(r.Verdict.Warnings) > 0 {
				t.Errorf("%s: %v", name, r.Verdict)
			}
		}
		if got := fixture.Median(errs); got > limit || len(peaks) == 0 {
			t.Errorf("%s: median error %.3f, want at most %g", name, got, limit)
		}
		for _, found := range peaks {
			if got := fixture.Median(found); math.Abs(got-1) > 0.1 {
				t.Errorf("%s: median peak %.3f, want within 10%% of 1", name, got)
			}
		}
	}
}

func TestUnitsDoNotMatter(t *testing.T) {
	setup := fixture.Small()
	setup.P = func(x, _, z float64) float64 { return 2 + x*z/4 }
	d := fixture.Noisy(fixture.Simulate(phantom.Test1, setup), 0.02, 1)
	o := carleman.Options{Cutoff: carleman.Cutoff{Nodes: 15}}
	want := reconstruct(d, o).C.Values
	property := rapid.Custom(func(t *rapid.T) [4]float64 {
		power := func(label string) float64 { return math.Pow(10, rapid.Float64Range(-6, 6).Draw(t, label)) }
		sign := rapid.SampledFrom([]float64{1, -1}).Draw(t, "sign")
		return [4]float64{power("length"), power("time"), sign * power("u"), rapid.Float64Range(-100, 100).Draw(t, "shift")}
	})
	for seed := range 12 {
		drawn := property.Example(seed)
		length, time, u, shift := drawn[0], drawn[1], drawn[2], drawn[3]
		other := changed(d, func(flux bool, _, _, _ int, v float64) float64 {
			if flux {
				return v * u / length
			}
			return v * u
		})
		other.X, other.T = span(length*(shift-1), length*(shift+1), len(d.X)), span(0, time/2, len(d.T))
		other.Z, other.Diffusivity = [2]float64{length * (-shift - 1), length * (1 - shift)}, length*length/time
		other.P = &carleman.Field{Axes: other.Axes(41), Values: floats.ScaleTo(slices.Clone(d.P.Values), u, d.P.Values)}
		got := reconstruct(other, o).C.Values
		if floats.Scale(time, got); floats.Distance(got, want, math.Inf(1)) > 1e-6 {
			t.Errorf("units %g change c by %g", drawn, floats.Distance(got, want, math.Inf(1)))
		}
	}
}

func TestOtherProblems(t *testing.T) {
	truth := gaussian(0.1, 0.25, 0.35, -1.5)
	for name, adjust := range map[string]func(*forward.Setup){
		"a wide box":  func(s *forward.Setup) { s.X = forward.Side{Lo: -2, Hi: 3, Nodes: 101} },
		"a long time": func(s *forward.Setup) { s.T, s.Times = 4, 1001 },
		"a negative p": func(s *forward.Setup) {
			s.P = func(x, _, z float64) float64 { return -3 - math.Cos(2*x)*math.Cos(1.5*z) }
		},
		"a peaked p": func(s *forward.Setup) { s.P = func(x, _, z float64) float64 { return 1 + math.Exp(-x*x-z*z) } },
	} {
		setup := fixture.Small()
		adjust(&setup)
		r := reconstruct(fixture.Noisy(fixture.Simulate(truth, setup.Refined(2)), 0.005, 1), coarse)
		if got := fixture.L2(r.C, truth); got > 0.35 || len(r.Verdict.Warnings) > 0 {
			t.Errorf("%s: error %.3f; %v", name, got, r.Verdict)
		}
	}
}

func TestUnevenSamples(t *testing.T) {
	full := fixture.Noisy(fixture.Test1(), 0.01, 1)
	rows, columns := []int{}, []int{}
	d := &carleman.Data{Z: full.Z, P: full.P}
	for i, x := range full.X {
		if i < 30 || i%4 == 0 {
			rows, d.X = append(rows, i), append(d.X, x)
		}
	}
	for k := 3; k < len(full.T); k += 1 + k/100 {
		columns, d.T = append(columns, k), append(d.T, full.T[k])
	}
	blank := mat.NewDense(len(rows), len(columns), nil)
	d.F, d.G = [2]*mat.Dense{blank, blank}, [2]*mat.Dense{blank, blank}
	d = changed(d, func(flux bool, face, i, k int, _ float64) float64 {
		if flux {
			return full.G[face].At(rows[i], columns[k])
		}
		return full.F[face].At(rows[i], columns[k])
	})
	if r := reconstruct(d, coarse); fixture.L2(r.C, phantom.Test1) > 0.3 || len(r.Verdict.Warnings) > 0 {
		t.Errorf("error %.3f; %v", fixture.L2(r.C, phantom.Test1), r.Verdict)
	}
}

func TestMistakesInTheDataAreNamed(t *testing.T) {
	good := fixture.Noisy(fixture.Test1(), 0.05, 1)
	with := func(change func(*carleman.Data)) *carleman.Data {
		d := *good
		change(&d)
		return &d
	}
	for kind, d := range map[carleman.WarningKind]*carleman.Data{
		carleman.OutwardNormal: with(func(d *carleman.Data) { d.G[0] = &mat.Dense{}; d.G[0].Scale(-1, good.G[0]) }),
		carleman.FacesSwapped:  with(func(d *carleman.Data) { slices.Reverse(d.F[:]); slices.Reverse(d.G[:]) }),
		carleman.InitialState:  with(func(d *carleman.Data) { d.P = carleman.Constant(2.05) }),
		carleman.PoorFit:       with(func(d *carleman.Data) { d.Diffusivity = 4 }),
		carleman.ShortRecord:   with(func(d *carleman.Data) { d.Diffusivity = 0.1 }),
		carleman.MissingSamples: with(func(d *carleman.Data) {
			d.F[1] = mat.DenseCopyOf(good.F[1])
			d.F[1].Set(3, 5, math.NaN())
		}),
		carleman.RoughInitial: with(func(d *carleman.Data) {
			d.P = carleman.Sample("p", func(x, _, z float64) float64 { return 2 + 2e-3*math.Sin(100*x)*math.Cos(90*z) }, d.Axes(81)...)
		}),
	} {
		v := reconstruct(d, coarse).Verdict
		if !slices.ContainsFunc(v.Warnings, func(w carleman.Warning) bool { return w.Kind == kind }) {
			t.Errorf("want the warning %s, got: %v", kind, v)
		}
	}
}

func TestNoSignalGivesZero(t *testing.T) {
	r := reconstruct(fixture.Simulate(func(_, _, _ float64) float64 { return 0 }, fixture.Small()), coarse)
	if size := floats.Norm(r.C.Values, math.Inf(1)); !(size < 1e-9) || len(r.Verdict.Warnings) > 0 {
		t.Errorf("c reaches %g; %v", size, r.Verdict)
	}
}

func TestThreadsDoNotChangeTheResult(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	var results [][]float64
	for _, threads := range []int{1, 5} {
		runtime.GOMAXPROCS(threads)
		results = append(results, reconstruct(fixture.Noisy(fixture.Simulate(phantom.Test3, fixture.Small()), 0.05, 1), carleman.Options{}).C.Values)
	}
	if !slices.Equal(results[0], results[1]) {
		t.Error("one thread and five give different bits")
	}
}

func TestDataThatDoNotVaryInYGiveThe2DAnswer(t *testing.T) {
	flat := fixture.Noisy(fixture.Simulate(phantom.Test1, fixture.Small()), 0.01, 1)
	solid, blank := *flat, mat.NewDense(len(flat.X)*11, len(flat.T), nil)
	solid.Y, solid.F, solid.G = span(0, 3, 11), [2]*mat.Dense{blank, blank}, [2]*mat.Dense{blank, blank}
	d := changed(&solid, func(flux bool, face, i, k int, _ float64) float64 {
		if flux {
			return flat.G[face].At(i/11, k)
		}
		return flat.F[face].At(i/11, k)
	})
	want := reconstruct(flat, coarse)
	if got := fixture.L2(reconstruct(d, coarse).C, want.C.At); got > 0.03 {
		t.Errorf("with automatic parameters the answers differ by %.3g", got)
	}
	// With everything fixed, and the constant as the one function of y, the two problems are the same.
	o := carleman.Options{Noise: &want.Noise, Weights: want.Weights.Weights, Cutoff: carleman.Cutoff{X: 7, T: 6, Nodes: 21}}
	want = reconstruct(flat, o)
	noise := want.Noise
	noise.Redundancy, o.Noise, o.Cutoff.Y = 10/0.95, &noise, 1 // the trapezoid rule on 11 points
	if got := fixture.L2(reconstruct(d, o).C, want.C.At); got > 1e-4 {
		t.Errorf("with fixed parameters the answers differ by %.3g", got)
	}
}

func TestEllipsoid(t *testing.T) {
	fixture.Long(t)
	d := fixture.Noisy(fixture.Simulate(phantom.Ellipsoid, forward.Cube()), 0.05, 1)
	r := reconstruct(d, carleman.Options{Cutoff: carleman.Cutoff{X: 8, Y: 8, T: 8}})
	accuracy := must(carleman.Compare(r.C, phantom.Ellipsoid))
	peak := accuracy.Peaks[0]
	off := floats.Distance([]float64{peak.X, peak.Y, peak.Z}, []float64{0, 0, 0.4}, 2)
	if t.Logf("%v, %.3f from the centre", accuracy, off); accuracy.L2 > 0.45 || off > 0.1 || len(r.Verdict.Warnings) > 0 {
		t.Errorf("%v, %.3f from the centre; %v", accuracy, off, r.Verdict)
	}
}

func TestBadInputIsExplained(t *testing.T) {
	good := fixture.Simulate(phantom.Test1, fixture.Small())
	nan := func(when func(row, k int) bool, value float64) *carleman.Data {
		return changed(good, func(flux bool, _, row, k int, v float64) float64 {
			if flux && when(row, k) {
				return value
			}
			return v
		})
	}
	for phrase, spoil := range map[string]func(*carleman.Data, *carleman.Options){
		"too few samples":  func(d *carleman.Data, _ *carleman.Options) { d.T = d.T[:5] },
		"duplicates":       func(d *carleman.Data, _ *carleman.Options) { d.X = slices.Insert(slices.Clone(d.X[1:]), 0, d.X[1]) },
		"lower first":      func(d *carleman.Data, _ *carleman.Options) { d.Z = [2]float64{1, -1} },
		"one row for each": func(d *carleman.Data, _ *carleman.Options) { d.X = d.X[1:] },
		"is missing":       func(d *carleman.Data, _ *carleman.Options) { d.G[0], d.G[1] = nil, nil },
		"cross zero": func(d *carleman.Data, _ *carleman.Options) {
			d.P = carleman.Sample("p", func(x, _, _ float64) float64 { return x + 0.33 }, d.Axes(9)...)
		},
		"diffusivity": func(d *carleman.Data, _ *carleman.Options) { d.Diffusivity = 1e-7 },
		"+Inf at x = -0.85": func(d *carleman.Data, _ *carleman.Options) {
			*d = *nan(func(i, k int) bool { return i == 3 && k == 9 }, math.Inf(1))
		},
		"more than a quarter": func(d *carleman.Data, _ *carleman.Options) {
			*d = *nan(func(i, k int) bool { return (i+k)%2 == 0 }, math.NaN())
		},
		"functions of x": func(_ *carleman.Data, o *carleman.Options) { o.Cutoff.X = 41 },
		"memory limit":   func(_ *carleman.Data, o *carleman.Options) { o.Cutoff = carleman.Cutoff{X: 30, Y: 30, T: 20} },
		"GB":             func(_ *carleman.Data, o *carleman.Options) { o.Cutoff.Nodes = 1e6 },
		"horizon":        func(_ *carleman.Data, o *carleman.Options) { o.Cutoff.Horizon = 1e-3 },
		"pole":           func(_ *carleman.Data, o *carleman.Options) { o.Weights.Pole = 0.5 },
		"lower λ":        func(_ *carleman.Data, o *carleman.Options) { o.Weights.Lambda = 1e6 },
		"ε is NaN":       func(_ *carleman.Data, o *carleman.Options) { o.Weights.Epsilon = math.NaN() },
	} {
		d, o := *good, carleman.Options{}
		spoil(&d, &o)
		_, err := carleman.Reconstruct(t.Context(), &d, o)
		fixture.WantError(t, err, phrase)
	}
	_, err := carleman.Reconstruct(t.Context(), nil, carleman.Options{})
	fixture.WantError(t, err, "nil")
}
