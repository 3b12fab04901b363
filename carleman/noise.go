package carleman

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman/internal/parallel"
)

// Level describes independent noise of variance Additive² + (Relative·s)² on
// a sample whose true value is s. The paper's uniform noise of level δ has
// Relative = δ/√3.
type Level struct{ Additive, Relative float64 }

// Variance returns the variance of a sample whose true value has the square power.
func (l Level) Variance(power float64) float64 {
	return l.Additive*l.Additive + l.Relative*l.Relative*power
}

func (l Level) String() string {
	switch {
	case l == Level{}:
		return "none"
	case l.Additive == 0:
		return fmt.Sprintf("multiplicative, sd %.3g%%", 100*l.Relative)
	case l.Relative == 0:
		return fmt.Sprintf("additive, sd %.3g", l.Additive)
	}
	return fmt.Sprintf("mixed, sd %.3g and %.3g%%", l.Additive, 100*l.Relative)
}

// Noise is the noise in f and in g, in the units of the data.
type Noise struct {
	F, G Level
	// Redundancy is how many positions on a face share one value of the noise,
	// as they do in interpolated or repeated data. Zero means 1.
	Redundancy float64
}

func (n Noise) String() string {
	text := fmt.Sprintf("f: %v; g: %v", n.F, n.G)
	if n.Redundancy > 1 {
		text += fmt.Sprintf("; shared by %.3g positions", n.Redundancy)
	}
	return text
}

func (n Noise) of(s series) Level {
	if s.flux {
		return n.G
	}
	return n.F
}

func (n Noise) check() error {
	for _, v := range []float64{n.F.Additive, n.F.Relative, n.G.Additive, n.G.Relative, n.Redundancy} {
		if !(v >= 0 && v <= maxMagnitude) {
			return fmt.Errorf("carleman: a noise level is %g: give standard deviations of zero or more, or use EstimateNoise", v)
		}
	}
	return nil
}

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
	if err := d.checkLayout(); err != nil {
		return Noise{}, err
	}
	var levels [2]Level
	parallel.For(2, func(i int) { levels[i] = allowForCorrelation(d, i == 1, fitLevel(measurePatches(d, i == 1))) })
	// Differences this small are the signal's own, and far below what the method can use.
	u := d.units()
	power, negligible := meanInitial*meanInitial*u.u*u.u, 1e-14*u.u*u.u
	if levels[0].Variance(power) < negligible && levels[1].Variance(power/(u.length*u.length))*u.length*u.length < negligible {
		return Noise{}, nil
	}
	return Noise{levels[0], levels[1], measureRedundancy(d)}, nil
}

// patch is a short run of samples in time.
type patch struct{ power, variance float64 }

const patchLength = 8

func measurePatches(d *Data, flux bool) []patch {
	const wanted = 4000 // a face; the level is then known to 0.5%
	// The first samples are skipped: the signal may start like √t.
	skipped := min(len(d.T)-patchLength, 4)
	runs := (len(d.T) - skipped) / patchLength
	stride := max(1, runs*d.positions()/wanted) | 1
	var patches []patch
	for run := range runs {
		first := skipped + run*patchLength
		filters := [2][]float64{difference(d.T[first:][:4]), difference(d.T[first+4:][:4])}
		for face := range 2 {
			samples := series{face, flux}.of(d)
			for row := run % stride; row < d.positions(); row += stride {
				var p patch
				mean := 0.0
				for half, filter := range filters {
					rough := 0.0
					for k, v := range samples.RawRowView(row)[first+4*half:][:4] {
						rough += filter[k] * v
						mean += v / patchLength
					}
					p.variance += rough * rough / 2
				}
				if p.power = mean * mean; finite(p.power + p.variance) {
					patches = append(patches, p)
				}
			}
		}
	}
	return patches
}

// difference returns the divided difference on the times, scaled to pass white noise unchanged.
func difference(t []float64) []float64 {
	filter := make([]float64, len(t))
	for i := range filter {
		filter[i] = 1
		for j := range filter {
			if j != i {
				filter[i] *= (last(t) - t[0]) / (t[i] - t[j])
			}
		}
	}
	floats.Scale(1/floats.Norm(filter, 2), filter)
	return filter
}

// fitLevel compares variance = a + b·power for a range of ratios a/b. The
// patches are pooled by the octave of their power, which makes that cheap.
func fitLevel(patches []patch) Level {
	var mean patch
	for _, p := range patches {
		mean.power += p.power / float64(len(patches))
		mean.variance += p.variance / float64(len(patches))
	}
	if !(mean.variance > 0 && mean.power > 0) {
		return Level{Additive: math.Sqrt(mean.variance)}
	}
	const octaves, belowMean = 32, 20
	// Where neither signal nor noise has arrived, nothing is learnt of their ratio.
	patches = slices.DeleteFunc(patches, func(p patch) bool { return p.power < 1e-5*mean.power && p.variance < 1e-3*mean.variance })
	var pools [octaves]struct{ count, power, variance float64 }
	for _, p := range patches {
		_, exponent := math.Frexp(p.power/mean.power + 0x1p-30)
		pool := &pools[max(0, min(exponent+belowMean, octaves-1))]
		pool.count, pool.power, pool.variance = pool.count+1, pool.power+p.power/mean.power, pool.variance+p.variance
	}
	// fit returns −log likelihood when the given share of the variance at mean power is additive.
	fit := func(share float64) (cost float64, level Level) {
		scale := 0.0
		for _, pool := range pools {
			if pool.count > 0 {
				shape := max(share, 0x1p-20) + (1-share)*pool.power/pool.count
				scale += pool.variance / shape / float64(len(patches))
				cost += pool.count * math.Log(shape)
			}
		}
		return cost + float64(len(patches))*math.Log(scale), Level{math.Sqrt(scale * share), math.Sqrt(scale * (1 - share) / mean.power)}
	}
	best, level := fit(1)
	if cost, relative := fit(0); cost < best {
		best, level = cost, relative
	}
	best -= math.Log(float64(len(patches))) // the price of a second parameter
	for odds := 1e-5; odds < 100; odds *= 1.1 {
		if cost, mixed := fit(odds / (1 + odds)); cost < best {
			best, level = cost, mixed
		}
	}
	return level
}
