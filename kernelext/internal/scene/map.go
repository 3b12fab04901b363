package scene

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/carlemanlab/carlemanlab/kernelext/figure"
)

// Map is a heat map on equal cells that fill the axes.
type Map struct {
	X, Y   []float64 // the positions of the samples that the cells show
	Values []float64 // y fastest; within Scale, or NaN
	Scale  Axis
	// Below and Above say that values pass that end of the scale, and take its colour.
	Below, Above bool
	// Colours is one of figure.ColourMaps.
	Colours string
	// Aspect is height over width, or 0 for any.
	Aspect   float64
	Downward bool
}

// Colour returns the colour of a value. A diverging map has its middle at zero, wherever the scale ends.
func (m *Map) Colour(v float64) Colour {
	if math.IsNaN(v) {
		return Missing
	}
	lo, hi := m.Scale.Min, m.Scale.Max
	if m.Colours == figure.Diverging {
		hi = max(hi, -lo)
		lo = -hi
	}
	return blend(palettes[m.Colours], (v-lo)/(hi-lo))
}

// signed reports a range whose lesser side is more than an undershoot.
func signed(r figure.Range) bool {
	const undershoot = 0.4
	return min(-r.Min, r.Max) > undershoot*max(-r.Min, r.Max)
}

func (s *Scene) setMap(m *figure.Map, cells int) (notes []string) {
	scale := m.ColourScale()
	colours := "viridis"
	if signed(scale) {
		colours = figure.Diverging
	}
	s.Map = &Map{Colours: cmp.Or(m.Colours, colours), Downward: m.Downward}
	if s.Map.Colours == figure.Diverging && m.Scale == (figure.Range{}) {
		reach := max(scale.Max, -scale.Min)
		scale = figure.Range{Min: -reach, Max: reach}
	}
	s.Map.Scale = newAxis(scale, false)

	var columns, rows []int
	s.X, s.Map.X, columns = cellsAlong(m.X, cells)
	s.Y, s.Map.Y, rows = cellsAlong(m.Y, cells)
	for _, i := range columns {
		for _, j := range rows {
			s.Map.Values = append(s.Map.Values, max(s.Map.Scale.Min, min(m.Values[i*len(m.Y)+j], s.Map.Scale.Max)))
		}
	}
	// Beyond this a true aspect would leave a line, not a picture.
	const thinnest = 20
	aspect := (s.Y.Max - s.Y.Min) / (s.X.Max - s.X.Min)
	if !m.Stretch && aspect < thinnest && aspect > 1.0/thinnest {
		s.Map.Aspect = aspect
	}
	return s.Map.survey(m.Values)
}

// survey sets Below and Above, and returns notes on the values that their colour does not tell.
func (m *Map) survey(values []float64) []string {
	var missing, infinite int
	lowest, highest := m.Scale.Min, m.Scale.Max
	for _, v := range values {
		switch {
		case math.IsNaN(v):
			missing++
		case math.IsInf(v, 0):
			infinite++
		default:
			lowest = min(lowest, v)
			highest = max(highest, v)
		}
	}
	notes := slices.Concat(counted(missing, "cell", "grey: %s with no value"), counted(infinite, "infinite value", "%s"))
	slack := (m.Scale.Max - m.Scale.Min) / 200
	m.Below = lowest < m.Scale.Min-slack
	m.Above = highest > m.Scale.Max+slack
	switch {
	case m.Below && m.Above:
		notes = append(notes, "off the scale: values from "+brief(lowest)+" to "+brief(highest))
	case m.Below:
		notes = append(notes, "off the scale: values down to "+brief(lowest))
	case m.Above:
		notes = append(notes, "off the scale: values up to "+brief(highest))
	}
	return notes
}

// cellsAlong divides an axis into equal cells, and finds the node nearest to each.
func cellsAlong(nodes []float64, most int) (axis Axis, positions []float64, nearest []int) {
	lo, hi := nodes[0], nodes[len(nodes)-1]
	if len(nodes) == 1 {
		return newAxis(figure.Range{Min: lo, Max: lo}, false), nodes, []int{0}
	}
	n := most
	if even(nodes) {
		n = min(len(nodes), most)
	}
	step := (hi - lo) / float64(n-1)
	for i := range n {
		at := lo + float64(i)*step
		k := min(sort.SearchFloat64s(nodes, at), len(nodes)-1)
		if k > 0 && at-nodes[k-1] < nodes[k]-at {
			k--
		}
		positions = append(positions, nodes[k])
		nearest = append(nearest, k)
	}
	axis = newAxis(figure.Range{Min: lo - step/2, Max: hi + step/2}, false)
	axis.Whole = whole(nodes)
	return axis, positions, nearest
}

// even reports nodes that are equally spaced, to 1%.
func even(nodes []float64) bool {
	mean := (nodes[len(nodes)-1] - nodes[0]) / float64(len(nodes)-1)
	for i := 1; i < len(nodes); i++ {
		if math.Abs((nodes[i]-nodes[i-1])/mean-1) > 0.01 {
			return false
		}
	}
	return true
}

func whole(values []float64) bool {
	return !slices.ContainsFunc(values, func(v float64) bool { return v != math.Round(v) })
}
