package carleman_test

import (
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/internal/fixture"
	"github.com/carlemanlab/carlemanlab/carleman/phantom"
	"github.com/carlemanlab/carlemanlab/carleman/refine"
	"github.com/carlemanlab/carlemanlab/carleman/uncertainty"
)

func TestValuesOfAnotherExperimentAreRefused(t *testing.T) {
	ctx := t.Context()
	d := fixture.Noisy(fixture.Simulate(phantom.Test1, fixture.Small()), 0.01, 1)
	options, small := carleman.Options{Cutoff: carleman.Cutoff{X: 6, T: 6, Nodes: 11}}, refine.Options{Nodes: 11}
	first := reconstruct(d, options)
	second := must(refine.Run(ctx, d, first, small))
	system := systemOf(first)

	for what, change := range map[string]func(*carleman.Data){
		"faces":       func(d *carleman.Data) { d.Z = [2]float64{4, 6} },
		"positions":   func(d *carleman.Data) { d.X = span(0, 2, len(d.X)) },
		"times":       func(d *carleman.Data) { d.T = span(0, 0.6, len(d.T)) },
		"diffusivity": func(d *carleman.Data) { d.Diffusivity = 1.1 },
		"state p":     func(d *carleman.Data) { d.P = carleman.Constant(2.001) },
	} {
		other := *d
		change(&other)
		theirs := reconstruct(&other, options)
		_, refining := refine.Run(ctx, &other, first, small)
		_, stepping := system.Picard(ctx, theirs.Steps[0])
		_, refitting := system.WithData(ctx, &other)
		_, assessing := system.Assess(ctx, &other, first.Noise, first.Steps[0])
		_, scatter := uncertainty.Deviation(ctx, &other, first.Noise, first)
		_, refinedScatter := uncertainty.Deviation(ctx, &other, first.Noise, second)
		_, spread := uncertainty.PointSpread(ctx, &other, second, uncertainty.Point{X: other.X[9], Z: other.Z[0] + 1})
		_, refinedStep := must(refine.New(&other, theirs, small)).Step(ctx, second.Last())
		errs := []error{refining, refitting, assessing, scatter, refinedScatter, spread}
		if what != "times" { // an iterate means the same, however its data were sampled
			errs = append(errs, stepping, refinedStep)
		}
		for i, err := range errs {
			if !errors.Is(err, carleman.ErrGeometry) {
				t.Errorf("other %s, call %d: got %v", what, i, err)
			}
		}
		fixture.WantError(t, refining, what)
	}
}

func TestResultsShareNothingWithTheirInputs(t *testing.T) {
	clean := fixture.Simulate(phantom.Test1, fixture.Small())
	d := fixture.Noisy(clean, 0.01, 1)
	first := reconstruct(d, coarse)
	second := must(refine.Run(t.Context(), d, first, refine.Options{Nodes: 11}))
	face, _ := d.Face(carleman.Lower)
	rates, _ := first.Boundary.Rates(carleman.Lower)
	mismatch := must(carleman.NewMismatch(d, first.Cutoff.Cutoff))
	fields := []*carleman.Field{
		first.C, first.Steps[0].Coefficient(), must(first.Steps[0].V(0)), second.C, second.Last().Coefficient(),
		must(uncertainty.Deviation(t.Context(), d, first.Noise, second)), face, must(face.Slice("t", 0)), rates,
		mismatch.Faces[0], carleman.Sample("", phantom.Test1, first.C.Axes...),
	}
	lists := [][]float64{clean.X, d.X, d.Axes(2)[0].Nodes}
	for _, f := range fields {
		lists = append(lists, f.Axes[0].Nodes)
	}
	want := slices.Clone(d.X)
	for i, x := range lists {
		if !slices.Equal(x, want) {
			t.Errorf("list %d shares its x with an earlier one", i)
		}
		floats.AddConst(7, x)
	}
	d.P.Values[0] = math.NaN()
	later := first.Steps[1].Coefficient()
	if !slices.Equal(later.Axes[0].Nodes, want) || floats.HasNaN(later.Values) || clean.P.Values[0] != 2 {
		t.Errorf("changing the data changed an iterate, or the data they came from: %v", later)
	}
}

func TestFailuresHaveKinds(t *testing.T) {
	d := fixture.Simulate(phantom.Test1, fixture.Small())
	spot, backwards := *d, *d
	spot.Conditions[carleman.Upper] = heater(func(x, _, _ float64) float64 { return 1 + x })
	backwards.Z = [2]float64{1, -1}
	_, unsupported := carleman.Reconstruct(t.Context(), &spot, coarse)
	_, invalid := carleman.Reconstruct(t.Context(), &backwards, coarse)
	_, tooLarge := carleman.Reconstruct(t.Context(), d, carleman.Options{Cutoff: carleman.Cutoff{Nodes: 1e6}})
	_, nanNoise := uncertainty.Deviation(t.Context(), d, carleman.Noise{Redundancy: math.NaN()}, reconstruct(d, coarse))
	for err, kind := range map[error]error{
		unsupported: carleman.ErrUnsupported, invalid: carleman.ErrInvalidData,
		tooLarge: carleman.ErrMemory, nanNoise: carleman.ErrInvalidData,
	} {
		if !errors.Is(err, kind) {
			t.Errorf("got %v, want %v", err, kind)
		}
	}
}
