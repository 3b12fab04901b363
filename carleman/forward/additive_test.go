package forward

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/carlemanlab/carlemanlab/carleman/field"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

func TestAdditiveNoiseOnOneSeries(t *testing.T) {
	axes := []field.Axis{field.Span("x", -1, 1, 41), field.Span("t", 0, 0.5, 401)}
	f := field.Sample("f", func(_, _, t float64) float64 { return 2 - 6*t }, axes...)
	d := &measure.Data{X: axes[0].Nodes, T: axes[1].Nodes, Z: [2]float64{-1, 1}, P: field.Constant(2)}
	d.F[measure.Upper] = mat.NewDense(41, 401, f.Values)
	d.Conditions[measure.Upper].Kind = measure.Insulated
	noise, err := Additive(d, 0.01)
	if err != nil {
		t.Fatal(err)
	}
	noisy, err := AddNoise(d, noise, 1)
	if err != nil {
		t.Fatal(err)
	}
	added := noisy.F[measure.Upper].RawMatrix().Data
	floats.Sub(added, f.Values)
	sd := stat.StdDev(added, nil)
	if math.Abs(sd/0.03-1) > 0.03 || noisy.F[measure.Lower] != nil || noisy.G != d.G {
		t.Errorf("%v with an sd of %g, want f on one face and 0.03", noisy, sd)
	}
}

func TestAMeasuredFaceIsNotSimulated(t *testing.T) {
	setup := Paper()
	setup.Conditions[measure.Lower].Kind = measure.Measured
	_, err := New(func(_, _, _ float64) float64 { return 0 }, setup)
	if err == nil || !strings.Contains(err.Error(), "driven by data") {
		t.Errorf("got %v", err)
	}
}
