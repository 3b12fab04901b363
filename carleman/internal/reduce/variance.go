package reduce

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// signal is the size of a series, dimensionless and free of noise.
type signal struct {
	power  []float64 // the mean square along the face, at each time
	change float64   // the mean square of its departure from the start
}

// probes returns copies of a dozen rows of a series, spread over its sensors, and their values at t = 0.
func (sp *Space) probes(d *measure.Data, s measure.Series) (rows kernel.Matrix, starts []float64) {
	const wanted = 12
	all, start, sensors := sp.samples(d, s), sp.Geometry.Start(s), d.Sensors(s)
	step := max(1, len(sensors)/wanted)
	if len(d.Y) > 0 && step%len(d.Y) == 0 {
		step++ // or all would have the same y
	}
	values := make([]float64, 0, (len(sensors)/step+1)*all.Cols)
	for i := step / 2; i < len(sensors); i += step {
		starts = append(starts, start[sensors[i]])
		values = append(values, kernel.Row(all, sensors[i])...)
	}
	return kernel.View(values, all.Cols), starts
}

// measureSignal smooths a few positions. Weights taken from the raw samples
// would correlate with the noise, and bias the fit.
func (sp *Space) measureSignal(d *measure.Data, s measure.Series, integrals *mat.Dense) (signal, error) {
	plain, err := sp.timeFit(d, s, integrals, slices.Repeat([]float64{1}, len(sp.Times)))
	if err != nil {
		return signal{}, err
	}
	rows, starts := sp.probes(d, s)
	fitted := plain.Rows(rows, starts)
	coefficients := kernel.NewMatrix(plain.Design.Cols, rows.Rows)
	kernel.Transpose(coefficients, fitted.Coefficients)
	changes := kernel.View(make([]float64, rows.Cols*rows.Rows), rows.Rows) // time × probe
	kernel.Gemm(kernel.Set, 1, plain.Design, coefficients, changes)

	usable := floats.Count(func(share float64) bool { return share > 0 }, fitted.Shares)
	scale := 1 / (number.Square(sp.Units.Of(s.Quantity)) * float64(usable))
	out := signal{power: make([]float64, rows.Cols)}
	change := scale * floats.Dot(changes.Data, changes.Data) / float64(rows.Cols)
	if !number.Finite(change) {
		return out, nil // the fit proper reports the sample at fault
	}
	out.change = change
	for k := range out.power {
		power := 0.0
		for i, departure := range kernel.Row(changes, k) {
			if fitted.Shares[i] > 0 {
				power += scale * number.Square(starts[i]+departure)
			}
		}
		out.power[k] = power
	}
	return out, nil
}

// timeWeights returns the inverse of the dimensionless variance of a series at each time.
func (b *Boundary) timeWeights(s measure.Series, signals [4]signal, noise measure.Noise) []float64 {
	level := noise.Of(s.Quantity)
	level.Additive /= math.Abs(b.Space.Units.Of(s.Quantity))
	change := 1e-12 // keeps the weights finite where there is no signal
	series := b.Space.MeasuredSeries()
	for _, other := range series {
		change += signals[other.Index()].change / float64(len(series))
	}
	// The model's error, scaled so that its effect on a coefficient does not depend on the number of samples.
	floor := number.Square(tuned.ModelError) * change * float64(len(b.Space.Times)) / b.spread
	powers := signals[s.Index()].power
	early := tuned.EarlyPower * floats.Max(powers)
	weights := make([]float64, len(powers))
	for k, power := range powers {
		weights[k] = 1 / (level.Variance(power+early) + floor)
	}
	return weights
}
