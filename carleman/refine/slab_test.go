package refine

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/internal/fixture"
	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

type solution func(x, z, t float64) float64

// record returns u and u_z of a solution on both faces of (−1, 1)², with insulated sides.
func (u solution) record(lower, upper measure.Condition) *carleman.Data {
	d := &carleman.Data{
		X: carleman.Span("x", -1, 1, 21).Nodes, Z: [2]float64{-1, 1}, T: carleman.Span("t", 0, 0.5, 201).Nodes,
		Conditions: [2]measure.Condition{lower, upper}, InsulatedSides: true,
	}
	d.P = carleman.Sample("p", u.initial, d.Axes(21)...)
	for face, z := range d.Z {
		const h = 1e-5
		d.F[face], d.G[face] = mat.NewDense(len(d.X), len(d.T), nil), mat.NewDense(len(d.X), len(d.T), nil)
		for i, x := range d.X {
			for k, t := range d.T {
				d.F[face].Set(i, k, u(x, z, t))
				d.G[face].Set(i, k, (u(x, z+h, t)-u(x, z-h, t))/(2*h))
			}
		}
	}
	return d
}

func (u solution) initial(x, _, z float64) float64 { return u(x, z, 0) }

// modelError returns the largest difference between the data and the model with a constant q and background.
func modelError(p *Problem, q, level float64) float64 {
	model, _ := p.simulate(p.sensors, slices.Repeat([]float64{q}, p.size()), extras{background: level})
	return floats.Distance(model, p.sensors.average(p.record, unity), math.Inf(1))
}

func exactProblem(u solution, d *carleman.Data, o Options) *Problem {
	o.Initial, o.Unscreened, o.Noise = u.initial, true, &carleman.Noise{}
	return fixture.Must(New(d, nil, o))
}

type closedForm struct {
	name string
	u    solution
	data *carleman.Data
}

// closedForms solve u_t = Δu − u. Each is a steady state, and a mode that decays.
func closedForms() []closedForm {
	withMode := func(steady, k, phase float64) solution {
		const kx = math.Pi / 2
		return func(x, z, t float64) float64 {
			mode := math.Exp(-(1+kx*kx+k*k)*t) * math.Cos(kx*(x+1)) * math.Cos(k*z+phase)
			return steady*math.Cosh(z) + (1-steady)*math.Exp(-t) + mode/2
		}
	}
	of := func(kind measure.Kind) measure.Condition { return measure.Condition{Kind: kind} }
	cooling := math.Tan(1)
	flux := measure.Condition{Kind: measure.Flux, Flux: carleman.Constant(math.Sinh(1))}
	convective := measure.Condition{Kind: measure.Convective, H: cooling, Ambient: math.Cosh(1) + math.Sinh(1)/cooling}
	var forms []closedForm
	add := func(name string, u solution, lower, upper measure.Condition) *carleman.Data {
		forms = append(forms, closedForm{name: name, u: u, data: u.record(lower, upper)})
		return forms[len(forms)-1].data
	}
	add("insulated", withMode(0, math.Pi/2, math.Pi/2), of(measure.Insulated), of(measure.Insulated))
	add("held", withMode(1, math.Pi/2, 0), of(measure.Held), of(measure.Held))
	add("flux", withMode(1, math.Pi/2, math.Pi/2), flux, flux)
	add("convective", withMode(1, 1, 0), convective, convective)
	add("held and flux", withMode(1, math.Pi/4, -math.Pi/4), of(measure.Held), flux)
	add("driven by g", withMode(0.5, 1.3, 0.4), of(measure.Measured), of(measure.Measured))
	add("driven by f", withMode(0.5, 1.3, 0.4), of(measure.Measured), of(measure.Measured)).G[measure.Lower] = nil
	return forms
}

func TestEachConditionConvergesAtSecondOrder(t *testing.T) {
	for _, c := range closedForms() {
		var errs []float64
		for _, nodes := range []int{11, 21} {
			p := exactProblem(c.u, c.data, Options{Nodes: nodes, Background: new(0.0)})
			p.model = newModel(p.lateral(), p.z, p.sides, p.faces, p.horizon, nodes)
			errs = append(errs, modelError(p, -1, 0))
		}
		order := math.Log2(errs[0] / errs[1])
		t.Logf("%s: errors %.2g, order %.2f", c.name, errs, order)
		if !(order > 1.7 && errs[1] < 2e-3) {
			t.Errorf("%s: the errors are %.2g, of order %.2f, want 2", c.name, errs, order)
		}
	}
}

// As a background, the same c does not pass through the grid.
func TestEachConditionIsExactForAConstantC(t *testing.T) {
	for _, c := range closedForms() {
		p := exactProblem(c.u, c.data, Options{Nodes: 11, Background: new(-1.0)})
		if apart := modelError(p, 0, -1); !(apart < 1e-4) {
			t.Errorf("%s: the model is off by %.2g", c.name, apart)
		}
	}
}

func TestAHeaterThatIsSwitchedOn(t *testing.T) {
	// A unit flux into a half-space gives 2√t·ierfc(depth/2√t).
	u := solution(func(_, z, t float64) float64 {
		if t == 0 {
			return 2
		}
		s := (1 - z) / (2 * math.Sqrt(t))
		return 2 + 2*math.Sqrt(t)*(math.Exp(-s*s)/math.SqrtPi-s*math.Erfc(s))
	})
	d := u.record(measure.Condition{}, measure.Condition{Kind: measure.Flux, Flux: carleman.Constant(1)})
	p := exactProblem(u, d, Options{Nodes: 11})
	if apart := modelError(p, 0, 0); !(apart < 1e-5) {
		t.Errorf("the model is off by %.2g", apart)
	}
}

func TestSlabAdjointAndTaylor(t *testing.T) {
	for _, c := range closedForms() {
		all := Unknowns{Diffusivity: true, P: true, Offsets: true, Start: true}
		p := exactProblem(c.u, c.data, Options{Nodes: 11, Fit: all})
		rng := rand.New(rand.NewPCG(1, 2))
		q, direction := make([]float64, p.size()), make([]float64, p.size())
		for i := range q {
			q[i], direction[i] = 2*rng.Float64(), rng.NormFloat64()
		}
		e := extras{background: -1, logDiffusivity: 0.1, shift: 0.05, delay: -0.02}
		j, residual, err := p.newJacobian(t.Context(), q, e)
		if err != nil {
			t.Fatal(err)
		}
		_, at := p.predict(q, e)
		tangent := p.whitened(at.sensors.measure(p.model.tangent(at.q, at.u, direction)))
		floats.Scale(1/at.stretch, tangent)
		byAdjoint := make([]float64, len(tangent))
		kernel.Gemv(kernel.TransA, 1, j.byNode, direction, byAdjoint)
		if apart := floats.Distance(tangent, byAdjoint, 2) / floats.Norm(tangent, 2); !(apart < 1e-10) {
			t.Errorf("%s: the adjoint and the tangent differ by %g", c.name, apart)
		}

		change := extras{background: 1, logDiffusivity: 0.3, shift: 0.2, delay: 0.02}
		remainder := func(h float64) float64 {
			further := e
			floats.AddScaled(further[:], h, change[:])
			moved, _ := p.predict(floats.AddScaledTo(make([]float64, len(q)), q, h, direction), further)
			floats.AddScaled(moved, h, byAdjoint)
			j.addExtras(moved, h, change)
			return floats.Distance(moved, residual, 2)
		}
		if order := math.Log2(remainder(0.1) / remainder(0.05)); !(math.Abs(order-2) < 0.2) {
			t.Errorf("%s: the Taylor remainder has order %.3f, want 2", c.name, order)
		}
	}
}
