package refine

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tensor"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
)

// sensors are averages of the data over bins of position and time, and the
// linear map from the source to them. The heat kernel is tabulated at a few
// delays, equally spaced in their square roots, and is a product at each.
type sensors struct {
	rows      []int // the positions that have enough samples
	positions []float64
	times     []float64
	groups    [4]group
}

// group is the sensors of f or g on one face. Position varies fastest.
type group struct {
	face, order int        // order is 0 for f and 1 for g
	lateral     *mat.Dense // sensor × position: the averaging
	bins        []timeBin
	alongX      []kernel.Matrix // for each lateral bin: delay × node
	alongZ      kernel.Matrix   // delay × node
	free        []float64       // the averages with q = 0
}

type timeBin struct {
	lo, hi  int // of the samples
	moments []moment
	// weights has a row for each of the model's times up to the last that matters, and a column for each delay.
	weights kernel.Matrix
}

// moment stands for a few neighbouring sample times.
type moment struct{ t, share float64 }

func (g *group) z() float64  { return float64(2*g.face - 1) }
func (g *group) across() int { return g.lateral.RawMatrix().Rows }
func (g *group) len() int    { return g.across() * len(g.bins) }

func (g *group) samples(d *carleman.Data) *mat.Dense {
	return [2][2]*mat.Dense{d.F, d.G}[g.order][g.face]
}

const delays = tuned.Delays

// binCounts holds the numbers of bins along the face and in time, for f and for g.
var binCounts = [2][2]float64{{tuned.BinsAlongF, tuned.BinsInTimeF}, {tuned.BinsAlongG, tuned.BinsInTimeG}}

func newSensors(p *Problem, d *carleman.Data, horizon float64) *sensors {
	s := &sensors{}
	for _, t := range d.T {
		if t/p.time <= horizon*(1+1e-9) {
			s.times = append(s.times, t/p.time)
		}
	}
	for row, x := range d.X {
		if !slices.ContainsFunc(append(d.F[:2:2], d.G[:]...), func(m *mat.Dense) bool {
			return 4*floats.Count(math.IsNaN, m.RawRowView(row)[:len(s.times)]) > len(s.times)
		}) {
			s.rows, s.positions = append(s.rows, row), append(s.positions, (x-p.centreX)/p.length)
		}
	}
	if len(s.rows) == 0 {
		return nil
	}
	roots := tensor.Span(1e-4*math.Sqrt(horizon), math.Sqrt(horizon), delays)
	kernels := make([]*mat.Dense, delays)
	for l, root := range roots {
		kernels[l] = heatOfHats(p.x, s.positions, root*root, 0, true)
	}
	half := (p.centreX - d.X[0]) / p.length
	for i := range s.groups {
		g := group{face: i / 2, order: i % 2, alongZ: kernel.NewMatrix(delays, len(p.z))}
		g.lateral = averaging(s.positions, int(binCounts[g.order][0]*max(0.5, min(half, 1.75))+0.01))
		g.bins = timeBins(s.times, int(binCounts[g.order][1]), p.model.times, roots)
		for range g.across() {
			g.alongX = append(g.alongX, kernel.NewMatrix(delays, len(p.x)))
		}
		for l, root := range roots {
			copy(kernel.Row(g.alongZ, l), heatOfHats(p.z, []float64{g.z()}, root*root, g.order, false).RawRowView(0))
			for a, table := range g.alongX {
				kernel.Gemv(kernel.TransA, 1, kernels[l].RawMatrix(), g.lateral.RawRowView(a), kernel.Row(table, l))
			}
		}
		s.groups[i] = g
	}
	return s
}

// heatOfHats returns the heat, or its slope, that the hat function of each
// node has become at the points after a delay. Its ends are as in cosines.ofHats.
func heatOfHats(nodes, points []float64, delay float64, order int, openEnds bool) *mat.Dense {
	m, sigma := mat.NewDense(len(points), len(nodes), nil), math.Sqrt(2*delay)
	// What a ramp and a step that start at 0 become at d.
	spread := func(d float64) (ramp, step float64) {
		below, density := math.Erfc(-d/sigma/math.Sqrt2)/2, math.Exp(-d*d/(2*sigma*sigma))/(sigma*math.Sqrt(2*math.Pi))
		if order == 1 {
			return below, density
		}
		return d*below + sigma*sigma*density, below
	}
	for i, x := range points {
		row := m.RawRowView(i)
		ramp, step := spread(x - nodes[0])
		if openEnds {
			row[0] = 1 - step
		}
		for k := 1; k < len(nodes); k++ {
			nextRamp, nextStep := spread(x - nodes[k])
			rising := (ramp-nextRamp)/(nodes[k]-nodes[k-1]) - nextStep
			row[k-1], row[k], ramp, step = row[k-1]+step-nextStep-rising, rising, nextRamp, nextStep
		}
		if openEnds {
			row[len(row)-1] += step
		}
	}
	return m
}

// runs splits ascending values into at most n runs of equal width.
func runs(values []float64, n int) (ends []int) {
	lo, width := values[0], values[len(values)-1]-values[0]
	index := func(v float64) int { return min(n-1, int(float64(n)*(v-lo)/(width+1e-300)+1e-6)) }
	for i := 1; i <= len(values); i++ {
		if i == len(values) || index(values[i]) != index(values[i-1]) {
			ends = append(ends, i)
		}
	}
	return ends
}

func averaging(positions []float64, n int) *mat.Dense {
	ends, lo := runs(positions, n), 0
	m := mat.NewDense(len(ends), len(positions), nil)
	for a, hi := range ends {
		floats.AddConst(1/float64(hi-lo), m.RawRowView(a)[lo:hi])
		lo = hi
	}
	return m
}

// timeBins are equally wide in √t, the depth that heat has reached.
func timeBins(times []float64, n int, modelTimes, roots []float64) (bins []timeBin) {
	depths, lo := make([]float64, len(times)), 0
	for k, t := range times {
		depths[k] = math.Sqrt(t)
	}
	for _, hi := range runs(depths, n) {
		bin, first := timeBin{lo: lo, hi: hi}, lo
		const moments = 12
		for _, end := range runs(depths[lo:hi], moments) {
			part := times[first : lo+end]
			bin.moments, first = append(bin.moments, moment{floats.Sum(part) / float64(len(part)), float64(len(part)) / float64(hi-lo)}), lo+end
		}
		bin.setWeights(modelTimes, roots)
		bins, lo = append(bins, bin), hi
	}
	return bins
}

// setWeights integrates kernel(τ)·source(t − τ) over the delay τ and the bin.
// It works in √τ, in which the kernel times dτ is smooth.
func (b *timeBin) setWeights(modelTimes, roots []float64) {
	const points = 120
	last, _ := tensor.Lagrange(modelTimes, b.moments[len(b.moments)-1].t, 2, 0)
	b.weights = kernel.NewMatrix(last+2, len(roots))
	for _, m := range b.moments {
		width := math.Sqrt(m.t) / points
		for i := range points {
			root := (float64(i) + 0.5) * width
			k, hats := tensor.Lagrange(modelTimes, m.t-root*root, 2, 0)
			l, cubic := tensor.Lagrange(roots, root, 4, 0)
			for dk, hat := range hats {
				for dl, c := range cubic {
					kernel.Row(b.weights, k+dk)[l+dl] += m.share * width * hat * c * 2 * roots[l+dl]
				}
			}
		}
	}
}

// measure returns what the sources add to every sensor.
func (s *sensors) measure(sources [][]float64) (values []float64) {
	for _, g := range s.groups {
		columns := g.alongX[0].Cols
		// heat[k] is the kernel applied to the source at time k: lateral bin × delay.
		heat, acrossZ := make([]kernel.Matrix, len(sources)), kernel.NewMatrix(delays, columns)
		transposed := kernel.NewMatrix(g.alongZ.Cols, columns)
		for k, source := range sources {
			kernel.Transpose(transposed, kernel.View(source, g.alongZ.Cols))
			kernel.Gemm(kernel.Set, 1, g.alongZ, transposed, acrossZ)
			heat[k] = kernel.NewMatrix(g.across(), delays)
			for a, table := range g.alongX {
				for l := range delays {
					kernel.Row(heat[k], a)[l] = floats.Dot(kernel.Row(table, l), kernel.Row(acrossZ, l))
				}
			}
		}
		for _, bin := range g.bins {
			sums := make([]float64, g.across())
			for k := range bin.weights.Rows {
				kernel.Gemv(kernel.Add, 1, heat[k], kernel.Row(bin.weights, k), sums)
			}
			values = append(values, sums...)
		}
	}
	return values
}

// seed returns the derivative of one sensor with respect to the source, as model.adjoint takes it.
func (s *sensors) seed(sensor int) (last int, seed func(k int, dst []float64)) {
	i := 0
	for ; sensor >= s.groups[i].len(); i++ {
		sensor -= s.groups[i].len()
	}
	g := &s.groups[i]
	weights, alongX := g.bins[sensor/g.across()].weights, g.alongX[sensor%g.across()]
	scaled := kernel.NewMatrix(delays, alongX.Cols)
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
			floats.ScaleTo(kernel.Row(scaled, l), row[l], kernel.Row(alongX, l))
		}
		kernel.Gemm(kernel.TransA, 1, kernel.Sub(scaled, lo, 0, hi-lo, scaled.Cols), kernel.Sub(g.alongZ, lo, 0, hi-lo, g.alongZ.Cols), kernel.View(dst, g.alongZ.Cols))
	}
}
