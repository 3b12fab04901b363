package measure

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
	"github.com/carlemanlab/carlemanlab/carleman/internal/parallel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
)

// EstimateNoise measures the noise from third differences in time, which
// remove the smooth signal, and fits the additive and relative parts to them
// by maximum likelihood. A part that does not improve the fit significantly is
// reported as zero. Where the signal barely varies, as f often does, the two
// cannot be told apart, and either describes the noise equally well.
//
// Noise that is correlated in time, as from a slow sensor or from rounding,
// averages out less than its differences suggest. It is reported as the larger,
// independent noise that would average out alike.
func EstimateNoise(d *Data) (Noise, error) {
	if err := d.CheckLayout(); err != nil {
		return Noise{}, err
	}
	var levels [2]Level
	parallel.For(len(levels), func(q int) {
		faces := d.facesOf(Quantity(q))
		independent := fitLevel(measurePatches(faces, d.T))
		levels[q] = allowForCorrelation(faces, d.T, independent)
	})
	units := d.view().Units()
	negligible := func(q Quantity) bool {
		unit := number.Square(units.Of(q))
		return levels[q].Variance(MeanInitial*MeanInitial*unit) < tuned.NegligibleVariance*unit
	}
	if negligible(F) && negligible(G) {
		return Noise{}, nil
	}
	return Noise{F: levels[F], G: levels[G], Redundancy: measureRedundancy(d)}, nil
}

// facesOf returns the samples of a quantity, on the faces where it was measured.
func (d *Data) facesOf(q Quantity) []*mat.Dense {
	var faces []*mat.Dense
	for _, s := range d.measured() {
		if s.Quantity == q {
			faces = append(faces, d.Samples(s))
		}
	}
	return faces
}

// patch is a short run of samples in time: the square of its mean, and the variance of its noise.
type patch struct{ power, variance float64 }

// A third difference takes four samples, and a patch holds two of them.
const (
	differenceLength = 4
	patchLength      = 2 * differenceLength
)

// measurePatches reads patches that are spread evenly over the positions and times.
func measurePatches(faces []*mat.Dense, times []float64) []patch {
	// The first samples are skipped: the signal may start like √t.
	skipped := min(len(times)-patchLength, 4)
	runs := (len(times) - skipped) / patchLength
	var patches []patch
	for run := range runs {
		first := skipped + run*patchLength
		early := difference(times[first:][:differenceLength])
		late := difference(times[first+differenceLength:][:differenceLength])
		for _, samples := range faces {
			positions, _ := samples.Dims()
			stride := max(1, runs*positions/tuned.NoisePatches) | 1 // odd, so that it visits every position in turn
			for row := run % stride; row < positions; row += stride {
				p := newPatch(samples.RawRowView(row)[first:][:patchLength], early, late)
				if math.IsNaN(p.variance) {
					p = patchOverGaps(samples.RawRowView(row)[first:], times[first:])
				}
				if number.Finite(p.power + p.variance) {
					patches = append(patches, p)
				}
			}
		}
	}
	return patches
}

func newPatch(samples, early, late []float64) patch {
	first := floats.Dot(early, samples[:differenceLength])
	second := floats.Dot(late, samples[differenceLength:])
	mean := floats.Sum(samples) / patchLength
	return patch{power: mean * mean, variance: (first*first + second*second) / 2}
}

// patchOverGaps makes a patch of the first samples that are there. It is NaN if they are few and far between.
func patchOverGaps(samples, times []float64) patch {
	const reach = 8 * patchLength
	var present, at []float64
	for k, v := range samples[:min(reach, len(samples))] {
		if !isSample(v) {
			continue
		}
		present = append(present, v)
		at = append(at, times[k])
		if len(present) == patchLength {
			return newPatch(present, difference(at[:differenceLength]), difference(at[differenceLength:]))
		}
	}
	return patch{variance: math.NaN()}
}

// difference returns the divided difference on the times, scaled to pass white noise unchanged.
func difference(times []float64) []float64 {
	span := number.Last(times) - times[0]
	filter := make([]float64, len(times))
	for i := range filter {
		filter[i] = 1
		for j := range filter {
			if j != i {
				filter[i] *= span / (times[i] - times[j])
			}
		}
	}
	floats.Scale(1/floats.Norm(filter, 2), filter)
	return filter
}
