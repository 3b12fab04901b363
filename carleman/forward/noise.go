package forward

import (
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// Uniform returns the paper's noise of level δ: each sample is multiplied by
// one plus a uniform number between −δ and δ.
func Uniform(delta float64) measure.Noise {
	level := measure.Level{Relative: delta / math.Sqrt(3)}
	return measure.Noise{F: level, G: level}
}

// AddNoise returns a noisy copy of the data. The relative part of the noise is
// uniform, as in the paper, and the additive part is Gaussian. A seed gives
// the same noise on every machine.
func AddNoise(d *measure.Data, noise measure.Noise, seed uint64) (*measure.Data, error) {
	if err := d.Validate(); err != nil {
		return nil, err
	}
	rng, noisy := rand.New(rand.NewPCG(seed, 0)), *d
	for i, samples := range []*[2]*mat.Dense{&noisy.F, &noisy.G} {
		level := []measure.Level{noise.F, noise.G}[i]
		if !(level.Additive >= 0 && level.Relative >= 0) || math.IsInf(level.Additive+level.Relative, 0) {
			return nil, fmt.Errorf("forward: the noise is %+v: give finite levels of zero or more", level)
		}
		for face := range samples {
			samples[face] = mat.DenseCopyOf(samples[face])
			values := samples[face].RawMatrix().Data
			for k := range values {
				if values[k] *= 1 + math.Sqrt(3)*level.Relative*(2*rng.Float64()-1); level.Additive > 0 {
					values[k] += level.Additive * rng.NormFloat64()
				}
			}
		}
	}
	return &noisy, nil
}
