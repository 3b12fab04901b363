package uncertainty_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/internal/fixture"
	"github.com/carlemanlab/carlemanlab/carleman/phantom"
	"github.com/carlemanlab/carlemanlab/carleman/refine"
	"github.com/carlemanlab/carlemanlab/carleman/uncertainty"
)

func stages(t *testing.T, d *carleman.Data, refined bool) (uncertainty.Stage, carleman.Noise) {
	t.Helper()
	r := fixture.Must(carleman.Reconstruct(t.Context(), d, carleman.Options{Cutoff: carleman.Cutoff{Nodes: 21}}))
	if refined {
		return fixture.Must(refine.Run(t.Context(), d, r, refine.Options{Nodes: 21})), r.Noise
	}
	return r, r.Noise
}

func TestDeviationMatchesTheSpreadOverDraws(t *testing.T) {
	fixture.Long(t)
	clean := fixture.Simulate(phantom.Test1, fixture.Small().Refined(4))
	for _, refined := range []bool{false, true} {
		var draws [][]float64
		for seed := range uint64(200) {
			stage, _ := stages(t, fixture.Noisy(clean, 0.02, seed+1), refined)
			draws = append(draws, stage.Coefficient().Values)
		}
		d := fixture.Noisy(clean, 0.02, 1)
		stage, noise := stages(t, d, refined)
		sd := fixture.Must(uncertainty.Deviation(t.Context(), d, noise, stage)).Values
		spread, column := make([]float64, len(sd)), make([]float64, len(draws))
		for i := range spread {
			for k, draw := range draws {
				column[k] = draw[i]
			}
			spread[i] = stat.StdDev(column, nil)
		}
		if apart := floats.Distance(sd, spread, 2) / floats.Norm(spread, 2); apart > 0.2 {
			t.Errorf("refined %v: the map differs from the spread by %.2f", refined, apart)
		}
	}
}

func TestPointSpreadPredictsAChange(t *testing.T) {
	small := phantom.Bump{X: 0.2, Z: 0.5, Width: 0.12, Thickness: 0.12, Height: 0.5}
	const integral = 0.5 * 0.12 * 0.12 * 1.2681 // ∫ of the unit bump over its disc is 1.2681
	setup := fixture.Small().Refined(2)
	base := fixture.Simulate(phantom.Test1, setup)
	more := fixture.Simulate(func(x, y, z float64) float64 { return phantom.Test1(x, y, z) + small.At(x, y, z) }, setup)
	noise := carleman.Noise{F: carleman.Level{Additive: 0.01}, G: carleman.Level{Additive: 0.001}}
	o := carleman.Options{Noise: &noise, Cutoff: carleman.Cutoff{X: 12, T: 10, Nodes: 31}, Weights: carleman.Weights{Epsilon: 0.01, Lateral: 0.05, Trust: 1e-3}}
	before, after := fixture.Must(carleman.Reconstruct(t.Context(), base, o)), fixture.Must(carleman.Reconstruct(t.Context(), more, o))
	floats.Sub(after.C.Values, before.C.Values)
	spread := fixture.Must(uncertainty.PointSpread(t.Context(), base, before, uncertainty.Point{X: 0.2, Z: 0.5}))
	floats.Scale(integral, spread.Values)
	if apart := fixture.L2(spread, after.C.At); apart > 0.1 {
		t.Errorf("the point spread misses the true change by %.2f", apart)
	}
	_, err := uncertainty.PointSpread(t.Context(), base, before, uncertainty.Point{Z: math.NaN()})
	fixture.WantError(t, err, "in the box")
}
