package measure

import (
	"math"
	"slices"
)

// fitLevel fits variance = a + b·power to the patches, by comparing a range of ratios a/b.
func fitLevel(patches []patch) Level {
	var mean patch
	for _, p := range patches {
		mean.power += p.power / float64(len(patches))
		mean.variance += p.variance / float64(len(patches))
	}
	if !(mean.variance > 0 && mean.power > 0) {
		return Level{Additive: math.Sqrt(mean.variance)}
	}
	// Where neither signal nor noise has arrived, nothing is learnt of their ratio.
	patches = slices.DeleteFunc(patches, func(p patch) bool {
		return p.power < 1e-5*mean.power && p.variance < 1e-3*mean.variance
	})
	pooled := newPools(patches, mean.power)

	best := pooled.fit(1)
	relative := pooled.fit(0)
	if relative.cost < best.cost {
		best = relative
	}
	best.cost -= math.Log(pooled.count) // the price of a second parameter
	for odds := 1e-5; odds < 100; odds *= 1.1 {
		mixed := pooled.fit(odds / (1 + odds))
		if mixed.cost < best.cost {
			best = mixed
		}
	}
	return best.level
}

// pools holds sums over the patches in each octave of power, which makes a fit cheap.
type pools struct {
	octaves   [32]struct{ count, power, variance float64 } // power is relative to meanPower
	count     float64
	meanPower float64
}

func newPools(patches []patch, meanPower float64) *pools {
	const octavesBelowMean = 20
	all := &pools{count: float64(len(patches)), meanPower: meanPower}
	for _, p := range patches {
		power := p.power / meanPower
		_, exponent := math.Frexp(power + 0x1p-30)
		octave := &all.octaves[max(0, min(exponent+octavesBelowMean, len(all.octaves)-1))]
		octave.count++
		octave.power += power
		octave.variance += p.variance
	}
	return all
}

// candidate is a level, and its −log likelihood.
type candidate struct {
	level Level
	cost  float64
}

// fit returns the most likely level of which the given share, at mean power, is additive.
func (all *pools) fit(share float64) candidate {
	var scale, cost float64
	for _, octave := range all.octaves {
		if octave.count == 0 {
			continue
		}
		// The variance in this octave is scale·shape.
		shape := max(share, 0x1p-20) + (1-share)*octave.power/octave.count
		scale += octave.variance / shape / all.count
		cost += octave.count * math.Log(shape)
	}
	return candidate{
		level: Level{Additive: math.Sqrt(scale * share), Relative: math.Sqrt(scale * (1 - share) / all.meanPower)},
		cost:  cost + all.count*math.Log(scale),
	}
}
