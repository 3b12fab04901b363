package refine

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/internal/fault"
	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/memory"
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
	// The columns of the data that hold samples, and their times; and the rows that do.
	columns []int
	times   []float64
	tracks  []track
	axes    [][]float64 // the positions of all rows, along each lateral axis

	bins    []timeBin
	centres [][]float64 // of the lateral bins, or places, along each axis
	members [][]int     // the tracks of each blend, which is a way of averaging along the face
	cells   []cell      // the place varies fastest

	along  []kernel.Matrix // for each delay: blend × column of nodes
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
func (g *group) blends() int { return len(g.members) }
func (g *group) len() int    { return len(g.cells) }

func (g *group) series() measure.Series {
	return measure.Series{Face: g.face, Quantity: measure.Quantity(g.order)}
}

func (g *group) samples(d *carleman.Data) *mat.Dense {
	return [2][2]*mat.Dense{d.F, d.G}[g.order][g.face]
}

const delays = tuned.Delays

// newSensors bins the samples up to the horizon.
func newSensors(p *Problem, d *carleman.Data, wanted []binning) (*sensors, error) {
	var times []float64
	for _, t := range d.T {
		if t/p.time <= p.horizon*(1+1e-9) {
			times = append(times, t/p.time)
		}
	}
	positions := p.positions()
	longest := math.Sqrt(number.Last(p.model.times))
	s := &sensors{roots: tensor.Span(1e-4*longest, longest, delays), groups: make([]group, len(wanted))}
	kernels := make([][]*mat.Dense, delays)
	for l, root := range s.roots {
		for axis, nodes := range p.lateral() {
			kernels[l] = append(kernels[l], p.heatAlong(nodes, positions[axis], root*root))
		}
	}
	for i, b := range wanted {
		g := &s.groups[i]
		g.face, g.order = b.series.Face, int(b.series.Quantity)
		g.axes = positions
		g.survey(g.samples(d), times)
		if len(g.tracks) > 0 {
			g.bins = timeBins(g.times, b.inTime, p.model.times, s.roots)
			g.setCells(b.along)
		}
		if len(g.cells) == 0 {
			return nil, fault.Errorf(measure.ErrUnsupported, "refine: %v has no unbroken stretch of samples "+
				"up to t = %.4g: supply some, or use the Carleman result", b.series, p.horizon*p.time)
		}
	}
	if err := s.checkMemory(p.size() / len(p.z)); err != nil {
		return nil, err
	}
	for i := range s.groups {
		g := &s.groups[i]
		g.alongZ = p.heatAcross(g, s.roots)
		for _, heat := range kernels {
			g.along = append(g.along, g.blended(heat))
		}
	}
	return s, nil
}

// checkMemory refuses tables that are too large. The sketch holds them a second time.
func (s *sensors) checkMemory(columns int) error {
	const copies, bytes = 2, 8
	blends := 0
	for i := range s.groups {
		blends += s.groups[i].blends()
	}
	size := copies * bytes * delays * float64(blends) * float64(columns)
	return memory.Check(size, "refine: the table of the sensors", "use fewer nodes, or refine a part of the face")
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
