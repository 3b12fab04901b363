package measure

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
)

// measureRedundancy compares the noise of a sum over the face with what
// independent samples would give. It returns 0 if they agree.
func measureRedundancy(d *Data) float64 {
	const instants = 200
	step := max(differenceLength, len(d.T)/instants)
	measured := d.measured()
	var sum, count float64
	for first := len(d.T) / 8; first+differenceLength <= len(d.T); first += step {
		filter := difference(d.T[first:][:differenceLength])
		for _, s := range measured {
			ratio := coherence(d.Samples(s), first, filter)
			if number.Finite(ratio) {
				sum += ratio
				count++
			}
		}
	}
	if sum <= tuned.Correlated*count {
		return 0
	}
	return sum / count
}

// coherence returns (Σ noise)²/Σ noise² over the positions at one instant. Independent noise gives 1 on average.
func coherence(samples *mat.Dense, first int, filter []float64) float64 {
	var sum, squares float64
	for row := range samples.RawMatrix().Rows {
		v := samples.RawRowView(row)[first:]
		noise := filter[0]*v[0] + filter[1]*v[1] + filter[2]*v[2] + filter[3]*v[3]
		if number.Finite(noise) {
			sum += noise
			squares += noise * noise
		}
	}
	return sum * sum / squares
}

// allowForCorrelation raises a level if means over long blocks of time scatter more than it predicts.
func allowForCorrelation(faces []*mat.Dense, times []float64, level Level) Level {
	// A seventh difference of eight blocks leaves no signal, away from the start.
	const blocks, run, mostRows = 64, 8, 40
	blockSize := len(times) / blocks
	if blockSize < 2 {
		return level
	}
	blockMeans := func(samples []float64) (means [run]float64) {
		for k := range means {
			means[k] = floats.Sum(samples[k*blockSize:][:blockSize]) / float64(blockSize)
		}
		return means
	}
	var found, expected float64
	for first := len(times) / 4; first+run*blockSize <= len(times); first += run * blockSize {
		centres := blockMeans(times[first:])
		filter := difference(centres[:])
		for _, samples := range faces {
			positions, _ := samples.Dims()
			for row := 0; row < positions; row += 1 + positions/mostRows {
				means := blockMeans(samples.RawRowView(row)[first:])
				square := number.Square(floats.Dot(filter, means[:]))
				if number.Finite(square) {
					found += square
					expected += level.Variance(number.Square(means[run/2])) / float64(blockSize)
				}
			}
		}
	}
	ratio := found / expected
	if ratio <= tuned.Correlated || !number.Finite(ratio) {
		return level
	}
	return Level{Additive: level.Additive * math.Sqrt(ratio), Relative: level.Relative * math.Sqrt(ratio)}
}
