package measure_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/field"
	"github.com/carlemanlab/carlemanlab/carleman/internal/fixture"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

var upperF = measure.Series{Face: measure.Upper, Quantity: measure.F}

// film returns f(x, y, t) on the upper face of an insulated slab.
func film(f field.Func, x, y field.Axis) *measure.Data {
	t := field.Span("t", 0, 0.5, 16)
	d := &measure.Data{X: x.Nodes, Y: y.Nodes, Z: [2]float64{-1, 1}, T: t.Nodes, P: field.Constant(2)}
	d.Conditions = [2]measure.Condition{{Kind: measure.Insulated}, {Kind: measure.Insulated}}
	d.F[measure.Upper] = mat.NewDense(len(d.X)*len(d.Y), len(d.T), field.Sample("", f, x, y, t).Values)
	return d
}

func square(f field.Func, n int) *measure.Data {
	return film(f, field.Span("x", -1, 1, n), field.Span("y", -1, 1, n))
}

func ramp(x, y, t float64) float64 { return 2 + t*(1+x-2*y) }

func binned(d *measure.Data) *measure.Data {
	return fixture.Must(fixture.Must(measure.NewBinning(d)).Apply(d))
}

// worst returns the largest error of the samples that are there.
func worst(d *measure.Data, truth field.Func) float64 {
	f, _ := d.Face(measure.Upper)
	largest := 0.0
	for i, v := range f.Values {
		if !math.IsNaN(v) {
			largest = max(largest, math.Abs(v-truth(f.Position(i))))
		}
	}
	return largest
}

func TestOnlyACameraIsBinned(t *testing.T) {
	scattered := square(ramp, 70)
	for row := range 70 * 70 {
		if row%71 != 0 {
			scattered.F[measure.Upper].SetRow(row, slices.Repeat([]float64{math.NaN()}, len(scattered.T)))
		}
	}
	for _, d := range []*measure.Data{square(ramp, 48), scattered} {
		if binned(d) != d {
			t.Errorf("%v were binned", d)
		}
	}
}

func TestBinsKeepTheBoxAndAPlane(t *testing.T) {
	graded, split := field.Span("x", 0, 1, 130), field.Span("x", 0, 1, 130)
	for i, x := range graded.Nodes {
		graded.Nodes[i] = x * x * x
		if i > 61 {
			split.Nodes[i] += 0.3
		}
	}
	for _, x := range []field.Axis{field.Span("x", -1, 1, 49), field.Span("x", -1, 1, 256), graded, split} {
		for _, ny := range []int{48, 67} {
			d := film(ramp, x, field.Span("y", 0, 1, ny))
			bins := binned(d)
			sameBox := bins.X[0] == d.X[0] && slices.Max(bins.X) == slices.Max(d.X) && slices.Max(bins.Y) == 1
			if !sameBox || len(bins.X) > 48 || bins.Validate() != nil || worst(bins, ramp) > 1e-12 {
				t.Errorf("%v became %v on %v, with an error of %g", d, bins, bins.X, worst(bins, ramp))
			}
		}
	}
}

func TestBinsStartAtACurvedP(t *testing.T) {
	p := func(x, y, _ float64) float64 { return 2 + 0.5*math.Cos(4*x)*math.Sin(3*y) }
	f := func(x, y, t float64) float64 { return p(x, y, 1) + t*x }
	d := square(f, 100)
	d.P = field.Sample("p", p, d.Axes(7)...)
	// Plain means would be off by h²Δp/24, which is 3e-3.
	if bins := binned(d); worst(bins, f) > 1e-7 || len(bins.P.Axes[0].Nodes) != len(bins.X) {
		t.Errorf("the error is %g, and p is %v", worst(bins, f), bins.P)
	}
}

func TestMissingPixelsDoNotTiltTheirBins(t *testing.T) {
	const n, droppedFrame = 97, 5
	d := square(ramp, n)
	rng := rand.New(rand.NewPCG(1, 1))
	samples := d.F[measure.Upper]
	samples.Apply(func(row, k int, v float64) float64 {
		covered := row/n < 20 && row%n < 20
		if covered || row%53 == 0 || k == droppedFrame || rng.Float64() < 0.03 {
			return math.NaN()
		}
		return v
	}, samples)
	bins := binned(d)
	// One missing pixel of nine would move a plain mean by up to 4e-3, and four by 1.2e-2.
	if worst(bins, ramp) > 2e-3 {
		t.Errorf("the error is %g", worst(bins, ramp))
	}
	lost := len(bins.X)*len(bins.Y) - len(bins.Sensors(upperF))
	if lost != 7*7 || slices.Contains(bins.Instants(upperF), droppedFrame) {
		t.Errorf("%d bins are empty, want those under the cover; the times are %v", lost, bins.Instants(upperF))
	}
}

func TestTheNoiseOfABinIsAsPredicted(t *testing.T) {
	const n, sd = 129, 0.1
	rng := rand.New(rand.NewPCG(2, 2))
	d := square(func(_, _, _ float64) float64 { return 2 + sd*rng.NormFloat64() }, n)
	d.InsulatedSides = true
	b := fixture.Must(measure.NewBinning(d))
	bins := fixture.Must(b.Apply(d)).F[measure.Upper]
	level := b.Noise(measure.Noise{F: measure.Level{Additive: sd}}).F
	chiSquare := 0.0
	for row, excess := range b.Excess(upperF) {
		for _, v := range bins.RawRowView(row) {
			chiSquare += (v - 2) * (v - 2) / (level.Variance(4) * excess)
		}
	}
	if mean := chiSquare / float64(len(bins.RawMatrix().Data)); math.Abs(mean-1) > 0.05 {
		t.Errorf("the variance is %g of that predicted", mean)
	}
	// Noise that whole bins share does not average out.
	shared := b.Noise(measure.Noise{F: measure.Level{Additive: sd}, Redundancy: n * n})
	if shared.F.Additive != sd || shared.Redundancy < 33*33 {
		t.Errorf("got %v", shared)
	}
}

func TestABinningRefusesOtherData(t *testing.T) {
	_, err := fixture.Must(measure.NewBinning(square(ramp, 50))).Apply(square(ramp, 51))
	if !errors.Is(err, measure.ErrGeometry) {
		t.Errorf("got %v", err)
	}
}
