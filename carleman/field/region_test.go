package field_test

import (
	"errors"
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman/field"
	"github.com/carlemanlab/carlemanlab/carleman/internal/fixture"
)

func ExampleField_Mean() {
	plane := func(x, _, z float64) float64 { return x + z }
	c := field.Sample("c", plane, field.Span("x", -1, 1, 5), field.Span("z", -1, 1, 5))
	region, _ := field.ParseRegion("x=-0.5:0.5,z=0:0.6")
	mean, _ := c.Mean(region)
	fmt.Printf("%.2f over %v\n", mean, region)
	// Output: 0.30 over x=-0.5:0.5,z=0:0.6
}

// tilted is linear along each axis, so its mean over a symmetric region is its value at the centre.
func tilted(x, y, z float64) float64 { return 1 + x + 2*y + 3*z + x*z }

func unevenBox() *field.Field {
	x := field.Axis{Name: "x", Nodes: []float64{-1, -0.7, -0.1, 0, 0.45, 1}}
	return field.Sample("c", tilted, x, field.Span("y", -1, 1, 5), field.Span("z", -1, 1, 7))
}

func TestTheMeanOverABoxIsExactBetweenNodes(t *testing.T) {
	for text, want := range map[string]float64{
		"x=-0.33:0.71, Z = 0.1:0.2": tilted(0.19, 0, 0.15),
		"y=0.01:0.03":               tilted(0, 0.02, 0),
		"z=0.3:,x=:0":               tilted(-0.5, 0, 0.65),
		"x=0.5:7":                   tilted(0.75, 0, 0),
	} {
		region := fixture.Must(field.ParseRegion(text))
		again := fixture.Must(field.ParseRegion(region.String()))
		got := fixture.Must(unevenBox().Mean(again))
		if math.Abs(got-want) > 1e-12 {
			t.Errorf("%s: got %g, want %g", text, got, want)
		}
	}
}

func TestAPredicateGivesTheWeightsOfItsBox(t *testing.T) {
	c := unevenBox()
	want := fixture.Must(fixture.Must(field.ParseRegion("x=-0.33:0.71,z=0.1:0.77")).Weights(c))
	region := field.Where(func(x, _, z float64) bool { return x > -0.33 && x < 0.71 && z > 0.1 })
	region.Z = &field.Interval{Lo: -5, Hi: 0.77}
	got := fixture.Must(region.Weights(c))
	moved := floats.Distance(got, want, 1)
	if moved > 0.01 || math.Abs(floats.Sum(got)-1) > 1e-12 || floats.Min(got) < 0 {
		t.Errorf("%g of the weight is misplaced in %v", moved, got)
	}
}

func TestTheMeanOverADiscAndUnderAWeight(t *testing.T) {
	c := field.Sample("c", tilted, field.Span("x", -1, 1, 21), field.Span("z", -1, 1, 17))
	disc := field.Where(func(x, _, z float64) bool { return math.Hypot(x-0.13, z-0.27) < 0.31 })
	if got, want := fixture.Must(c.Mean(disc)), tilted(0.13, 0, 0.27); math.Abs(got-want) > 0.002 {
		t.Errorf("disc: got %g, want %g", got, want)
	}
	// The centre of the weight 1 + z is at z = 1/3.
	ramp := field.Region{Weight: func(_, _, z float64) float64 { return 1 + z }}
	if got := fixture.Must(c.Mean(ramp)); math.Abs(got-2) > 0.002 {
		t.Errorf("ramp: got %g, want 2", got)
	}
}

func TestBadRegionsAreNamed(t *testing.T) {
	c := field.Sample("c", tilted, field.Span("x", -1, 1, 5), field.Span("z", -1, 1, 5))
	check := func(err error, phrase string) {
		t.Helper()
		fixture.WantError(t, err, phrase)
		if !errors.Is(err, field.ErrRegion) {
			t.Errorf("%v is no ErrRegion", err)
		}
	}
	for text, phrase := range map[string]string{
		"": "AXIS=LO:HI", "x=0,5:1": "AXIS=LO:HI", "t=0:1": "choose from x", "x=0:1,x=0:2": "twice",
		"x=a:1": "two numbers", "x=0:1:2": "two numbers", "x=nan:1": "two numbers", "z=1:0": "empty", "z=1:1": "empty",
		"y=0:1": "no axis", "x=2:3": "outside the grid", "z=1:": "outside the grid",
	} {
		region, err := field.ParseRegion(text)
		if err == nil {
			_, err = c.Mean(region)
		}
		check(err, phrase)
	}
	_, err := c.Mean(field.Where(func(x, _, _ float64) bool { return x > 5 }))
	check(err, "empty")
	_, err = c.Mean(field.Region{Weight: tilted})
	check(err, "negative")
	c.Values[0] = math.NaN()
	_, err = c.Mean(field.Region{})
	check(err, "not finite")
	fixture.Must(c.Mean(field.Region{X: &field.Interval{Lo: 0, Hi: 1}}))
}
