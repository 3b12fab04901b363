package refine

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/forward"
	"github.com/carlemanlab/carlemanlab/carleman/internal/fixture"
	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
	"github.com/carlemanlab/carlemanlab/carleman/phantom"
)

// Nothing here is the same along x as along y, so that a mix-up of the two shows.

var solidBump = phantom.Bump{X: 0.2, Y: 0.9, Z: 0.2, Width: 0.75, Thickness: 0.65, Height: 2}

var insulated = measure.Condition{Kind: measure.Insulated}

// smallSolid has 8 × 6 sensors.
func smallSolid() forward.Setup {
	return forward.Setup{
		X: forward.Side{Lo: -1, Hi: 1.1, Nodes: 22}, Y: forward.Side{Lo: 0.25, Hi: 1.75, Nodes: 16},
		Z: forward.Side{Lo: -1, Hi: 1, Nodes: 21}, Margin: 1.5, T: 0.5, Times: 101, Every: 3,
	}
}

var openSolid = sync.OnceValue(func() *carleman.Data {
	return fixture.Noisy(fixture.Simulate(solidBump.At, smallSolid().Refined(2)), 0.02, 1)
})

// solidSlab is insulated all round, and has f alone.
var solidSlab = sync.OnceValue(func() *carleman.Data {
	setup := smallSolid()
	setup.Conditions, setup.InsulatedSides = [2]measure.Condition{insulated, insulated}, true
	d := fixture.Simulate(solidBump.At, setup.Refined(2))
	d.G = [2]*mat.Dense{}
	return fixture.Must(forward.AddNoise(d, fixture.Must(forward.Additive(d, 0.005)), 1))
})

var refinedSlab = sync.OnceValue(func() *Result {
	return fixture.Must(Run(context.Background(), solidSlab(), nil, Options{Nodes: 11}))
})

func copyOf(d *carleman.Data) *carleman.Data {
	return d.Map(func(_ measure.Series, samples *mat.Dense) *mat.Dense { return mat.DenseCopyOf(samples) })
}

// spoil kills one sensor, and a whole line of them, and gives another a long gap.
func spoil(d *carleman.Data) *carleman.Data {
	return copyOf(d).Map(func(_ measure.Series, samples *mat.Dense) *mat.Dense {
		samples.Apply(func(row, k int, v float64) float64 {
			if row == 8 || row/len(d.Y) == 4 || row == 15 && k > 30 && k < 70 {
				return math.NaN()
			}
			return v
		}, samples)
		return samples
	})
}

func apart(got, want []float64) float64 { return floats.Distance(got, want, 2) / floats.Norm(want, 2) }

func TestSolidAdjointAndTaylor(t *testing.T) {
	open := fixture.Noisy(fixture.Simulate(solidBump.At, smallSolid()), 0.02, 1)
	driven := spoil(open)
	driven.Conditions[carleman.Upper].Kind, driven.InsulatedSides = measure.Measured, true
	for name, d := range map[string]*carleman.Data{"open": open, "driven, with gaps": driven} {
		p := fixture.Must(New(d, nil, Options{Nodes: 11, Background: new(0.0)}))
		q, e := carleman.Sample("", solidBump.At, p.axes()...).Values, extras{background: -1, logDiffusivity: -0.2}
		j, residual, err := p.newJacobian(t.Context(), q, e)
		if err != nil {
			t.Fatal(err)
		}
		rng := rand.New(rand.NewPCG(1, 2))
		direction, y := normals(rng, len(q)), normals(rng, len(residual))
		tangent := j.products.tangent(direction)
		forwards, backwards := floats.Dot(y, tangent), floats.Dot(j.products.adjoint(y), direction)
		if !(math.Abs(forwards/backwards-1) < 1e-10) {
			t.Errorf("%s: the tangent gives %g, and the adjoint %g", name, forwards, backwards)
		}
		remainder := func(h float64) float64 {
			moved, _ := p.predict(floats.AddScaledTo(make([]float64, len(q)), q, h, direction), e)
			floats.AddScaled(moved, h, tangent)
			return floats.Distance(moved, residual, 2)
		}
		order := math.Log2(remainder(0.02) / remainder(0.01))
		if !(math.Abs(order-2) < 0.05) {
			t.Errorf("%s: the Taylor remainder has order %.3f, want 2", name, order)
		}
	}
}

func TestSketchIsExactForAConstantC(t *testing.T) {
	for _, prior := range []Prior{Smooth, Edges} {
		p := fixture.Must(New(spoil(solidSlab()), nil, Options{Nodes: 11, Prior: prior}))
		flat, rng := make([]float64, p.size()), rand.New(rand.NewPCG(1, 2))
		j, _, err := p.newJacobian(t.Context(), flat, extras{background: p.background})
		if err != nil {
			t.Fatal(err)
		}
		r := p.newPenalty(flat, 0, 1, false)
		s := fixture.Must(p.sketchAt(t.Context(), prior, j.products.extras))
		q, y := normals(rng, len(flat)), normals(rng, len(p.noise))
		// L⁻¹·(I + J·R⁻¹·Jᵀ)·L⁻ᵀ = I, at a weight that keeps the digits.
		const weight = 1e3
		root, _ := s.root(weight)
		lifted, back := make([]float64, len(y)), make([]float64, len(y))
		kernel.Gemv(kernel.TransA, 1, root, y, lifted)
		floats.AddScaled(lifted, 1/weight, s.apply(s.prior.solve(s.applyTransposed(lifted))))
		kernel.Gemv(kernel.Set, 1, root, lifted, back)
		for name, off := range map[string]float64{
			"J": apart(s.apply(q), j.products.tangent(q)), "Jᵀ": apart(s.applyTransposed(y), j.products.adjoint(y)),
			"R": apart(s.prior.solve(r.times(q)), q), "the factor": apart(back, y),
		} {
			if !(off < 1e-8) {
				t.Errorf("%v: %s is off by %.2g", prior, name, off)
			}
		}
	}
}

type solidSolution func(x, y, z, t float64) float64

// record returns u and u_z on both faces of (−1, 1) × (0, 3) × (−1, 1), with insulated sides.
func (u solidSolution) record(nx, ny, times int, lower, upper measure.Condition) *carleman.Data {
	d := &carleman.Data{
		X: carleman.Span("x", -1, 1, nx).Nodes, Y: carleman.Span("y", 0, 3, ny).Nodes, Z: [2]float64{-1, 1},
		T: carleman.Span("t", 0, 0.5, times).Nodes, Conditions: [2]measure.Condition{lower, upper}, InsulatedSides: true,
	}
	d.P = carleman.Sample("p", u.initial, d.Axes(21)...)
	for face, z := range d.Z {
		const h = 1e-5
		d.F[face], d.G[face] = mat.NewDense(nx*ny, times, nil), mat.NewDense(nx*ny, times, nil)
		for row := range nx * ny {
			x, y := d.X[row/ny], d.Y[row%ny]
			for k, t := range d.T {
				d.F[face].Set(row, k, u(x, y, z, t))
				d.G[face].Set(row, k, (u(x, y, z+h, t)-u(x, y, z-h, t))/(2*h))
			}
		}
	}
	return d
}

func (u solidSolution) initial(x, y, z float64) float64 { return u(x, y, z, 0) }

// Each solves u_t = Δu − u. That c is given to the model as a background, and then on the nodes.
func TestSolidClosedForms(t *testing.T) {
	const kx, ky = math.Pi / 2, math.Pi / 3
	shape := func(x, y float64) float64 { return math.Cos(kx*(x+1)) * math.Cos(ky*y) }
	withMode := func(k, phase float64) solidSolution {
		return func(x, y, z, t float64) float64 {
			return math.Cosh(z) + math.Exp(-(1+kx*kx+ky*ky+k*k)*t)*shape(x, y)*math.Cos(k*z+phase)/2
		}
	}
	kappa := math.Sqrt(1 + kx*kx + ky*ky)
	heated := func(x, y, z, _ float64) float64 { return math.Cosh(z) + shape(x, y)*math.Cosh(kappa*z)/50 }
	heater := measure.Condition{Kind: measure.Flux, Flux: carleman.Sample("", func(x, y, _ float64) float64 {
		return math.Sinh(1) + shape(x, y)*kappa*math.Sinh(kappa)/50
	}, carleman.Span("x", -1, 1, 81), carleman.Span("y", 0, 3, 91), carleman.Span("t", 0, 0.5, 2))}
	cooling := math.Tan(1)
	convective := measure.Condition{Kind: measure.Convective, H: cooling, Ambient: math.Cosh(1) + math.Sinh(1)/cooling}
	for name, c := range map[string]struct {
		u         solidSolution
		condition measure.Condition
	}{
		"held":       {withMode(math.Pi/2, 0), measure.Condition{Kind: measure.Held}},
		"convective": {withMode(1, 0), convective},
		"heated":     {heated, heater},
		"measured":   {withMode(1.3, 0.4), measure.Condition{Kind: measure.Measured}},
	} {
		d := spoil(c.u.record(13, 15, 101, c.condition, c.condition))
		o := Options{Initial: c.u.initial, Unscreened: true, Noise: &carleman.Noise{}, Background: new(-1.0)}
		p := fixture.Must(New(d, nil, o))
		asBackground, onNodes := modelError(p, 0, -1), modelError(p, -1, 0)
		t.Logf("%s: %.2g, %.2g", name, asBackground, onNodes)
		if !(asBackground < 1e-3 && onNodes < 3e-3) {
			t.Errorf("%s: the model is off by %.2g, and by %.2g on the nodes", name, asBackground, onNodes)
		}
	}
}

func TestDataConstantInYGiveTheAnswerOfTwoDimensions(t *testing.T) {
	side := forward.Side{Lo: -1, Hi: 1, Nodes: 10}
	setup := forward.Setup{X: side, Z: side, T: 0.5, Times: 101, InsulatedSides: true}
	setup.Conditions = [2]measure.Condition{insulated, insulated}
	flat := fixture.Simulate(phantom.Test1, setup.Refined(8))
	flat.G = [2]*mat.Dense{}
	ys := carleman.Span("y", -1, 1, 6).Nodes
	solid := flat.Map(func(_ measure.Series, samples *mat.Dense) *mat.Dense {
		out := mat.NewDense(len(ys)*len(flat.X), len(flat.T), nil)
		out.Apply(func(row, k int, _ float64) float64 { return samples.At(row/len(ys), k) }, out)
		return out
	})
	solid.Y, solid.P = ys, carleman.Constant(2)

	// Six lines of sensors hold six times the data, and the prior is twice as large over y from −1 to 1.
	o := Options{Nodes: 15, Unscreened: true, Noise: &carleman.Noise{F: carleman.Level{Additive: 3e-3}}, Weight: 2}
	want := fixture.Must(Run(t.Context(), flat, nil, o))
	o.Weight *= 6.0 / 2
	got := fixture.Must(Run(t.Context(), solid, nil, o))
	off := fixture.L2(got.C, want.C.At)
	if t.Logf("%.3f", off); !(off < 0.05) {
		t.Errorf("the answers differ by %.3f", off)
	}
}

func TestSolidAccuracy(t *testing.T) {
	upper := copyOf(solidSlab())
	upper.F[carleman.Lower] = nil
	wrong := copyOf(solidSlab())
	wrong.Diffusivity = 1.2
	both := Unknowns{Diffusivity: true, P: true}
	for _, c := range []struct {
		name  string
		d     *carleman.Data
		o     Options
		limit float64
		long  bool
	}{
		{name: "slab with gaps", d: spoil(solidSlab()), limit: 0.45},
		{name: "one face", d: upper, limit: 0.55},
		{name: "open", d: openSolid(), limit: 0.3, long: true},
		{name: "edges", d: solidSlab(), o: Options{Prior: Edges}, limit: 0.35, long: true},
		{name: "bounded", d: solidSlab(), o: Options{Min: new(0.0)}, limit: 0.3, long: true},
		{name: "auto", d: solidSlab(), o: Options{Prior: Auto}, limit: 0.2, long: true},
		{name: "D and p", d: wrong, o: Options{Fit: both}, limit: 0.45, long: true},
		{name: "auto with D and p", d: wrong, o: Options{Prior: Auto, Fit: both}, limit: 0.35, long: true},
	} {
		t.Run(c.name, func(t *testing.T) {
			if c.long {
				fixture.Long(t)
			}
			c.o.Nodes = 13
			r := fixture.Must(Run(t.Context(), c.d, nil, c.o))
			got := fixture.L2(r.C, solidBump.At)
			t.Logf("%.3f %v %g", got, r.Estimates, r.Depth)
			if !(got < c.limit) || !r.Fits() || (r.Depth > 0) != (c.d == upper) {
				t.Errorf("the error is %.3f, want under %g:\n%v", got, c.limit, r)
			}
			for i, e := range r.Estimates {
				truth := []float64{1, 2}[i]
				if !(math.Abs(e.Value-truth) < 4*e.SD) || !e.Determined {
					t.Errorf("%v, want %g", e, truth)
				}
			}
		})
	}
}

func TestSolidWarnsOfAWrongDiffusivity(t *testing.T) {
	wrong := copyOf(solidSlab())
	wrong.Diffusivity = 1.3
	r, _ := Run(t.Context(), wrong, nil, Options{Nodes: 11, MaxSteps: 6})
	if r.Fits() || len(r.Warnings) == 0 || r.Warnings[0].Kind != WrongDiffusivity {
		t.Errorf("got %v", r)
	}
}

func TestSolidFitIsOnTheFace(t *testing.T) {
	r := refinedSlab()
	fit := fixture.Must(r.Fit(r.Noise))[carleman.Upper]
	if !strings.Contains(fit.Measured.String(), "(x, y, t) on 8 × 6 × 10") {
		t.Fatalf("got %v", fit.Measured)
	}
	x, y, _ := fit.Simulated.Position(floats.MaxIdx(fit.Simulated.Values))
	if math.Hypot(x-solidBump.X, y-solidBump.Y) > 0.3 || apart(fit.Simulated.Values, fit.Measured.Values) > 0.01 {
		t.Errorf("%v peaks at (%g, %g), and the data are %v", fit.Simulated, x, y, fit.Measured)
	}
}

func TestSolidResponseIsThatOfTheFit(t *testing.T) {
	r, d := refinedSlab(), solidSlab()
	o := Options{Nodes: 11, Weight: r.Last().Weight, Noise: &r.Noise, Unscreened: true}
	moved := fixture.Must(forward.AddNoise(d, r.Noise, 2))
	change := moved.Map(func(s measure.Series, samples *mat.Dense) *mat.Dense {
		var difference mat.Dense
		difference.Sub(samples, d.Samples(s))
		return &difference
	})
	base := fixture.Must(Run(t.Context(), d, nil, o))
	want := fixture.Must(Run(t.Context(), moved, nil, o)).C.Values
	floats.Sub(want, base.C.Values)
	got := fixture.Must(fixture.Must(base.Linearise(t.Context()))(change))
	off := apart(got.Values, want)
	if t.Logf("%.3f", off); !(off < 0.15) {
		t.Errorf("the response misses the change in the fit by %.2f", off)
	}
}

func TestSolidReportsAndStops(t *testing.T) {
	var shares []float64
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	const stopAt = 20
	ctx = carleman.WithProgress(ctx, func(stage string, done, total int) {
		if stage == refining {
			shares = append(shares, float64(done)/float64(total))
		}
		if len(shares) == stopAt {
			cancel()
		}
	})
	_, err := Run(ctx, solidSlab(), nil, Options{Nodes: 11})
	// Beats that are under way still arrive, and so does the end of the stage.
	if !errors.Is(err, context.Canceled) || len(shares) > stopAt+5 {
		t.Errorf("got %v after %d reports", err, len(shares))
	}
	if !slices.IsSorted(shares) || len(slices.Compact(shares)) < stopAt/2 {
		t.Errorf("the bar moves as %.3f", shares)
	}
}

func TestSolidRefusals(t *testing.T) {
	for _, o := range []Options{{Fit: Unknowns{Offsets: true}}, {Nodes: 61}} {
		_, err := New(solidSlab(), nil, o)
		if !errors.Is(err, carleman.ErrUnsupported) {
			t.Errorf("%+v: got %v", o, err)
		}
	}
}

// BenchmarkSolid refines a deep bump from 26 × 26 × 401 samples at 5% noise.
func BenchmarkSolid(b *testing.B) {
	side := forward.Side{Lo: -1, Hi: 1, Nodes: 26}
	setup := forward.Setup{X: side, Y: side, Z: side, Margin: 1.6, T: 0.5, Times: 401}
	bump := phantom.Bump{Width: 0.65, Thickness: 0.65, Height: 1}
	d := fixture.Noisy(fixture.Simulate(bump.At, setup.Refined(2)), 0.05, 1)
	b.ReportAllocs()
	for b.Loop() {
		r := fixture.Must(Run(b.Context(), d, nil, Options{}))
		b.ReportMetric(fixture.L2(r.C, bump.At), "L²")
	}
}

// BenchmarkCamera bins f on one face. Four times the pixels must cost at most four times the time and memory.
func BenchmarkCamera(b *testing.B) {
	for name, pixels := range map[string]int{"128": 128, "256": 256} {
		b.Run(name, func(b *testing.B) {
			d := &carleman.Data{
				X: carleman.Span("x", -1, 1, pixels).Nodes, Y: carleman.Span("y", -1, 1, pixels).Nodes,
				Z: [2]float64{-1, 1}, T: carleman.Span("t", 0, 0.5, 500).Nodes, P: carleman.Constant(2),
				Conditions: [2]measure.Condition{insulated, insulated}, InsulatedSides: true,
			}
			samples := slices.Repeat([]float64{2}, pixels*pixels*len(d.T))
			d.F[carleman.Upper] = mat.NewDense(pixels*pixels, len(d.T), samples)
			o := Options{Unscreened: true, Noise: &carleman.Noise{F: carleman.Level{Additive: 0.01}}}
			b.ReportAllocs()
			for b.Loop() {
				fixture.Must(New(d, nil, o))
			}
		})
	}
}

// In an endless medium, with p given or continued from the box.
func TestSolidVaryingInitialState(t *testing.T) {
	u := solidSolution(func(x, y, z, t float64) float64 {
		return 2 + 0.3*math.Cos(x)*math.Sin(z)*math.Exp(-2*t) + 0.2*math.Sin(y)*math.Exp(-t)
	})
	d := u.record(9, 7, 51, measure.Condition{}, measure.Condition{})
	d.InsulatedSides = false
	for limit, initial := range map[float64]carleman.Func{3e-4: u.initial, 3e-2: nil} {
		p := fixture.Must(New(d, nil, Options{Initial: initial, Nodes: 11, Unscreened: true, Noise: &carleman.Noise{}}))
		off := floats.Distance(p.sensors.free(), p.sensors.average(p.record, unity), math.Inf(1))
		if t.Logf("%.2g", off); !(off < limit) {
			t.Errorf("p given %v: the model is off by %.2g", initial != nil, off)
		}
	}
}
