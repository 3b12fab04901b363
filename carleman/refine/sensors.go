package refine

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/internal/fault"
	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tensor"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// sensors are averages of the data over bins of position and time, and the
// linear map from the source to them. The heat kernel is tabulated at a few
// delays, equally spaced in their square roots, and is a product at each.
type sensors struct {
	roots  []float64 // of the delays
	groups []group
}

// group is the sensors of f or g on one face: one for each cell.
type group struct {
	face, order int // order is 0 for f and 1 for g
	// The columns of the data that hold samples, and their times; the rows that do, and their positions.
	columns   []int
	times     []float64
	tracks    []track
	positions []float64

	bins    []timeBin
	places  int        // the number of lateral bins
	lateral *mat.Dense // blend × track: the ways of averaging along the face
	cells   []cell     // the place varies fastest

	alongX []kernel.Matrix // for each blend: delay × node
	alongZ kernel.Matrix   // delay × node
	free   kernel.Matrix   // bin × blend: the averages with q = 0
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
func (g *group) blends() int { return g.lateral.RawMatrix().Rows }
func (g *group) len() int    { return len(g.cells) }

func (g *group) series() measure.Series {
	return measure.Series{Face: g.face, Quantity: measure.Quantity(g.order)}
}

func (g *group) samples(d *carleman.Data) *mat.Dense {
	return [2][2]*mat.Dense{d.F, d.G}[g.order][g.face]
}

const delays = tuned.Delays

// binning asks for the sensors of one series, with so many bins along the face and in time.
type binning struct {
	series        measure.Series
	along, inTime int
}

// newBinning gives a series the fine bins if the detail is in it, and otherwise the coarse.
func newBinning(s measure.Series, detailed bool, half float64) binning {
	along, inTime := float64(tuned.BinsAlongF), tuned.BinsInTimeF
	if detailed {
		along, inTime = tuned.BinsAlongG, tuned.BinsInTimeG
	}
	return binning{series: s, along: int(along*max(0.5, min(half, 1.75)) + 0.01), inTime: inTime}
}

// newSensors bins the samples up to the horizon.
func newSensors(p *Problem, d *carleman.Data, wanted []binning) (*sensors, error) {
	var times, positions []float64
	for _, t := range d.T {
		if t/p.time <= p.horizon*(1+1e-9) {
			times = append(times, t/p.time)
		}
	}
	for _, x := range d.X {
		positions = append(positions, (x-p.centreX)/p.length)
	}
	longest := math.Sqrt(number.Last(p.model.times))
	s := &sensors{roots: tensor.Span(1e-4*longest, longest, delays), groups: make([]group, len(wanted))}
	kernels := make([]*mat.Dense, delays)
	for l, root := range s.roots {
		kernels[l] = p.heatAlong(positions, root*root)
	}
	for i, b := range wanted {
		g := &s.groups[i]
		g.face, g.order = b.series.Face, int(b.series.Quantity)
		g.survey(g.samples(d), times, positions)
		if len(g.tracks) > 0 {
			g.bins = timeBins(g.times, b.inTime, p.model.times, s.roots)
			g.setCells(b.along)
		}
		if len(g.cells) == 0 {
			return nil, fault.Errorf(measure.ErrUnsupported, "refine: %v has no unbroken stretch of samples "+
				"up to t = %.4g: supply some, or use the Carleman result", b.series, p.horizon*p.time)
		}
		g.alongZ = p.heatAcross(g, s.roots)
		g.tabulate(kernels)
	}
	return s, nil
}

// tabulate sets alongX. kernels holds, for each delay, the heat of every node at every row of the data.
func (g *group) tabulate(kernels []*mat.Dense) {
	rows, nodes := kernels[0].Dims()
	for blend := range g.blends() {
		weights := make([]float64, rows)
		for i, tr := range g.tracks {
			weights[tr.row] = g.lateral.At(blend, i)
		}
		table := kernel.NewMatrix(delays, nodes)
		for l, heat := range kernels {
			kernel.Gemv(kernel.TransA, 1, heat.RawMatrix(), weights, kernel.Row(table, l))
		}
		g.alongX = append(g.alongX, table)
	}
}

// free returns what every sensor reads with q = 0.
func (s *sensors) free() (values []float64) {
	for _, g := range s.groups {
		values = g.appendCells(values, g.free)
	}
	return values
}

// appendCells appends the entries of a table, bin × blend, that are cells.
func (g *group) appendCells(values []float64, table kernel.Matrix) []float64 {
	for _, c := range g.cells {
		values = append(values, kernel.Row(table, c.bin)[c.blend])
	}
	return values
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
		// heat[k] is the kernel applied to the source at time k: blend × delay.
		heat, acrossZ := make([]kernel.Matrix, len(sources)), kernel.NewMatrix(delays, columns)
		transposed := kernel.NewMatrix(g.alongZ.Cols, columns)
		for k, source := range sources {
			kernel.Transpose(transposed, kernel.View(source, g.alongZ.Cols))
			kernel.Gemm(kernel.Set, 1, g.alongZ, transposed, acrossZ)
			heat[k] = kernel.NewMatrix(g.blends(), delays)
			for a, table := range g.alongX {
				for l := range delays {
					kernel.Row(heat[k], a)[l] = floats.Dot(kernel.Row(table, l), kernel.Row(acrossZ, l))
				}
			}
		}
		sums := kernel.NewMatrix(len(g.bins), g.blends())
		for b, bin := range g.bins {
			for k := range bin.weights.Rows {
				kernel.Gemv(kernel.Add, 1, heat[k], kernel.Row(bin.weights, k), kernel.Row(sums, b))
			}
		}
		values = g.appendCells(values, sums)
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
	weights, alongX := g.bins[g.cells[sensor].bin].weights, g.alongX[g.cells[sensor].blend]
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
