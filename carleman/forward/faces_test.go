package forward_test

import (
	"math"
	"testing"

	"github.com/carlemanlab/carlemanlab/carleman/field"
	"github.com/carlemanlab/carlemanlab/carleman/forward"
	"github.com/carlemanlab/carlemanlab/carleman/internal/fixture"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
	"github.com/carlemanlab/carlemanlab/carleman/phantom"
)

// Each slab has u = level + rise·t + bowl·z² + exp(−rate·t)·cos(kx)·cos(ky)·cos(mz), with insulated sides.
func TestSlabsConvergeWithSecondOrder(t *testing.T) {
	const k, diffusivity, duration, level = math.Pi, 0.5, 0.1, 3.0
	slabs := []struct {
		condition measure.Condition
		m, bowl   float64
	}{
		{condition: measure.Condition{Kind: measure.Insulated}, m: math.Pi},
		{condition: measure.Condition{Kind: measure.Held}, m: math.Pi / 2},
		{condition: measure.Condition{Kind: measure.Flux, Flux: field.Constant(0.6)}, m: math.Pi, bowl: 0.3},
		{condition: measure.Condition{Kind: measure.Convective, H: math.Tan(1), Ambient: level}, m: 1},
	}
	for _, slab := range slabs {
		for _, dim := range []int{2, 3} {
			rate := diffusivity * (float64(dim-1)*k*k + slab.m*slab.m)
			wave := func(x, y, t float64) float64 { return math.Exp(-rate*t) * math.Cos(k*x) * math.Cos(k*y) }
			u := func(x, y, z, t float64) float64 {
				return level + slab.bowl*(z*z+2*diffusivity*t) + wave(x, y, t)*math.Cos(slab.m*z)
			}
			side := forward.Side{Lo: -1, Hi: 1, Nodes: 11}
			setup := forward.Setup{
				X: side, Z: side, T: duration, Steps: 20, Diffusivity: diffusivity, InsulatedSides: true,
				Conditions: [2]measure.Condition{slab.condition, slab.condition},
				P:          func(x, y, z float64) float64 { return u(x, y, z, 0) },
			}
			if dim == 3 {
				setup.Y = side
			}
			var errs [2]float64
			for i := range errs {
				d := fixture.Simulate(func(_, _, _ float64) float64 { return 0 }, setup.Refined(2<<i))
				if d.Conditions[measure.Upper].Kind != slab.condition.Kind {
					t.Errorf("%v: the data have the conditions %v", slab.condition.Kind, d.Conditions)
				}
				corner := -float64(dim - 2) // y at the first position
				for face, z := range d.Z {
					g := 2*slab.bowl*z - slab.m*wave(-1, corner, duration)*math.Sin(slab.m*z)
					errs[i] += math.Abs(d.F[face].At(0, 20)-u(-1, corner, z, duration)) + math.Abs(d.G[face].At(0, 20)-g)
				}
			}
			order := math.Log2(errs[0] / errs[1])
			if !(math.Abs(order-2) < 0.15) {
				t.Errorf("%v, d = %d: errors %.2g, of order %.2f", slab.condition.Kind, dim, errs, order)
			}
		}
	}
}

// Under the flux t, the face of a half space rises by 4t^1.5/(3√π).
func TestRampedHeaterOppositeAnOpenFace(t *testing.T) {
	const duration = 0.1
	side := forward.Side{Lo: -1, Hi: 1, Nodes: 11}
	setup := forward.Setup{X: side, Z: side, Margin: 1, T: duration, Steps: 20}
	ramp := field.New("", []float64{0, duration, 0, duration}, field.Span("x", -1, 1, 2), field.Span("t", 0, duration, 2))
	setup.Conditions[measure.Lower] = measure.Condition{Kind: measure.Flux, Flux: ramp}
	var errs [2]float64
	for i := range errs {
		d := fixture.Simulate(func(_, _, _ float64) float64 { return 0 }, setup.Refined(2<<i))
		errs[i] = d.F[measure.Lower].At(0, 20) - 2 - 4*math.Pow(duration, 1.5)/(3*math.SqrtPi)
	}
	order := math.Log2(errs[0] / errs[1])
	if !(math.Abs(order-2) < 0.15) {
		t.Errorf("errors %.2g, of order %.2f", errs, order)
	}
}

func TestBadConditions(t *testing.T) {
	for phrase, condition := range map[string]measure.Condition{
		"H positive": {Kind: measure.Convective}, "flux through": {Kind: measure.Flux}, "unknown": {Kind: 9},
	} {
		setup := fixture.Small()
		setup.Conditions[measure.Upper] = condition
		_, err := forward.New(phantom.Test1, setup)
		fixture.WantError(t, err, phrase)
	}
}

func TestStrongCoolingIsStable(t *testing.T) {
	setup := fixture.Small()
	setup.Conditions[measure.Upper] = measure.Condition{Kind: measure.Convective, H: 500, Ambient: 1}
	got := fixture.Simulate(phantom.Test1, setup).F[measure.Upper].At(20, 200)
	if !(math.Abs(got-1) < 0.01) {
		t.Errorf("the face ends at %g, want about the ambient", got)
	}
}
