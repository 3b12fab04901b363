package diagnose_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/field"
	"github.com/carlemanlab/carlemanlab/carleman/forward"
	"github.com/carlemanlab/carlemanlab/carleman/internal/fixture"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
	"github.com/carlemanlab/carlemanlab/carleman/phantom"
)

func verdict(t *testing.T, d *carleman.Data) carleman.Verdict {
	return fixture.Must(carleman.Reconstruct(t.Context(), d, carleman.Options{Cutoff: carleman.Cutoff{Nodes: 31}})).Verdict
}

// slab returns clean data whose conditions are not stated.
func slab(c carleman.Func, adjust func(*forward.Setup)) *carleman.Data {
	setup := fixture.Small()
	adjust(&setup)
	d := fixture.Simulate(c, setup)
	d.Conditions = [2]measure.Condition{}
	d.InsulatedSides = false
	return d
}

func faces(c measure.Condition) func(*forward.Setup) {
	return func(s *forward.Setup) { s.Conditions = [2]measure.Condition{c, c} }
}

func open(*forward.Setup) {}

// edited applies a change to every sample of one quantity.
func edited(d *carleman.Data, q measure.Quantity, change func(row, k int, v float64) float64) *carleman.Data {
	return d.Map(func(s measure.Series, samples *mat.Dense) *mat.Dense {
		out := mat.DenseCopyOf(samples)
		if s.Quantity == q {
			out.Apply(change, out)
		}
		return out
	})
}

// delayed puts idle samples before clean data.
func delayed(d *carleman.Data, count int) *carleman.Data {
	times := count + len(d.T)
	out := d.Map(func(_ measure.Series, samples *mat.Dense) *mat.Dense {
		longer := mat.NewDense(len(d.X), times, nil)
		longer.Apply(func(row, k int, _ float64) float64 { return samples.At(row, max(0, k-count)) }, longer)
		return longer
	})
	out.T = field.Span("t", 0, d.T[1]*float64(times-1), times).Nodes
	return out
}

func TestEachFaultGetsItsOwnWarningAlone(t *testing.T) {
	good := fixture.Noisy(slab(phantom.Test1, open), 0.002, 1)
	rng := rand.New(rand.NewPCG(1, 1))
	offsets := make([]float64, len(good.X))
	for i := range offsets {
		offsets[i] = 0.005 * rng.NormFloat64()
	}
	wrongP := fixture.Noisy(fixture.Test1(), 0.05, 1)
	wrongP.P = carleman.Constant(2.01)
	wrongD := *good
	wrongD.Diffusivity = 0.5
	step := slab(phantom.Test1, faces(measure.Condition{Kind: measure.Flux, Flux: field.Constant(0.1)}))
	for kind, d := range map[carleman.WarningKind]*carleman.Data{
		carleman.SensorOffsets: edited(good, measure.F, func(row, _ int, v float64) float64 { return v + offsets[row] }),
		carleman.Rounding:      edited(good, measure.F, func(_, _ int, v float64) float64 { return math.Round(20*v) / 20 }),
		carleman.FacesSwapped:  edited(good, measure.G, func(_, _ int, v float64) float64 { return -0.2 * v }),
		carleman.InitialState:  wrongP,
		carleman.Diffusivity:   &wrongD,
		carleman.FluxJump:      fixture.Noisy(step, 0.002, 1),
		carleman.AbsoluteLevel: fixture.Must(good.Above(-293.15)),
	} {
		v := verdict(t, d)
		if len(v.Warnings) != 1 || v.Warnings[0].Kind != kind {
			t.Errorf("want the warning %s alone, got: %v", kind, v)
		}
	}
}

func TestTheStartIsEstimated(t *testing.T) {
	clean := slab(phantom.Test1, open)
	for _, count := range []int{-20, 8, 20, 60, 600} {
		start := float64(count) * clean.T[1]
		d := fixture.Must(delayed(clean, max(0, count)).Since(max(0, -start)))
		v := verdict(t, fixture.Noisy(d, 0.002, 1))
		if len(v.Warnings) != 1 || v.Warnings[0].Kind != carleman.TimeOrigin {
			t.Errorf("start at %g: %v", start, v)
			continue
		}
		_, advice, _ := strings.Cut(v.Warnings[0].Message, "--start ")
		var got float64
		_, err := fmt.Sscan(advice, &got)
		if err != nil || math.Abs(got-start) > 0.015 {
			t.Errorf("start at %g: %v", start, v)
		}
	}
}

func TestSoundExperimentsDoNotWarn(t *testing.T) {
	ramp := field.New("", []float64{0, 0.4, 0, 0.4}, field.Span("x", -1, 1, 2), field.Span("t", 0, 0.5, 2))
	bump := func(z, height float64) carleman.Func {
		return phantom.Bump{Z: z, Width: 0.6, Thickness: 0.4, Height: height}.At
	}
	for name, d := range map[string]*carleman.Data{
		"held":       slab(phantom.Test1, faces(measure.Condition{Kind: measure.Held})),
		"insulated":  slab(phantom.Test1, faces(measure.Condition{Kind: measure.Insulated})),
		"convective": slab(bump(0.3, -2), faces(measure.Condition{Kind: measure.Convective, H: 1, Ambient: 2})),
		"ramp":       slab(phantom.Test1, faces(measure.Condition{Kind: measure.Flux, Flux: ramp})),
		"deep":       slab(bump(0, 1), open),
		"weak":       slab(bump(0.2, 0.02), open),
		"tall":       slab(bump(0.2, 15), open),
		"no signal":  slab(bump(0, 0), func(s *forward.Setup) { s.T = 2 }),
		"varying p": slab(phantom.Test1, func(s *forward.Setup) {
			s.P = func(x, _, z float64) float64 { return 2 + math.Cos(x)*math.Sin(z)/2 }
		}),
	} {
		for _, delta := range []float64{0, 0.005} {
			v := verdict(t, fixture.Noisy(d, delta, 1))
			if !v.Fits || len(v.Warnings) > 0 {
				t.Errorf("%s, noise %g: %v", name, delta, v)
			}
		}
	}
}

func BenchmarkAssess(b *testing.B) {
	d := fixture.Noisy(fixture.Test1(), 0.05, 1)
	r := fixture.Must(carleman.Reconstruct(b.Context(), d, carleman.Options{}))
	s := fixture.Must(carleman.NewSystem(b.Context(), r.Boundary, r.Weights.Weights))
	for b.Loop() {
		fixture.Must(s.Assess(b.Context(), d, r.Noise, r.Steps[len(r.Steps)-1]))
	}
}

func TestAnAmbientInCelsiusCallsForABaseline(t *testing.T) {
	setup := fixture.Small()
	setup.P = func(_, _, _ float64) float64 { return 27 }
	setup.Conditions[measure.Upper] = measure.Condition{Kind: measure.Convective, H: 0.2, Ambient: 22}
	v := verdict(t, fixture.Simulate(phantom.Test1, setup))
	if len(v.Warnings) != 1 || v.Warnings[0].Kind != carleman.AbsoluteLevel {
		t.Errorf("want the warning on the baseline alone, got: %v", v)
	}
}
