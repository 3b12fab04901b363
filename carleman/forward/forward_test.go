package forward_test

import (
	"errors"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/carlemanlab/carlemanlab/carleman/forward"
	"github.com/carlemanlab/carlemanlab/carleman/internal/fixture"
	"github.com/carlemanlab/carlemanlab/carleman/phantom"
)

func TestKnownValues(t *testing.T) {
	setup := forward.Paper()
	setup.FixedEdge = true
	d := fixture.Simulate(phantom.Test1, setup)
	got := []float64{d.F[0].At(40, 4000), d.F[1].At(40, 4000), d.G[0].At(40, 4000), d.G[1].At(40, 4000)}
	if want := []float64{2.02493465, 2.13430871, 0.05734858, -0.26419414}; floats.Distance(got, want, math.Inf(1)) > 1e-8 {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestSecondOrder(t *testing.T) {
	// A cosine with no flux through the edge of G, under a constant c.
	const k, c, diffusivity = math.Pi / 2, -0.7, 0.5
	for _, dim := range []int{2, 3} {
		side := forward.Side{Lo: -1, Hi: 1, Nodes: 7}
		setup := forward.Setup{X: side, Z: side, Margin: 1, T: 0.2, Steps: 20, Diffusivity: diffusivity}
		if setup.P = func(x, y, z float64) float64 { return 3 + math.Cos(k*x)*math.Cos(k*y)*math.Cos(k*z) }; dim == 3 {
			setup.Y = side
		}
		decay := math.Exp(-diffusivity * float64(dim) * k * k * 0.2)
		u := func(x, y, z float64) float64 { return math.Exp(c*0.2) * (3 + (setup.P(x, y, z)-3)*decay) }
		v := func(x, y, z float64) float64 {
			return c*u(x, y, z) - diffusivity*float64(dim)*k*k*(u(x, y, z)-3*math.Exp(c*0.2))
		}
		var errs [2][3]float64
		for i := range errs {
			model := fixture.Must(forward.New(func(_, _, _ float64) float64 { return c }, setup.Refined(2<<i)))
			d, end := fixture.Must(forward.Simulate(t.Context(), model)), fixture.Must(forward.Snapshots(t.Context(), model, []float64{0.2}))[0]
			middle := len(d.X) * max(1, len(d.Y)) / 2
			errs[i] = [3]float64{fixture.L2(end.U, u), fixture.L2(end.V, v), math.Abs(d.G[1].At(middle, 20) + k*decay*math.Exp(c*0.2))}
		}
		for i, name := range []string{"u", "v", "g"} {
			if order := math.Log2(errs[0][i] / errs[1][i]); math.Abs(order-2) > 0.15 {
				t.Errorf("d = %d: %s converges with order %.2f", dim, name, order)
			}
		}
	}
}

func TestBadSetups(t *testing.T) {
	setup := forward.Paper()
	setup.Steps = 3199
	_, err := forward.New(phantom.Test1, setup)
	if unstable, ok := errors.AsType[*forward.UnstableError](err); !ok || unstable.Needed != 3200 {
		t.Errorf("got %v", err)
	}
	_, err = forward.New(func(x, _, _ float64) float64 { return math.Log(x + 2) }, forward.Paper())
	fixture.WantError(t, err, "c is NaN at")
	_, err = forward.New(phantom.Test1, forward.Paper().Refined(1000))
	fixture.WantError(t, err, "memory limit")
	_, err = forward.New(phantom.Test1, forward.Setup{})
	fixture.WantError(t, err, "side along x")
	_, err = forward.Simulate(t.Context(), fixture.Must(forward.New(func(_, _, _ float64) float64 { return 1e5 }, fixture.Small())))
	fixture.WantError(t, err, "overflows")
}

func TestNoiseIsSeededAndUniform(t *testing.T) {
	clean := fixture.Simulate(phantom.Test1, fixture.Small())
	noisy := fixture.Noisy(clean, 0.05, 7)
	if !mat.Equal(noisy.G[1], fixture.Noisy(clean, 0.05, 7).G[1]) || mat.Equal(noisy.G[1], fixture.Noisy(clean, 0.05, 8).G[1]) {
		t.Error("the seed does not determine the noise")
	}
	var ratio mat.Dense
	ratio.DivElem(noisy.F[0], clean.F[0])
	mean, sd := stat.MeanStdDev(ratio.RawMatrix().Data, nil)
	if math.Abs(mean-1) > 1e-3 || math.Abs(sd*math.Sqrt(3)/0.05-1) > 0.02 || mat.Max(&ratio) > 1.05 || mat.Min(&ratio) < 0.95 {
		t.Errorf("the factors have mean %g and sd %g", mean, sd)
	}
}
