package uncertainty_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/forward"
	"github.com/carlemanlab/carlemanlab/carleman/internal/fixture"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
	"github.com/carlemanlab/carlemanlab/carleman/phantom"
	"github.com/carlemanlab/carlemanlab/carleman/refine"
	"github.com/carlemanlab/carlemanlab/carleman/uncertainty"
)

// cooledSlab is seen from above, in f alone.
func cooledSlab(c carleman.Func) *carleman.Data {
	side := forward.Side{Lo: -1, Hi: 1, Nodes: 21}
	setup := forward.Setup{X: side, Z: side, T: 0.5, Times: 101, InsulatedSides: true}
	setup.Conditions = [2]measure.Condition{{Kind: measure.Held}, {Kind: measure.Convective, H: 1, Ambient: 1.5}}
	d := fixture.Simulate(c, setup.Refined(4))
	d.F[carleman.Lower], d.G[carleman.Lower], d.G[carleman.Upper] = nil, nil, nil
	return d
}

var slabOptions = refine.Options{
	Nodes: 21, Weight: 0.2, Unscreened: true,
	Noise: &carleman.Noise{F: carleman.Level{Additive: 2e-3}, G: carleman.Level{Additive: 1e-2}},
}

func TestDeviationOnSlabs(t *testing.T) {
	fixture.Long(t)
	driven := fixture.Simulate(phantom.Test1, fixture.Small().Refined(2))
	driven.Conditions = [2]measure.Condition{{Kind: measure.Measured}, {Kind: measure.Measured}}
	for name, clean := range map[string]*carleman.Data{"cooled": cooledSlab(phantom.Test1), "driven": driven} {
		const draws = 4
		exact := fixture.Must(refine.Run(t.Context(), clean, nil, slabOptions))
		sd := fixture.Must(uncertainty.Deviation(t.Context(), clean, exact.Noise, exact))
		var moves []float64
		for seed := range uint64(draws) {
			d := fixture.Must(forward.AddNoise(clean, exact.Noise, seed+1))
			r := fixture.Must(refine.Run(t.Context(), d, nil, slabOptions))
			moves = append(moves, floats.Distance(r.C.Values, exact.C.Values, 2))
		}
		// Each draw moves some twenty independent features, so the ratio is known to about 8%.
		ratio := floats.Norm(moves, 2) / floats.Norm(sd.Values, 2) / math.Sqrt(draws)
		t.Logf("%s: %.2f", name, ratio)
		if !(ratio > 0.75 && ratio < 1.25) {
			t.Errorf("%s: the noise moves c by %.2f times the map", name, ratio)
		}
	}
}

func TestPointSpreadOnASlab(t *testing.T) {
	small := phantom.Bump{X: 0.2, Z: 0.4, Width: 0.12, Thickness: 0.12, Height: 0.5}
	const integral = 0.5 * 0.12 * 0.12 * 1.2681
	base := cooledSlab(phantom.Test1)
	more := cooledSlab(func(x, y, z float64) float64 { return phantom.Test1(x, y, z) + small.At(x, y, z) })
	before := fixture.Must(refine.Run(t.Context(), base, nil, slabOptions))
	after := fixture.Must(refine.Run(t.Context(), more, nil, slabOptions))
	floats.Sub(after.C.Values, before.C.Values)
	spread := fixture.Must(uncertainty.PointSpread(t.Context(), base, before, uncertainty.Point{X: 0.2, Z: 0.4}))
	floats.Scale(integral, spread.Values)
	if apart := fixture.L2(spread, after.C.At); !(apart < 0.1) {
		t.Errorf("the point spread misses the true change by %.2f", apart)
	}
}
