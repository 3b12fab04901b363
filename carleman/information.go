package carleman

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
)

// signal is the size of a series, dimensionless and free of noise.
type signal struct {
	power  []float64 // the mean square along the face, at each time
	change float64   // the mean square of its departure from the start
}

// measureSignal smooths a few positions. Weights taken from the raw samples
// would correlate with the noise, and bias the fit.
func (sp *space) measureSignal(d *Data, s series, plain *leastSquares) signal {
	const probes = 12
	all, start := sp.samples(d, s), d.start(s)
	step := max(1, all.Rows/probes)
	if len(d.Y) > 0 && step%len(d.Y) == 0 {
		step++
	}
	few := kernel.Sub(all, step/2, 0, (all.Rows-step/2+step-1)/step, all.Cols)
	few.Stride *= step
	starts := make([]float64, few.Rows)
	for i := range starts {
		starts[i] = start[step/2+i*step]
	}
	coefficients := kernel.NewMatrix(plain.design.Cols, few.Rows)
	kernel.Transpose(coefficients, plain.fitRows(few, starts).coefficients)
	smooth := kernel.View(make([]float64, all.Cols*few.Rows), few.Rows)
	kernel.Gemm(kernel.Set, 1, plain.design, coefficients, smooth)
	scale := 1 / (sp.units.of(s) * sp.units.of(s) * float64(few.Rows))
	out := signal{power: make([]float64, all.Cols), change: scale * floats.Dot(smooth.Data, smooth.Data) / float64(all.Cols)}
	for k := range out.power {
		for i, change := range kernel.Row(smooth, k) {
			out.power[k] += scale * (starts[i] + change) * (starts[i] + change)
		}
	}
	if !finite(out.change) { // the fit proper reports the sample at fault
		return signal{power: make([]float64, all.Cols)}
	}
	return out
}

const (
	// modelError is the relative accuracy, per coefficient, beyond which the
	// truncated model cannot follow the data, however clean they are.
	modelError = 1.4e-4
	// earlyPower keeps multiplicative noise from giving the first, tiny samples all the weight.
	earlyPower = 1e-3
)

// timeWeights returns the inverse of the dimensionless variance at each time.
func (sp *space) timeWeights(s series, signals [4]signal, noise Noise, spread float64) []float64 {
	level, change := noise.of(s), 1e-12
	level.Additive /= math.Abs(sp.units.of(s))
	var own signal
	for i, other := range signals {
		if change += other.change / 4; allSeries[i] == s {
			own = other
		}
	}
	// Scaled so that the floor on a coefficient does not depend on the number of samples.
	floor := modelError * modelError * change * float64(len(sp.times)) / spread
	weights, early := make([]float64, len(own.power)), earlyPower*floats.Max(own.power)
	for k, power := range own.power {
		weights[k] = 1 / (level.Variance(power+early) + floor)
	}
	return weights
}
