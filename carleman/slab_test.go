package carleman_test

import (
	"errors"
	"math"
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
)

var (
	insulated = measure.Condition{Kind: measure.Insulated}
	held      = measure.Condition{Kind: measure.Held}
	lowerF    = measure.Series{Face: carleman.Lower, Quantity: measure.F}
	lowerG    = lowerF.Partner()
	upperF    = measure.Series{Face: carleman.Upper, Quantity: measure.F}
	upperG    = upperF.Partner()
)

func convective(h, ambient float64) measure.Condition {
	return measure.Condition{Kind: measure.Convective, H: h, Ambient: ambient}
}

// heater takes a flux as a function of x, y and t.
func heater(flux carleman.Func) measure.Condition {
	axes := []carleman.Axis{carleman.Span("x", -1, 1, 5), carleman.Span("t", 0, 0.5, 5)}
	return measure.Condition{Kind: measure.Flux, Flux: carleman.Sample("", flux, axes...)}
}

// slab returns all four series, clean, at 41 positions.
func slab(c carleman.Func, lower, upper measure.Condition) *carleman.Data {
	setup := fixture.Small().Refined(2)
	setup.Conditions = [2]measure.Condition{lower, upper}
	setup.InsulatedSides = true
	return fixture.Simulate(c, setup)
}

// only keeps some series.
func only(d *carleman.Data, kept ...measure.Series) *carleman.Data {
	return d.Map(func(s measure.Series, samples *mat.Dense) *mat.Dense {
		if !slices.Contains(kept, s) {
			return nil
		}
		return mat.DenseCopyOf(samples)
	})
}

// benchNoise is about 1% of the signal of Test 1.
var benchNoise = carleman.Noise{F: carleman.Level{Additive: 1e-3}, G: carleman.Level{Additive: 2e-3}}

func onBench(d *carleman.Data, kept ...measure.Series) *carleman.Data {
	return must(forward.AddNoise(only(d, kept...), benchNoise, 1))
}

func TestSlabsGoThroughEveryStep(t *testing.T) {
	fixture.Long(t)
	const twoFaces, oneFace = 0.25, 0.35 // the open medium gives 0.18 and 0.28
	switchedOn := measure.Condition{Kind: measure.Flux, Flux: carleman.Constant(1)}
	ramp := heater(func(x, _, t float64) float64 { return t * (1 + x/4) })
	type series = []measure.Series
	for _, c := range []struct {
		name         string
		lower, upper measure.Condition
		kept         series
		limit        float64
	}{
		{"insulated", insulated, insulated, series{lowerF, upperF}, twoFaces},
		{"held", held, held, series{lowerG, upperG}, twoFaces},
		{"convective, f and g apart", convective(2, 2), convective(5, 2), series{lowerF, upperG}, twoFaces},
		{"another ambient", convective(1, 1), convective(1, 1), series{lowerF, upperF, upperG}, twoFaces},
		{"a ramp", insulated, ramp, series{lowerF, upperF}, twoFaces},
		{"a heater switched on", insulated, switchedOn, series{lowerF, upperF}, twoFaces},
		{"heated from behind", switchedOn, insulated, series{upperF}, oneFace},
		{"held behind", held, convective(1, 2), series{upperF}, oneFace},
		{"convective behind", convective(3, 2), held, series{upperG}, oneFace},
		{"open behind", measure.Condition{}, insulated, series{upperF}, oneFace},
		{"f alone behind", measure.Condition{}, insulated, series{lowerF, upperF}, oneFace},
	} {
		t.Run(c.name, func(t *testing.T) {
			clean := only(slab(phantom.Test1, c.lower, c.upper), c.kept...)
			d := onBench(clean, c.kept...)
			r := reconstruct(d, coarse)
			got := fixture.L2(r.C, phantom.Test1)
			if got > c.limit || !r.Verdict.Fits || len(r.Verdict.Warnings) > 0 || (r.Depth > 0) != (c.limit == oneFace) {
				t.Errorf("the error is %.3f, against at most %g:\n%v", got, c.limit, r)
			}
			if must(r.Judge(t.Context(), d, carleman.Constant(0))).Fits {
				t.Error("c = 0 fits too")
			}
			checkAbsences(t, d, r)
			checkResponse(t, d, clean, r)
		})
	}
}

func checkAbsences(t *testing.T, d *carleman.Data, r *carleman.Result) {
	t.Helper()
	fits := must(r.Fit(t.Context(), d))
	mismatch := must(carleman.NewMismatch(d, r.Cutoff.Cutoff))
	for face, f := range []measure.Series{lowerF, upperF} {
		known := func(s measure.Series) bool { return d.Samples(s) != nil || d.Implied(s) != nil }
		ft, gt := r.Boundary.Rates(face)
		got := []bool{
			r.Boundary.P[face] != nil, ft != nil, r.Boundary.Q[face] != nil, gt != nil,
			mismatch.Faces[face] != nil, fits[face].Measured != nil,
		}
		want := []bool{
			known(f), known(f), known(f.Partner()), known(f.Partner()),
			d.F[face] != nil, d.F[face] != nil || d.G[face] != nil,
		}
		if !slices.Equal(got, want) {
			t.Errorf("face %d has P, f_t, Q, g_t, a mismatch and a fit: %v, want %v", face, got, want)
		}
	}
}

// checkResponse compares Linearise with WithData, on taking the noise away.
func checkResponse(t *testing.T, d, clean *carleman.Data, r *carleman.Result) {
	t.Helper()
	solve := func(d *carleman.Data) []float64 {
		s := must(systemOf(r).WithData(t.Context(), d))
		return finish(s, s.InitialGuess(), carleman.Iteration{Tolerance: 1e-7}).Coefficient().Values
	}
	want := solve(clean)
	floats.Sub(want, solve(d))
	change := clean.Map(func(s measure.Series, samples *mat.Dense) *mat.Dense {
		var difference mat.Dense
		difference.Sub(samples, d.Samples(s))
		return &difference
	})
	got := must(must(r.Linearise(t.Context()))(change)).Values
	if miss := floats.Distance(got, want, 2) / floats.Norm(want, 2); miss > 0.1 {
		t.Errorf("the linear response misses by %.2g", miss)
	}
}

func TestAConvectiveFaceCountsItsNoiseOnce(t *testing.T) {
	d := onBench(slab(phantom.Test1, convective(2, 2), convective(2, 2)), lowerF, upperF)
	// The same record, read as g, says no more and no less.
	asG := *d
	asG.F, asG.G = [2]*mat.Dense{}, [2]*mat.Dense{d.Implied(lowerG), d.Implied(upperG)}
	fromF := reconstruct(d, coarse)
	o := carleman.Options{Cutoff: fromF.Cutoff.Cutoff, Weights: fromF.Weights.Weights}
	if miss := fixture.L2(reconstruct(&asG, o).C, fromF.C.At); miss > 0.02 {
		t.Errorf("f and the g that it implies give answers %.2g apart", miss)
	}
}

func TestOneFaceIsTheSameFromAboveAndBelow(t *testing.T) {
	flipped := func(x, y, z float64) float64 { return phantom.Test1(x, y, -z) }
	o := coarse
	o.Weights.Lambda = 600
	above := reconstruct(only(slab(phantom.Test1, insulated, insulated), upperF), o)
	below := reconstruct(only(slab(flipped, insulated, insulated), lowerF), o)
	miss := fixture.L2(above.C, func(x, y, z float64) float64 { return below.C.At(x, y, -z) })
	w := above.Weights.Weights
	if miss > 1e-3 || w.Carleman(1) < 100*w.Carleman(-1) || !strings.Contains(above.String(), "from the upper face") {
		t.Errorf("the mirror images are %.2g apart:\n%v\n%v", miss, above, below)
	}
}

func TestDepthPartsWhatIsSeenFromWhatIsNot(t *testing.T) {
	short := coarse
	short.Cutoff.Horizon = 0.06
	shallow, deep := gaussian(-0.3, 0.55, 0.22, 1), gaussian(0.3, -0.5, 0.22, 1)
	c := func(x, y, z float64) float64 { return shallow(x, y, z) + deep(x, y, z) }
	d := onBench(slab(c, insulated, insulated), upperF)
	r := reconstruct(d, short)
	within, beyond := errorBetween(r.C, c, 1-r.Depth, 1), errorBetween(r.C, c, -1, 1-r.Depth)
	if !(within < 0.7 && beyond > 0.7) {
		t.Errorf("the error is %.2f within a Depth of %.2f, and %.2f beyond", within, r.Depth, beyond)
	}
	if longer := reconstruct(d, coarse).Depth; longer <= r.Depth {
		t.Errorf("a longer record sees to %.2f, and the short one to %.2f", longer, r.Depth)
	}
}

// errorBetween returns the relative error from one z to another.
func errorBetween(c *carleman.Field, truth carleman.Func, lo, hi float64) float64 {
	axes := slices.Clone(c.Axes)
	axes[len(axes)-1] = carleman.Span("z", lo, hi, 21)
	return fixture.L2(carleman.Sample("c", c.At, axes...), truth)
}

func TestASlabInThreeDimensionsAndOtherUnits(t *testing.T) {
	fixture.Long(t)
	const length, diffusivity = 0.01, 1e-7
	const unit = length * length / diffusivity
	c := func(x, y, z float64) float64 {
		return math.Exp(-(x*x+y*y+(z-0.2*length)*(z-0.2*length))/(0.3*length*length)) / unit
	}
	side := forward.Side{Lo: -length, Hi: length, Nodes: 31}
	d := fixture.Simulate(c, forward.Setup{
		X: side, Y: side, Z: side, T: 0.5 * unit, Times: 101, Diffusivity: diffusivity, InsulatedSides: true,
		P:          func(_, _, _ float64) float64 { return -7 },
		Conditions: [2]measure.Condition{insulated, convective(0.5/length, -6)},
	})
	noise := carleman.Noise{F: carleman.Level{Additive: 3e-3}}
	d = must(forward.AddNoise(only(d, upperF), noise, 1))
	r := reconstruct(d, carleman.Options{Cutoff: carleman.Cutoff{X: 7, Y: 7, T: 8, Nodes: 21}})
	got := errorBetween(r.C, c, length-r.Depth, length)
	if got > 0.4 || !r.Verdict.Fits || len(r.Verdict.Warnings) > 0 || r.Depth < length || r.Depth > 2*length {
		t.Errorf("the error is %.2f:\n%v", got, r)
	}
}

func TestASeriesOfNaNWasNotMeasured(t *testing.T) {
	d := onBench(slab(phantom.Test1, insulated, insulated), upperF)
	blank := mat.NewDense(len(d.X), len(d.T), slices.Repeat([]float64{math.NaN()}, len(d.X)*len(d.T)))
	padded := *d
	padded.F[carleman.Lower], padded.G = blank, [2]*mat.Dense{blank, blank}
	got, want := reconstruct(&padded, coarse), reconstruct(d, coarse)
	if got.String() != want.String() || !slices.Equal(got.C.Values, want.C.Values) || padded.String() != d.String() {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestSlabsThatAreRefused(t *testing.T) {
	d := slab(phantom.Test1, insulated, insulated)
	open := only(d, upperF)
	open.Conditions = [2]measure.Condition{}
	spot := only(d, upperF)
	spot.Conditions[carleman.Upper] = heater(func(x, _, _ float64) float64 { return 1 - x*x })
	for _, c := range []struct {
		d      *carleman.Data
		kind   error
		phrase string
	}{
		{open, carleman.ErrInvalidData, "g on the upper face is missing"},
		{only(d, lowerG, upperG), carleman.ErrInvalidData, "f on the lower face is missing"},
		{spot, carleman.ErrUnsupported, "use refinement alone"},
	} {
		_, whole := carleman.Reconstruct(t.Context(), c.d, coarse)
		_, step := carleman.Project(c.d, carleman.Cutoff{X: 5, T: 5}, benchNoise)
		for _, err := range []error{whole, step} {
			fixture.WantError(t, err, c.phrase)
			if !errors.Is(err, c.kind) {
				t.Errorf("got %v, want %v", err, c.kind)
			}
		}
	}
	_, err := systemOf(reconstruct(only(d, upperF), coarse)).WithData(t.Context(), only(d, lowerF))
	if !errors.Is(err, carleman.ErrGeometry) {
		t.Errorf("the data of the other face gave %v", err)
	}
}

func TestFaultsOfASlabAreNamed(t *testing.T) {
	clean := slab(phantom.Test1, insulated, insulated)
	wrongP, offsets, early := onBench(clean, upperF), onBench(clean, upperF), only(clean, upperF)
	wrongP.P = carleman.Constant(2.02)
	const idle = 25
	for row := range clean.X {
		floats.AddConst(0.01*math.Sin(float64(row*row)), offsets.F[carleman.Upper].RawRowView(row))
		samples := early.F[carleman.Upper].RawRowView(row)
		copy(samples, append(slices.Repeat([]float64{2}, idle), samples...))
	}
	leaky := onBench(slab(phantom.Test1, insulated, convective(1, 2)), upperF, upperG)
	leaky.Conditions[carleman.Upper] = insulated
	undeclared := onBench(slab(phantom.Test1, insulated, convective(1, 1)), upperF, upperG)
	undeclared.Conditions[carleman.Upper] = measure.Condition{Kind: measure.Measured}
	for _, c := range []struct {
		d      *carleman.Data
		kind   carleman.WarningKind
		remedy string
	}{
		{wrongP, carleman.InitialState, "--fit p"},
		{offsets, carleman.SensorOffsets, "--fit offsets"},
		{onBench(early, upperF), carleman.TimeOrigin, "--fit start"},
		{leaky, carleman.WrongCondition, "g on the upper face"},
		{undeclared, carleman.FluxJump, "--upper flux:Q"},
	} {
		warnings := reconstruct(c.d, coarse).Verdict.Warnings
		if len(warnings) == 0 || warnings[0].Kind != c.kind || !strings.Contains(warnings[0].Message, c.remedy) {
			t.Errorf("got %v, want %v with %q", warnings, c.kind, c.remedy)
		}
	}
}
