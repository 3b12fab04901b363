package reduce

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman/internal/fit"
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

// probes returns a dozen rows of a series, spread over the face, and their values at t = 0.
func (sp *Space) probes(d *measure.Data, s measure.Series) (rows kernel.Matrix, starts []float64) {
	const wanted = 12
	all, start := sp.samples(d, s), sp.Geometry.Start(s)
	step := max(1, all.Rows/wanted)
	if len(d.Y) > 0 && step%len(d.Y) == 0 {
		step++ // or all would have the same y
	}
	for row := step / 2; row < all.Rows; row += step {
		starts = append(starts, start[row])
	}
	rows = kernel.Sub(all, step/2, 0, len(starts), all.Cols)
	rows.Stride *= step
	return rows, starts
}

// measureSignal smooths a few positions. Weights taken from the raw samples
// would correlate with the noise, and bias the fit.
func (sp *Space) measureSignal(d *measure.Data, s measure.Series, plain *fit.LeastSquares) signal {
	rows, starts := sp.probes(d, s)
	coefficients := kernel.NewMatrix(plain.Design.Cols, rows.Rows)
	kernel.Transpose(coefficients, plain.Rows(rows, starts).Coefficients)
	changes := kernel.View(make([]float64, rows.Cols*rows.Rows), rows.Rows) // time × probe
	kernel.Gemm(kernel.Set, 1, plain.Design, coefficients, changes)

	scale := 1 / (number.Square(sp.Units.Of(s.Quantity)) * float64(rows.Rows))
	out := signal{power: make([]float64, rows.Cols)}
	change := scale * floats.Dot(changes.Data, changes.Data) / float64(rows.Cols)
	if !number.Finite(change) {
		return out // the fit proper reports the sample at fault
	}
	out.change = change
	for k := range out.power {
		for i, departure := range kernel.Row(changes, k) {
			out.power[k] += scale * number.Square(starts[i]+departure)
		}
	}
	return out
}

// timeWeights returns the inverse of the dimensionless variance of a series at each time.
func (b *Boundary) timeWeights(s measure.Series, signals [4]signal, noise measure.Noise) []float64 {
	level := noise.Of(s.Quantity)
	level.Additive /= math.Abs(b.Space.Units.Of(s.Quantity))
	change := 1e-12 // keeps the weights finite where there is no signal
	for _, other := range signals {
		change += other.change / float64(len(signals))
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
