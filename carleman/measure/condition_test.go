package measure_test

import (
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/field"
	"github.com/carlemanlab/carlemanlab/carleman/internal/fixture"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// sampled returns f and g of a u(z, t) on the faces of (−1, 1)².
func sampled(u, uz func(z, t float64) float64) *measure.Data {
	d := &measure.Data{X: field.Span("x", -1, 1, 6).Nodes, Z: [2]float64{-1, 1}, T: field.Span("t", 0, 1, 13).Nodes}
	d.P = field.Sample("p", func(_, _, z float64) float64 { return u(z, 0) }, d.Axes(41)...)
	for face, z := range d.Z {
		d.F[face], d.G[face] = mat.NewDense(len(d.X), len(d.T), nil), mat.NewDense(len(d.X), len(d.T), nil)
		d.F[face].Apply(func(_, k int, _ float64) float64 { return u(z, d.T[k]) }, d.F[face])
		d.G[face].Apply(func(_, k int, _ float64) float64 { return uz(z, d.T[k]) }, d.G[face])
	}
	return d
}

func TestAConditionImpliesTheOtherSeries(t *testing.T) {
	// mode is 3 + t·cos kz, whose outward slope on both faces is −kt·sin k.
	mode := func(k float64) *measure.Data {
		return sampled(func(z, t float64) float64 { return 3 + t*math.Cos(k*z) },
			func(z, t float64) float64 { return -k * t * math.Sin(k*z) })
	}
	flux := field.Sample("", func(_, _, t float64) float64 { return -t * math.Sin(1) },
		field.Span("x", -1, 1, 2), field.Span("t", 0, 1, 2))
	convective := measure.Condition{Kind: measure.Convective, H: math.Tan(1), Ambient: 3}
	for _, c := range []struct {
		condition measure.Condition
		want      *measure.Data
		absent    measure.Quantity
	}{
		{measure.Condition{Kind: measure.Insulated}, mode(math.Pi), measure.G},
		{measure.Condition{Kind: measure.Held}, mode(math.Pi / 2), measure.F},
		{measure.Condition{Kind: measure.Flux, Flux: flux}, mode(1), measure.G},
		{convective, mode(1), measure.G},
		{convective, mode(1), measure.F},
	} {
		d := c.want.Map(func(s measure.Series, samples *mat.Dense) *mat.Dense {
			if s.Quantity == c.absent {
				return nil
			}
			return samples
		})
		fixture.WantError(t, d.Validate(), "c is not determined")
		d.Conditions = [2]measure.Condition{c.condition, c.condition}
		if err := d.CheckCauchy(); d.Validate() != nil || !errors.Is(err, measure.ErrUnsupported) {
			t.Errorf("%v: got %v and %v", d, d.Validate(), err)
		}
		got := fixture.Must(d.Cauchy())
		for _, s := range measure.AllSeries() {
			if got.CheckCauchy() != nil || !mat.EqualApprox(got.Samples(s), c.want.Samples(s), 1e-12) {
				t.Errorf("%v: %v is %.4g", d, s, got.Samples(s).RawRowView(0))
			}
		}
	}
}

func TestMeasuringWhatIsKnownDeterminesNothing(t *testing.T) {
	d := sampled(func(_, _ float64) float64 { return 2 }, func(_, _ float64) float64 { return 0 })
	d.F = [2]*mat.Dense{}
	d.Conditions = [2]measure.Condition{{Kind: measure.Insulated}, {Kind: measure.Insulated}}
	fixture.WantError(t, d.Validate(), "f on the lower face is missing")
	d.Conditions[1].Kind = measure.Convective
	fixture.WantError(t, d.Validate(), "H positive")
}

func TestSensorsAtTheirOwnPositions(t *testing.T) {
	geometry := measure.Geometry{Z: [2]float64{0, 2}, T: field.Span("t", 0, 1, 12).Nodes, P: field.Constant(2)}
	f, g := measure.Series{Face: measure.Upper}, measure.Series{Face: measure.Upper, Quantity: measure.G}
	var sensors []measure.Sensor
	for i := 9; i >= 0; i-- {
		values := slices.Repeat([]float64{float64(i)}, len(geometry.T))
		sensors = append(sensors, measure.Sensor{Series: []measure.Series{f, g}[i%2], X: float64(i) / 4, Values: values})
	}
	d := fixture.Must(measure.FromSensors(geometry, sensors))
	if !slices.Equal(d.Sensors(g), []int{1, 3, 5, 7, 9}) || d.G[measure.Upper].At(3, 5) != 3 || d.X[3] != 0.75 || d.F[0] != nil {
		t.Errorf("got %v, with g at rows %v", d, d.Sensors(g))
	}
	_, err := measure.FromSensors(geometry, append(sensors, sensors[2]))
	fixture.WantError(t, err, "sensor 10 is the second of g on the upper face at x = 1.75")
}
