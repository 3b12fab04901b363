package datafile_test

import (
	"path/filepath"
	"slices"
	"testing"

	"github.com/carlemanlab/carlemanlab/carleman/datafile"
	"github.com/carlemanlab/carlemanlab/carleman/field"
	"github.com/carlemanlab/carlemanlab/carleman/internal/fixture"
)

func TestThePosteriorDeviationIsStoredBesideSD(t *testing.T) {
	axes := []field.Axis{field.Span("x", 0, 1, 3), field.Span("y", 0, 1, 2), field.Span("z", 0, 1, 5)}
	level := func(v float64) *field.Field {
		return field.Sample("", func(x, y, z float64) float64 { return v + x + 2*y + 4*z }, axes...)
	}
	same := func(a, b *field.Field) bool {
		return a == b || a != nil && b != nil && slices.Equal(a.Values, b.Values)
	}
	for _, extension := range []string{".npz", ".mat", ".csv", ".tsv"} {
		path := filepath.Join(t.TempDir(), "c"+extension)
		for _, want := range []datafile.Result{
			{C: level(1), SD: level(2), Error: level(3)}, {C: level(1), Error: level(3)}, {C: level(1), SD: level(2)},
		} {
			want.Stage, want.Stop = "refined-smooth", "converged"
			if err := datafile.WriteResult(path, want); err != nil {
				t.Fatal(err)
			}
			got := fixture.Must(datafile.ReadResult(path))
			if !same(got.C, want.C) || !same(got.SD, want.SD) || !same(got.Error, want.Error) {
				t.Errorf("%s: got %+v, want %+v", extension, got, want)
			}
		}
		err := datafile.WriteResult(path, datafile.Result{C: level(1), Error: field.Constant(1)})
		fixture.WantError(t, err, "error is not on the grid of c")
	}
}
