package carleman

import (
	"context"

	"github.com/carlemanlab/carlemanlab/carleman/internal/reduce"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tune"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// EstimateNoise measures the additive and relative noise in f and g. See measure.EstimateNoise.
func EstimateNoise(d *Data) (Noise, error) { return measure.EstimateNoise(d) }

// NewMismatch fits f by least squares on the samples. The trapezoid rule for
// the Fourier integrals would be far less accurate than the truncation.
func NewMismatch(d *Data, cutoff Cutoff) (*Mismatch, error) { return reduce.NewMismatch(d, cutoff) }

// SelectCutoff chooses N by the mismatch. On clean data it follows the paper:
// the least N at which the mismatch of f is below 5e-4 (for p = 2). Noise
// alone exceeds that, so on noisy data it takes the least N at which further
// functions would lower the mismatch of f and g by no more than noise explains.
//
// It also ends the time window at D·t/L² = 0.7, or earlier if u grows fast or
// N_t is less than the data need: later samples say little about the shape of
// c, and take more functions.
//
// The fields of fixed that are not zero are kept.
func SelectCutoff(d *Data, noise Noise, fixed Cutoff) (CutoffChoice, error) {
	return tune.SelectCutoff(d, noise, fixed)
}

// PaperWeights returns the functional as printed, with the paper's values.
// The paper gives no value of M, so there is no ball.
func PaperWeights() Weights { return reduce.PaperWeights() }

// SelectWeights sets ε and the lateral weight by how late the signal arrives,
// and chooses the trust by tempered evidence.
// Read J/Trust as a prior on v plus the likelihood of the data; then
//
//	score = min J/Trust + β·log(det A/det A₀),
//
// where A is the normal matrix and A₀ the same without the data. With β = 1
// this is −2 log evidence. The prior spreads its variance over many functions
// that real data never excite, so β = 1 smooths too much, and β is 0.33.
// With f alone the trust is then halved, and kept to 2.5ε.
//
// The fields of fixed that are not zero are kept. λ and z₀ are not chosen: they
// default to the paper's (with one face, λ is 150), and Unweighted makes λ zero.
// Unless ε and the trust are both fixed, W is Normalised, so only its shape counts.
func SelectWeights(ctx context.Context, b *Boundary, fixed Weights) (WeightChoice, error) {
	reduced, err := b.reduced()
	if err != nil {
		return WeightChoice{}, err
	}
	return tune.SelectWeights(ctx, reduced, fixed)
}
