package refine

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/parallel"
)

// A sensor reads Σ along[l](blend, column)·alongZ(l, z)·weights(bin; k, l)·source[k](column, z),
// summed over the delays l, the times k and the nodes. The sums are taken one index at a time.

// delayBatch is how many delays are worked on together: few enough to stay in the cache.
const delayBatch = 8

// inTime returns the weights of one delay: time × bin.
func (g *group) inTime(l, times int) kernel.Matrix {
	table := kernel.NewMatrix(times, len(g.bins))
	for b, bin := range g.bins {
		for k := range bin.weights.Rows {
			kernel.Row(table, k)[b] = kernel.Row(bin.weights, k)[l]
		}
	}
	return table
}

// eachGroup runs a task for every group, with the range of its sensors.
func (s *sensors) eachGroup(task func(i int, g *group, lo, hi int)) {
	firsts := []int{0}
	for i := range s.groups {
		firsts = append(firsts, firsts[i]+s.groups[i].len())
	}
	parallel.For(len(s.groups), func(i int) { task(i, &s.groups[i], firsts[i], firsts[i+1]) })
}

// gather sums along the face and over the delays. heat sets what the other sums leave at a delay: column × bin.
func (g *group) gather(heat func(l int, dst kernel.Matrix)) []float64 {
	sums, own := kernel.NewMatrix(g.blends(), len(g.bins)), kernel.NewMatrix(g.along[0].Cols, len(g.bins))
	for l, along := range g.along {
		heat(l, own)
		kernel.Gemm(kernel.Add, 1, along, own, sums)
	}
	return g.appendCells(nil, transposed(sums))
}

// spread is the transpose of gather. It passes the heat of each delay to use, as bin × column.
func (g *group) spread(values []float64, use func(l int, heat kernel.Matrix)) {
	table, own := kernel.NewMatrix(len(g.bins), g.blends()), kernel.NewMatrix(len(g.bins), g.along[0].Cols)
	for i, c := range g.cells {
		kernel.Row(table, c.bin)[c.blend] = values[i]
	}
	for l, along := range g.along {
		kernel.Gemm(kernel.Set, 1, table, along, own)
		use(l, own)
	}
}

// measure returns what the sources add to every sensor.
func (s *sensors) measure(sources [][]float64) []float64 {
	nz, columns := s.groups[0].alongZ.Cols, s.groups[0].along[0].Cols
	stacked := kernel.NewMatrix(nz, len(sources)*columns) // z × (time, column)
	for k, source := range sources {
		kernel.Transpose(kernel.Sub(stacked, 0, k*columns, nz, columns), kernel.View(source, nz))
	}
	values := make([][]float64, len(s.groups))
	s.eachGroup(func(i int, g *group, _, _ int) {
		batch := kernel.NewMatrix(delayBatch, stacked.Cols)
		values[i] = g.gather(func(l int, dst kernel.Matrix) {
			if l%delayBatch == 0 {
				rows := min(delayBatch, delays-l)
				alongZ := kernel.Sub(g.alongZ, l, 0, rows, nz)
				kernel.Gemm(kernel.Set, 1, alongZ, stacked, kernel.Sub(batch, 0, 0, rows, batch.Cols))
			}
			acrossZ := kernel.View(kernel.Row(batch, l%delayBatch), columns)
			kernel.Gemm(kernel.TransA, 1, acrossZ, g.inTime(l, len(sources)), dst)
		})
	})
	return slices.Concat(values...)
}

// seedAll is the transpose of measure: the derivative of Σ values·sensors by the source, as model.adjoint takes it.
func (s *sensors) seedAll(values []float64, times int) func(k int, dst []float64) {
	nz, columns := s.groups[0].alongZ.Cols, s.groups[0].along[0].Cols
	acrossZ := kernel.NewMatrix(len(s.groups)*delays, times*columns) // (group, delay) × (time, column)
	alongZ := kernel.NewMatrix(acrossZ.Rows, nz)
	s.eachGroup(func(i int, g *group, lo, hi int) {
		kernel.Copy(kernel.Sub(alongZ, i*delays, 0, delays, nz), g.alongZ)
		g.spread(values[lo:hi], func(l int, heat kernel.Matrix) {
			kernel.Gemm(kernel.Set, 1, g.inTime(l, times), heat, kernel.View(kernel.Row(acrossZ, i*delays+l), columns))
		})
	})
	return func(k int, dst []float64) {
		now := kernel.Sub(acrossZ, 0, k*columns, acrossZ.Rows, columns)
		kernel.Gemm(kernel.TransA, 1, now, alongZ, kernel.View(dst, nz))
	}
}

// seed returns the derivative of one sensor with respect to the source, as model.adjoint takes it.
func (s *sensors) seed(sensor int) (last int, seed func(k int, dst []float64)) {
	i := 0
	for ; sensor >= s.groups[i].len(); i++ {
		sensor -= s.groups[i].len()
	}
	g := &s.groups[i]
	weights, blend := g.bins[g.cells[sensor].bin].weights, g.cells[sensor].blend
	scaled, nz := kernel.NewMatrix(delays, g.along[0].Cols), g.alongZ.Cols
	return weights.Rows - 1, func(k int, dst []float64) {
		// Only the delays that lead from time k into the bin matter.
		row := kernel.Row(weights, k)
		lo, hi := 0, delays
		for lo < hi-1 && row[lo] == 0 {
			lo++
		}
		for hi > lo+1 && row[hi-1] == 0 {
			hi--
		}
		for l := lo; l < hi; l++ {
			floats.ScaleTo(kernel.Row(scaled, l), row[l], kernel.Row(g.along[l], blend))
		}
		along, alongZ := kernel.Sub(scaled, lo, 0, hi-lo, scaled.Cols), kernel.Sub(g.alongZ, lo, 0, hi-lo, nz)
		kernel.Gemm(kernel.TransA, 1, along, alongZ, kernel.View(dst, nz))
	}
}
