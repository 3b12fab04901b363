package refine_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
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
)

var (
	inclusion = phantom.Bump{X: 0.15, Z: 0.2, Width: 0.8, Thickness: 0.65, Height: 2}.At

	open       = measure.Condition{}
	insulated  = measure.Condition{Kind: measure.Insulated}
	held       = measure.Condition{Kind: measure.Held}
	measured   = measure.Condition{Kind: measure.Measured}
	convective = measure.Condition{Kind: measure.Convective, H: 2, Ambient: 1.5}
	heater     = measure.Condition{Kind: measure.Flux, Flux: carleman.Constant(0.5)}
)

func slabSetup(lower, upper measure.Condition, insulatedSides bool) forward.Setup {
	side := forward.Side{Lo: -1, Hi: 1, Nodes: 21}
	return forward.Setup{
		X: side, Z: side, Margin: 2, T: 0.5, Times: 201,
		Conditions: [2]measure.Condition{lower, upper}, InsulatedSides: insulatedSides,
	}.Refined(4)
}

// keep returns the data with only the series that are named: f, g, both or none, on each face.
func keep(d *carleman.Data, lower, upper string) *carleman.Data {
	return d.Map(func(s measure.Series, samples *mat.Dense) *mat.Dense {
		if !strings.Contains([2]string{lower, upper}[s.Face], s.Quantity.String()) {
			return nil
		}
		return samples
	})
}

const slabNoise = 2e-3

func withNoise(d *carleman.Data, seed uint64) *carleman.Data {
	level := carleman.Level{Additive: slabNoise}
	return fixture.Must(forward.AddNoise(d, carleman.Noise{F: level, G: level}, seed))
}

func unstarted(t *testing.T, d *carleman.Data, o refine.Options) *refine.Result {
	t.Helper()
	o.Nodes = 25
	r, err := refine.Run(t.Context(), d, nil, o)
	if err != nil {
		t.Fatal(err, r)
	}
	return r
}

func TestEveryConditionGivesThePicture(t *testing.T) {
	lamp := carleman.Sample("", func(x, _, _ float64) float64 { return math.Exp(-2 * x * x) },
		carleman.Span("x", -1, 1, 41), carleman.Span("t", 0, 0.5, 11))
	for k := range lamp.Values {
		lamp.Values[k] *= float64(k%11) / 10
	}
	varying := measure.Condition{Kind: measure.Flux, Flux: lamp}
	cases := []struct {
		name           string
		lower, upper   measure.Condition
		insulatedSides bool
		series         [2]string
		prior          refine.Prior
	}{
		{name: "insulated", lower: insulated, upper: insulated, insulatedSides: true, series: [2]string{"f", "f"}},
		{name: "edges", lower: insulated, upper: insulated, series: [2]string{"f", "f"}, prior: refine.Edges},
		{name: "held", lower: held, upper: held, series: [2]string{"g", "fg"}},
		{name: "convective g", lower: convective, upper: convective, series: [2]string{"fg", "g"}},
		{name: "heater over open", lower: open, upper: heater, series: [2]string{"", "f"}},
		{name: "open over held", lower: held, upper: open, series: [2]string{"g", "fg"}},
		{name: "lamp", lower: convective, upper: varying, series: [2]string{"f", "f"}},
		{name: "open in a tube", lower: open, upper: open, insulatedSides: true, series: [2]string{"f", "fg"}},
		{name: "the paper's", lower: open, upper: open, series: [2]string{"fg", "fg"}},
		{name: "one open face", lower: open, upper: open, series: [2]string{"", "fg"}},
		{name: "measured", lower: measured, upper: measured, series: [2]string{"fg", "fg"}},
		{name: "driven by f", lower: measured, upper: insulated, insulatedSides: true, series: [2]string{"f", "f"}},
	}
	for i, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			if i > 0 {
				fixture.Long(t)
			}
			setup := slabSetup(c.lower, c.upper, c.insulatedSides)
			for face, condition := range setup.Conditions {
				if condition.Kind == measure.Measured {
					setup.Conditions[face] = open
				}
			}
			// Beyond a measured face lies what the fit does not know of.
			truth := func(x, y, z float64) float64 {
				if c.lower.Kind == measure.Measured && z < -1.1 {
					return 3
				}
				return inclusion(x, y, z) - 0.5
			}
			d := withNoise(keep(fixture.Simulate(truth, setup), c.series[0], c.series[1]), 1)
			d.Conditions = [2]measure.Condition{c.lower, c.upper}
			r := unstarted(t, d, refine.Options{Prior: c.prior})
			l2 := fixture.L2(r.C, truth)
			t.Logf("error %.3f, depth %.2f, %v", l2, r.Depth, r.Last())
			if !(l2 < 0.3) || !r.Fits() || len(r.Warnings) > 0 {
				t.Errorf("the error is %.3f:\n%v", l2, r)
			}
			oneFace := c.series[0] == "" || c.name == "driven by f"
			if oneFace != (r.Depth > 0) || oneFace != strings.Contains(r.String(), "depth:") {
				t.Errorf("the depth is %g:\n%v", r.Depth, r)
			}
			fits := fixture.Must(r.Fit(r.Noise))
			if (fits[carleman.Lower].Measured == nil) != oneFace {
				t.Error("Fit does not give the faces that were fitted")
			}
			upper := fits[carleman.Upper]
			misfit := floats.Distance(upper.Measured.Values, upper.Simulated.Values, 2)
			if ratio := misfit / floats.Norm(upper.Noise.Values, 2); !(ratio < 2) {
				t.Errorf("Fit misses the data by %.2g times their noise", ratio)
			}
		})
	}
}

func insulatedSlab() *carleman.Data {
	return keep(fixture.Simulate(inclusion, slabSetup(insulated, insulated, true)), "f", "f")
}

func TestLessNoiseSeesDeeper(t *testing.T) {
	d := keep(insulatedSlab(), "", "f")
	depth := func(noise float64) float64 {
		noisy := fixture.Must(forward.AddNoise(d, carleman.Noise{F: carleman.Level{Additive: noise}}, 1))
		return unstarted(t, noisy, refine.Options{}).Depth
	}
	shallow, deep := depth(0.03), depth(0.001)
	if !(0 < shallow && shallow < deep && deep < 2) {
		t.Errorf("the depths are %g with much noise and %g with little", shallow, deep)
	}
}

func TestSlabMistakesAreNamed(t *testing.T) {
	fixture.Long(t)
	d := withNoise(insulatedSlab(), 1)
	d.Diffusivity = 1.25
	r, _ := refine.Run(t.Context(), d, nil, refine.Options{Nodes: 25, MaxSteps: 8}) // it need not converge
	if r.Fits() || !strings.Contains(r.String(), "--fit diffusivity") {
		t.Errorf("a wrong D passes:\n%v", r)
	}
	d = withNoise(keep(fixture.Simulate(inclusion, slabSetup(convective, convective, true)), "f", "f"), 1)
	d.Conditions = [2]measure.Condition{insulated, insulated}
	r, _ = refine.Run(t.Context(), d, nil, refine.Options{Nodes: 25, MaxSteps: 8})
	if r.Fits() || !strings.Contains(r.String(), "conditions on the faces") {
		t.Errorf("a wrong condition passes:\n%v", r)
	}
}

func TestSlabRefusals(t *testing.T) {
	d := keep(insulatedSlab(), "", "f")
	d.Conditions[carleman.Lower] = measured
	_, err := refine.New(d, nil, refine.Options{})
	fixture.WantError(t, err, "neither f nor g")
	if !errors.Is(err, carleman.ErrUnsupported) {
		t.Errorf("%v is not ErrUnsupported", err)
	}
	d.Conditions = [2]measure.Condition{insulated, held}
	_, err = refine.New(d, nil, refine.Options{})
	fixture.WantError(t, err, "is missing", "not determined")
}

// spoil gives the data a wrong D, p and clock and sensors with offsets, as far as they are fitted.
// It returns the true values, by name.
func spoil(d *carleman.Data, fit refine.Unknowns, seed uint64) map[string][]float64 {
	truth := map[string][]float64{"diffusivity": {1}, "p": {2}, "start": {0.012}}
	if fit.Diffusivity {
		d.Diffusivity = 0.9
	}
	if fit.P {
		d.P = carleman.Constant(2.04)
	}
	if fit.Start {
		floats.AddConst(truth["start"][0], d.T)
	}
	rng := rand.New(rand.NewPCG(seed, 7))
	for _, s := range measure.AllSeries() {
		for row := 0; fit.Offsets && d.Samples(s) != nil && row < len(d.X); row++ {
			offset := 0.01 * rng.NormFloat64()
			floats.AddConst(offset, d.Samples(s).RawRowView(row))
			truth["offsets"] = append(truth["offsets"], offset)
		}
	}
	return truth
}

func TestEstimatesCoverTheTruth(t *testing.T) {
	fixture.Long(t)
	warm := func(x, y, z float64) float64 { return inclusion(x, y, z) - 0.5 }
	cooled := keep(fixture.Simulate(warm, slabSetup(insulated, convective, true)), "f", "f")
	endless := fixture.Simulate(warm, slabSetup(open, open, false))
	cases := []struct {
		clean *carleman.Data
		fit   refine.Unknowns
	}{
		{clean: insulatedSlab(), fit: refine.Unknowns{Diffusivity: true, Offsets: true}},
		{clean: cooled, fit: refine.Unknowns{Diffusivity: true, P: true, Start: true}},
		{clean: endless, fit: refine.Unknowns{Diffusivity: true, P: true, Start: true}},
		{clean: endless, fit: refine.Unknowns{Offsets: true}},
	}
	for i, c := range cases {
		scores := map[string][]float64{} // errors, in their own deviations
		for seed := range uint64(5) {
			d := withNoise(c.clean, seed+1)
			truth := spoil(d, c.fit, seed)
			r := unstarted(t, d, refine.Options{Fit: c.fit})
			if l2 := fixture.L2(r.C, warm); !r.Fits() || i > 0 && !(l2 < 0.3) {
				t.Errorf("case %d: the error is %.3f:\n%v", i, l2, r)
			}
			for _, e := range r.Estimates {
				if !e.Determined || !strings.Contains(r.String(), e.String()) {
					t.Errorf("case %d: %s is not reported:\n%v", i, e.Name, r)
				}
				if e.Values == nil {
					e.Values, e.SDs = []float64{e.Value}, []float64{e.SD}
				}
				for k, v := range e.Values {
					scores[e.Name] = append(scores[e.Name], (v-truth[e.Name][k])/e.SDs[k])
				}
			}
			if seed == 0 {
				t.Log(r.Estimates, r.Last())
			}
		}
		for name, z := range scores {
			// Five standard normal numbers have a root mean square outside 0.2 to 2 less than once in 400.
			rms := floats.Norm(z, 2) / math.Sqrt(float64(len(z)))
			t.Logf("case %d, %s: errors of %.2f deviations", i, name, rms)
			if !(rms > 0.2 && rms < 2) {
				t.Errorf("case %d: %s is off by %.2f of its deviations", i, name, rms)
			}
		}
	}
}

func TestAFarDiffusivityIsFound(t *testing.T) {
	fixture.Long(t)
	for _, given := range []float64{0.4, 2.5} {
		d := withNoise(insulatedSlab(), 1)
		d.Diffusivity = given
		e := unstarted(t, d, refine.Options{Fit: refine.Unknowns{Diffusivity: true}}).Estimates[0]
		if !(math.Abs(e.Value-1) < 0.03) {
			t.Errorf("from %g: %v", given, e)
		}
	}
}

// With c = 0 nothing happens in an insulated slab: no clock can be read, and p looks like an offset.
func TestTheDataCannotTell(t *testing.T) {
	nothing := func(_, _, _ float64) float64 { return 0 }
	d := withNoise(keep(fixture.Simulate(nothing, slabSetup(insulated, insulated, true)), "", "f"), 1)
	r := unstarted(t, d, refine.Options{Fit: refine.Unknowns{Diffusivity: true, P: true, Offsets: true, Start: true}})
	determined := func(e refine.Estimate) bool { return e.Determined }
	if len(r.Estimates) != 4 || slices.ContainsFunc(r.Estimates, determined) {
		t.Errorf("the data tell too much:\n%v", r)
	}
	if !strings.Contains(r.String(), "diffusivity: the data cannot tell") || r.Depth < 0.3 {
		t.Errorf("the summary is:\n%v", r)
	}
}

// The same experiment in millimetres, minutes and a negative u, with a background as in perfusion, and with gaps.
func TestASlabInOtherUnits(t *testing.T) {
	fixture.Long(t)
	const length, duration, scale = 5e-3, 170.0, -7.0
	perfused := func(x, y, z float64) float64 { return -1 - inclusion(x, y, z) }
	d := withNoise(keep(fixture.Simulate(perfused, slabSetup(heater, convective, false)), "f", "f"), 1)
	for k := range d.T {
		d.F[carleman.Upper].Set(4, k, math.NaN())
		d.F[carleman.Lower].Set(9, k/2+50, math.NaN())
	}
	fit := refine.Unknowns{Diffusivity: true, P: true, Offsets: true, Start: true}
	plain := unstarted(t, d, refine.Options{Fit: fit})

	other := d.Map(func(_ measure.Series, samples *mat.Dense) *mat.Dense {
		var scaled mat.Dense
		scaled.Scale(scale, samples)
		return &scaled
	})
	floats.Scale(length, other.X)
	floats.Scale(length, other.Z[:])
	floats.Scale(duration, other.T)
	other.P, other.Diffusivity = carleman.Constant(2*scale), length*length/duration
	other.Conditions[carleman.Lower].Flux = carleman.Constant(0.5 * scale / length)
	other.Conditions[carleman.Upper].H /= length
	other.Conditions[carleman.Upper].Ambient *= scale
	r := unstarted(t, other, refine.Options{Fit: fit})

	floats.Scale(duration, r.C.Values)
	if l2 := fixture.L2(plain.C, perfused); !(l2 < 0.15) || !floats.EqualApprox(r.C.Values, plain.C.Values, 1e-2) {
		t.Errorf("the error is %.3f, or the units matter:\n%v\n%v", l2, plain, r)
	}
	for i, unit := range []float64{other.Diffusivity, scale, duration, -scale} {
		got, want := r.Estimates[i], plain.Estimates[i]
		if math.Abs(got.Value/unit-want.Value) > want.SD/10 || math.Abs(got.SD/math.Abs(unit)-want.SD) > want.SD/10 {
			t.Errorf("%v, but in the paper's units %v", got, want)
		}
	}
	offsets := r.Estimates[3].Values
	if !math.IsNaN(offsets[len(d.X)+4]) || floats.Count(math.IsNaN, offsets) != 1 {
		t.Errorf("the offsets are %.2g, want NaN for the missing sensor alone", offsets)
	}
}

func TestASlabStartsFromItsCauchyData(t *testing.T) {
	d := withNoise(insulatedSlab(), 1)
	start := fixture.Must(carleman.Reconstruct(t.Context(), fixture.Must(d.Cauchy()), carleman.Options{}))
	r := fixture.Must(refine.Run(t.Context(), d, start, refine.Options{Nodes: 25}))
	if l2 := fixture.L2(r.C, inclusion); !(l2 < 0.3) || !r.Fits() || r.CheckAgainstStart() != nil {
		t.Errorf("the error is %.3f:\n%v", l2, r)
	}
}
