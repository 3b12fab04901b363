package measure

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
)

// binMean is the mean of the samples that one bin has at one time, and the mean of their x and y.
type binMean struct {
	count, value float64
	centre       [2]float64
}

// binMeans holds those of a series, by bin and then by time. A count of 0 marks a missing one.
type binMeans struct {
	*Binning
	means [][]binMean
}

// average passes once over the samples of a series, and takes its start from each row.
func (b *Binning) average(samples *mat.Dense, starts, sensors []float64) binMeans {
	means := make([][]binMean, b.bins.Positions())
	for bin := range means {
		means[bin] = make([]binMean, len(b.bins.T))
	}
	ny := len(b.pixels.Y)
	for row, start := range starts {
		x, y := b.pixels.X[row/ny], b.pixels.Y[row%ny]
		sums := means[b.binOf(row)]
		for k, v := range samples.RawRowView(row) {
			if isSample(v) {
				sum := &sums[k]
				sum.count++
				sum.value += v - start
				sum.centre[0] += x
				sum.centre[1] += y
			}
		}
	}
	for bin, sums := range means {
		for k := range sums {
			sums[k].divide(sensors[bin])
		}
	}
	return binMeans{Binning: b, means: means}
}

// divide turns the sums into means, if enough of the bin's sensors are in them.
func (m *binMean) divide(sensors float64) {
	if sensors == 0 || m.count < tuned.LeastFilled*sensors {
		m.count = 0
		return
	}
	m.value /= m.count
	m.centre[0] /= m.count
	m.centre[1] /= m.count
}

// atNode returns the value at the node of a bin, at time k. A mean belongs to the centre of its samples,
// which is off the node at an edge, or where pixels are missing. So it is moved along the slope.
func (m binMeans) atNode(bin, k int) float64 {
	own := m.means[bin][k]
	if own.count == 0 {
		return math.NaN()
	}
	ny := len(m.bins.Y)
	places, strides := [2]int{bin / ny, bin % ny}, [2]int{ny, 1}
	value := own.value
	for axis, place := range places {
		nodes := m.axes[axis].nodes
		if m.bins.InsulatedSides && (place == 0 || place == len(nodes)-1) {
			continue // no heat crosses the side, so there is no slope
		}
		// The slope is taken over two spaces, also at an edge, where one would double the noise.
		first := max(0, min(place-1, len(nodes)-3))
		before := m.means[bin+(first-place)*strides[axis]][k]
		after := m.means[bin+(first+2-place)*strides[axis]][k]
		if before.count == 0 {
			before = own
		}
		if after.count == 0 {
			after = own
		}
		run, shift := after.centre[axis]-before.centre[axis], nodes[place]-own.centre[axis]
		if run > math.Abs(shift) { // or the neighbours do not tell the slope
			value += shift * (after.value - before.value) / run
		}
	}
	return value
}
