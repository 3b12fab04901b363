package forward

import (
	"cmp"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// Uniform returns the paper's noise of level δ: each sample is multiplied by
// one plus a uniform number between −δ and δ. So 5% is 0.05. A level of 1 or more
// is allowed, and is remarked on wherever the noise is printed, as in a reconstruction's summary.
func Uniform(delta float64) measure.Noise {
	level := measure.Level{Relative: delta / math.Sqrt(3)}
	return measure.Noise{F: level, G: level}
}

// Additive returns Gaussian noise whose standard deviation is a share of the signal: for f, of the
// largest |f − p| that was measured, and for g, of the largest |g − p_z|. So 1% is 0.01.
func Additive(d *measure.Data, share float64) (measure.Noise, error) {
	if err := d.Validate(); err != nil {
		return measure.Noise{}, err
	}
	var signal [2]float64 // by quantity
	geometry := d.Geometry()
	for _, s := range measure.AllSeries() {
		start := geometry.Start(s)
		for _, row := range d.Sensors(s) {
			for _, v := range d.Samples(s).RawRowView(row) {
				if !math.IsNaN(v) {
					signal[s.Quantity] = max(signal[s.Quantity], math.Abs(v-start[row]))
				}
			}
		}
	}
	noise := measure.Noise{
		F: measure.Level{Additive: share * signal[measure.F]},
		G: measure.Level{Additive: share * signal[measure.G]},
	}
	return noise, noise.Validate()
}

// AddNoise returns a noisy copy of the data. The relative part of the noise is
// uniform, as in the paper, and the additive part is Gaussian. A seed gives
// the same noise on every machine.
func AddNoise(d *measure.Data, noise measure.Noise, seed uint64) (*measure.Data, error) {
	if err := cmp.Or(d.Validate(), noise.Validate()); err != nil {
		return nil, err
	}
	noisy := d.Map(func(_ measure.Series, samples *mat.Dense) *mat.Dense { return mat.DenseCopyOf(samples) })
	rng := rand.New(rand.NewPCG(seed, 0))
	for _, quantity := range []measure.Quantity{measure.F, measure.G} {
		for face := range 2 {
			samples := noisy.Samples(measure.Series{Face: face, Quantity: quantity})
			if samples != nil {
				perturb(samples.RawMatrix().Data, noise.Of(quantity), rng)
			}
		}
	}
	return noisy, nil
}

func perturb(values []float64, level measure.Level, rng *rand.Rand) {
	for k := range values {
		values[k] *= 1 + math.Sqrt(3)*level.Relative*(2*rng.Float64()-1)
		if level.Additive > 0 {
			values[k] += level.Additive * rng.NormFloat64()
		}
	}
}
