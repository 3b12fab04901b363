package field_test

import (
	"math"
	"slices"
	"testing"

	"github.com/carlemanlab/carlemanlab/carleman/field"
	"github.com/carlemanlab/carlemanlab/carleman/internal/fixture"
	"github.com/carlemanlab/carlemanlab/carleman/phantom"
)

func TestFieldInterpolatesAndSlices(t *testing.T) {
	plane := func(x, y, z float64) float64 { return x + 10*y + 100*z }
	f := field.Sample("c", plane, field.Span("x", 0, 1, 2), field.Axis{Name: "y", Nodes: []float64{0, 1, 4}}, field.Span("z", 0, 2, 3))
	if got := f.At(0.5, 2, 9); math.Abs(got-plane(0.5, 2, 2)) > 1e-12 {
		t.Errorf("got %g", got)
	}
	if got := fixture.Must(f.Slice("y", 3.2)).Values; !slices.Equal(got, []float64{40, 140, 240, 41, 141, 241}) {
		t.Errorf("got %v", got)
	}
	_, err := f.Slice("t", 0)
	fixture.WantError(t, err, "name an axis")
}

func TestCompareFindsEachInclusion(t *testing.T) {
	tilted := func(x, y, z float64) float64 { return phantom.Test2(x, y, z) * (1 + math.Copysign(0.1, z)) }
	a := fixture.Must(field.Compare(field.Sample("c", tilted, field.Span("x", -1, 1, 21), field.Span("z", -1, 1, 41)), phantom.Test2))
	if len(a.Peaks) != 2 || a.Peaks[0].Found != 1.1 || a.Peaks[1].Found != 0.9 || math.Abs(a.L2-0.1) > 1e-12 || math.Abs(a.Max-0.1) > 1e-12 {
		t.Errorf("got %+v", a)
	}
}

func TestAFaceIsReadAtItsTime(t *testing.T) {
	x, y, time := field.Span("x", 0, 1, 2), field.Span("y", 0, 1, 2), field.Span("t", 0, 2, 2)
	flat := field.New("f", []float64{0, 20, 1, 21}, x, time)
	solid := field.Sample("f", func(x, y, t float64) float64 { return x + 10*t + 100*y }, x, y, time)
	history := fixture.Must(flat.Slice("x", 1))
	got := []float64{flat.At(0.5, 0, 1.5), solid.At(0.5, 1, 1.5), history.At(0, 0, 1.5)}
	if want := []float64{15.5, 115.5, 16}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
