package screen_test

import (
	"context"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/internal/fixture"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
	"github.com/carlemanlab/carlemanlab/carleman/phantom"
	"github.com/carlemanlab/carlemanlab/carleman/screen"
)

func must[T any](value T, err error) T { return fixture.Must(value, err) }

func simulate(c carleman.Func, sensors, times int) *measure.Data {
	setup := fixture.Small()
	setup.X.Nodes = sensors
	setup.Times = times
	return fixture.Simulate(c, setup)
}

func changed(d *measure.Data, change func(s measure.Series, row, k int, v float64) float64) *measure.Data {
	return d.Map(func(s measure.Series, samples *mat.Dense) *mat.Dense {
		var out mat.Dense
		out.Apply(func(row, k int, v float64) float64 { return change(s, row, k, v) }, samples)
		return &out
	})
}

// soundVariants returns data as working instruments would record them.
func soundVariants(d *measure.Data, random *rand.Rand) map[string]*measure.Data {
	each := func(change func(v float64) float64) *measure.Data {
		return changed(d, func(_ measure.Series, _, _ int, v float64) float64 { return change(v) })
	}
	slow := 0.0
	return map[string]*measure.Data{
		"clean":    d,
		"uniform":  fixture.Noisy(d, 0.05, random.Uint64()),
		"relative": each(func(v float64) float64 { return v * (1 + 0.01*random.NormFloat64()) }),
		"faint":    each(func(v float64) float64 { return v + 1e-5*random.NormFloat64() }),
		"additive": each(func(v float64) float64 { return v + 0.01*random.NormFloat64() }),
		"single":   each(func(v float64) float64 { return float64(float32(v)) }),
		"rounded":  each(func(v float64) float64 { return math.Round(100*v) / 100 }),
		"coarse":   each(func(v float64) float64 { return math.Round(10*v) / 10 }),
		"logged":   each(func(v float64) float64 { return math.Round(1000*v+random.NormFloat64()) / 1000 }),
		"slow": each(func(v float64) float64 {
			slow = 0.8*slow + 0.002*random.NormFloat64()
			return v + slow
		}),
		"gappy": each(func(v float64) float64 {
			if random.Float64() < 0.1 {
				return math.NaN()
			}
			return v + 1e-4*random.NormFloat64()
		}),
	}
}

func TestSoundDataAreLeftAlone(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	atTheFace := func(x, _, z float64) float64 {
		if math.Abs(x-0.2) < 0.3 && z > 0.5 {
			return 4
		}
		return 0
	}
	small3D := fixture.Small()
	small3D.X.Nodes, small3D.Z.Nodes, small3D.Times, small3D.Margin = 13, 13, 60, 1
	small3D.Y = small3D.X
	all := []*measure.Data{fixture.Simulate(phantom.Test1, small3D)}
	for _, c := range []carleman.Func{phantom.Test1, phantom.Test2, phantom.Test3, atTheFace} {
		all = append(all, simulate(c, 11, 20), simulate(c, 21, 101), simulate(c, 41, 1000))
	}
	for i, d := range all {
		for name, variant := range soundVariants(d, random) {
			if report := must(screen.Run(t.Context(), variant)); !report.Empty() {
				t.Errorf("data %d, %s: %v", i, name, report)
			}
		}
	}
}

// A fault changes the samples from first up to end of the sensors that it strikes.
type fault struct {
	first, end float64 // as shares of the record
	sensors    int
	reading    func(v, before float64, random *rand.Rand) float64
	kinds      []screen.Kind
}

func constant(value float64) func(_, _ float64, _ *rand.Rand) float64 {
	return func(_, _ float64, _ *rand.Rand) float64 { return value }
}

func shifted(by float64) func(_, _ float64, _ *rand.Rand) float64 {
	return func(v, _ float64, _ *rand.Rand) float64 { return v + by }
}

func faults() map[string]fault {
	wild := func(v, _ float64, random *rand.Rand) float64 { return v + 2*random.NormFloat64() }
	held := func(_, before float64, _ *rand.Rand) float64 { return before }
	spike, lasting := []screen.Kind{screen.Spike}, []screen.Kind{screen.Stuck, screen.Jump, screen.Stray}
	return map[string]fault{
		"a spike":              {0.4, 0.4, 1, shifted(0.3), spike},
		"a first sample":       {0, 0, 1, constant(85), spike},
		"a second sample":      {0.005, 0.005, 1, constant(85), spike},
		"an early burst":       {0.005, 0.01, 1, wild, spike},
		"a last sample":        {1, 1, 2, constant(-9999), spike},
		"a scan of error code": {0.6, 0.61, 41, constant(1e37), spike},
		"a late connection":    {0, 0.1, 1, constant(-127), append(spike, lasting...)},
		"a burst":              {0.3, 0.4, 1, wild, spike},
		"a long dropout":       {0.3, 0.6, 3, constant(-9999), append(spike, lasting...)},
		"a death":              {0.5, 1, 2, constant(-1), lasting},
		"dead throughout":      {0, 1, 4, constant(-1), lasting},
		"a sticking sensor":    {0.1, 1, 1, held, lasting},
		"a shift":              {0.5, 1, 1, shifted(0.2), lasting},
		"a bias":               {0, 1, 1, shifted(-0.02), lasting},
	}
}

func TestFaultsAreMended(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	options := carleman.Options{Cutoff: carleman.Cutoff{Nodes: 31}}
	exact := fixture.Simulate(phantom.Test1, fixture.Small())
	last := float64(len(exact.T) - 1)
	for _, d := range []*measure.Data{exact, fixture.Noisy(exact, 0.002, 1)} {
		clean := fixture.L2(must(carleman.Reconstruct(t.Context(), d, options)).C, phantom.Test1)
		all := faults()
		for _, name := range slices.Sorted(maps.Keys(all)) {
			f := all[name]
			series := measure.Series{Face: measure.Upper, Quantity: measure.Quantity(random.IntN(2))}
			firstRow := random.IntN(len(d.X) - f.sensors + 1)
			first, end := int(f.first*last), int(f.end*last)
			spoiled := changed(d, func(s measure.Series, row, k int, v float64) float64 {
				if s != series || row < firstRow || row >= firstRow+f.sensors || k < first || k > end {
					return v
				}
				return f.reading(v, d.Samples(s).At(row, first), random)
			})
			label := fmt.Sprintf("%s in %v, row %d", name, series, firstRow)
			r, err := carleman.Reconstruct(t.Context(), spoiled, options)
			if err != nil {
				t.Errorf("%s: %v", label, err)
				continue
			}
			if got := fixture.L2(r.C, phantom.Test1); got > 1.25*clean+0.03 {
				t.Errorf("%s: the error is %.3f against %.3f; %v", label, got, clean, r.Screening)
			}
			if !slices.ContainsFunc(r.Verdict.Warnings, func(w carleman.Warning) bool { return w.Kind == carleman.Screened }) {
				t.Errorf("%s: no warning", label)
			}
			for _, found := range r.Screening.Findings {
				struck := found.Series == series && found.Row >= firstRow && found.Row < firstRow+f.sensors
				if !struck || !slices.Contains(f.kinds, found.Kind) {
					t.Errorf("%s: %s", label, r.Screening.Describe(found))
				}
			}
		}
	}
}

func TestAReportAppliesToItsOwnGridAlone(t *testing.T) {
	d := simulate(phantom.Test1, 21, 101)
	d.F[measure.Lower].Set(3, 50, 85)
	report := must(screen.Run(t.Context(), d))
	want := "screening left out 1 sample: f on the lower face at x = -0.7 has a spike of 85 at t = 0.25"
	if report.String() != want {
		t.Errorf("got %q", report)
	}
	kept := must(report.Apply(d))
	if !math.IsNaN(kept.F[measure.Lower].At(3, 50)) || d.F[measure.Lower].At(3, 50) != 85 {
		t.Error("the spike must be missing from the copy, and stay in the data")
	}
	_, err := report.Apply(simulate(phantom.Test1, 11, 101))
	fixture.WantError(t, err, "not the data that were screened")
	report.Findings[0].Last = 101
	_, err = report.Apply(d)
	fixture.WantError(t, err, "outside the data")

	raw, _ := carleman.Reconstruct(t.Context(), d, carleman.Options{Unscreened: true})
	if raw.Screening != nil || raw.Boundary.Missing != 0 {
		t.Errorf("without screening, %d samples are missing", raw.Boundary.Missing)
	}
}

func BenchmarkRun(b *testing.B) {
	d := fixture.Noisy(fixture.Test1(), 0.01, 1)
	for b.Loop() {
		must(screen.Run(context.Background(), d))
	}
}
