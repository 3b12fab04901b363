package refine

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/field"
	"github.com/carlemanlab/carlemanlab/carleman/internal/fault"
	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tensor"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// The grid of q has one or two lateral axes, and then z. A column is the nodes at one lateral position.

const defaultNodes = 61

// nodes returns the number of nodes from face to face.
func (o Options) nodes(d *carleman.Data) int {
	if d.Dim() == 3 {
		return cmp.Or(o.Nodes, tuned.SolidNodes)
	}
	return cmp.Or(o.Nodes, defaultNodes)
}

// checkSolid refuses the options that three dimensions cannot afford.
func (o Options) checkSolid(d *carleman.Data) error {
	switch {
	case d.Dim() != 3:
		return nil
	case o.Fit.Offsets:
		return fault.Errorf(measure.ErrUnsupported, "refine: offsets are fitted in two dimensions only: "+
			"subtract from each sensor what it read before the start, and fit p for the level that they share")
	case o.Nodes > tuned.MostSolidNodes:
		return fault.Errorf(measure.ErrUnsupported, "refine: %d nodes are too many in three dimensions: use 11 to %d",
			o.Nodes, tuned.MostSolidNodes)
	}
	return nil
}

// solid reports whether there are three dimensions.
func (p *Problem) solid() bool { return len(p.geometry.Y) > 0 }

// lateral returns the nodes along each lateral axis.
func (p *Problem) lateral() [][]float64 {
	if p.solid() {
		return [][]float64{p.x, p.y}
	}
	return [][]float64{p.x}
}

// grid returns the nodes along every axis.
func (p *Problem) grid() [][]float64 { return append(p.lateral(), p.z) }

// size is the number of nodes.
func (p *Problem) size() int { return len(p.x) * max(1, len(p.y)) * len(p.z) }

// strides returns how far apart in q two neighbours along each axis are.
func (p *Problem) strides() (strides []int) {
	stride := p.size()
	for _, nodes := range p.grid() {
		stride /= len(nodes)
		strides = append(strides, stride)
	}
	return strides
}

// widths returns the weights of the trapezoid rule along every axis.
func (p *Problem) widths() (widths [][]float64) {
	for _, nodes := range p.grid() {
		widths = append(widths, tensor.Trapezoid(nodes))
	}
	return widths
}

// centre returns the middle of the box along a lateral axis, in the data's unit.
func (p *Problem) centre(axis int) float64 {
	positions := [2][]float64{p.geometry.X, p.geometry.Y}[axis]
	return (positions[0] + number.Last(positions)) / 2
}

// fromCentre makes points along a lateral axis dimensionless.
func (p *Problem) fromCentre(axis int, points []float64) []float64 {
	out := make([]float64, len(points))
	for i, x := range points {
		out[i] = (x - p.centre(axis)) / p.length
	}
	return out
}

// positions returns those of the data along each lateral axis.
func (p *Problem) positions() (positions [][]float64) {
	for i, axis := range p.geometry.Lateral() {
		positions = append(positions, p.fromCentre(i, axis.Nodes))
	}
	return positions
}

// halves returns half the width of the box along each lateral axis.
func (p *Problem) halves() (halves []float64) {
	for _, positions := range p.positions() {
		halves = append(halves, -positions[0])
	}
	return halves
}

// layOut spaces the nodes evenly in the box, and ever more widely outside.
func (p *Problem) layOut(horizon float64, nodes int) {
	var lateral [2][]float64
	for axis, half := range p.halves() {
		// The number of columns is even, since the smooth prior takes them in pairs.
		columns := 2 * max(5, min(int(half*float64(nodes)/2+1), nodes))
		lateral[axis] = p.sides.extend(tensor.Span(-half, half, columns), 2*math.Sqrt(horizon))
	}
	p.x, p.y = lateral[0], lateral[1]
	p.z = p.faces.extend(tensor.Span(-1, 1, nodes), p.reach)
}

// extend adds nodes beyond each open end, at least as far as reach. The inner ones are symmetric about 0.
func (e ends) extend(inner []float64, reach float64) []float64 {
	nodes := inner
	step, last := inner[1]-inner[0], number.Last(inner)
	for end := last + reach; last < end; {
		step *= tuned.OutsideGrowth
		last += step
		if e.open[0] {
			nodes = slices.Insert(nodes, 0, -last)
		}
		if e.open[1] {
			nodes = append(nodes, last)
		}
	}
	return nodes
}

// place returns dimensionless points as an axis in the data's unit.
func (p *Problem) place(name string, points []float64, centre float64) carleman.Axis {
	out := floats.ScaleTo(make([]float64, len(points)), p.length, points)
	floats.AddConst(centre, out)
	return carleman.Axis{Name: name, Nodes: out}
}

func (p *Problem) lateralAxes(lateral [][]float64) (axes []carleman.Axis) {
	for axis, points := range lateral {
		axes = append(axes, p.place([2]string{"x", "y"}[axis], points, p.centre(axis)))
	}
	return axes
}

// axesOf returns a grid in the data's units.
func (p *Problem) axesOf(lateral [][]float64, z []float64) []carleman.Axis {
	return append(p.lateralAxes(lateral), p.place("z", z, p.centreZ))
}

// axes returns the nodes in the data's units.
func (p *Problem) axes() []carleman.Axis { return p.axesOf(p.lateral(), p.z) }

// field returns q + background on the grid of the answer, in the data's units.
func (p *Problem) field(name string, q []float64, background float64) *carleman.Field {
	var matrices []*mat.Dense
	for i, own := range p.axes() {
		matrices = append(matrices, tensor.Interpolation(own.Nodes, p.output[i].Nodes, 2, 0))
	}
	values := tensor.Apply(q, matrices...)
	floats.AddConst(background, values)
	floats.Scale(1/p.time, values)
	return field.New(name, values, p.output...)
}
