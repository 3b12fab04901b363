// Package scene turns a panel into something that any renderer can draw: it
// settles the axes and colours, and takes out the values that cannot be shown.
package scene

import (
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/carlemanlab/carlemanlab/kernelext/figure"
)

// huge bounds what is drawn, so that differences do not overflow.
const huge = 1e300

// Scene is a drawable panel.
type Scene struct {
	Title string
	// Note says what was left out, if anything.
	Note   string
	X, Y   Axis
	Curves []Curve
	Map    *Map
}

// Curve has NaN in Y at each gap, and finite values elsewhere.
type Curve struct {
	figure.Curve
	Colour Colour
	// Band is the outline of the shaded band.
	Band [][2]float64
}

// Map is a heat map on equal cells that fill the axes.
type Map struct {
	X, Y   []float64 // the positions of the samples that the cells show
	Values []float64 // y fastest; within Scale, or NaN
	Scale  Axis
	// Aspect is height over width, or 0 for any.
	Aspect   float64
	Downward bool
}

// New prepares a valid panel with at most that many cells along each side of
// a map, and five times as many points on a curve.
func New(p figure.Panel, cells int) Scene {
	s := Scene{Title: p.Title}
	var omitted int
	if p.Map != nil {
		omitted = s.setMap(p.Map, cells)
	} else {
		omitted = s.setCurves(p, 5*cells)
	}
	if s.X.Label, s.Y.Label = p.XLabel, p.YLabel; omitted > 0 {
		s.Note = fmt.Sprintf("%d not shown", omitted)
	}
	return s
}

func (s *Scene) setMap(m *figure.Map, cells int) (omitted int) {
	for _, v := range m.Values {
		if math.IsNaN(v) || math.IsInf(v, 0) {
			omitted++
		}
	}
	s.Map = &Map{Scale: newAxis(m.Extent(), false), Downward: m.Downward}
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
	if aspect := (s.Y.Max - s.Y.Min) / (s.X.Max - s.X.Min); !m.Stretch && aspect < thinnest && aspect > 1.0/thinnest {
		s.Map.Aspect = aspect
	}
	return omitted
}

// cellsAlong divides an axis into equal cells, and finds the node nearest to each.
func cellsAlong(nodes []float64, most int) (axis Axis, positions []float64, nearest []int) {
	n, lo, hi := len(nodes), nodes[0], nodes[len(nodes)-1]
	if n == 1 {
		return newAxis(figure.Range{Min: lo, Max: lo}, false), nodes, []int{0}
	}
	for i := 1; i < len(nodes); i++ {
		if math.Abs((nodes[i]-nodes[i-1])*float64(len(nodes)-1)/(hi-lo)-1) > 0.01 {
			n = most
		}
	}
	n = min(n, most)
	step := (hi - lo) / float64(n-1)
	for i := range n {
		at := lo + float64(i)*step
		k := min(sort.SearchFloat64s(nodes, at), len(nodes)-1)
		if k > 0 && at-nodes[k-1] < nodes[k]-at {
			k--
		}
		positions, nearest = append(positions, nodes[k]), append(nearest, k)
	}
	axis = newAxis(figure.Range{Min: lo - step/2, Max: hi + step/2}, false)
	axis.Whole = whole(nodes)
	return axis, positions, nearest
}

func whole(values []float64) bool {
	return !slices.ContainsFunc(values, func(v float64) bool { return v != math.Round(v) })
}

func (s *Scene) setCurves(p figure.Panel, points int) (omitted int) {
	x, y := p.Extent()
	s.X, s.Y = newAxis(x, p.LogX), newAxis(y, p.LogY).padded()
	s.X.Whole = x.Max-x.Min >= 1
	for k, c := range p.Curves {
		out := Curve{Curve: figure.Curve{Name: c.Name, Dashed: c.Dashed, Markers: c.Markers}, Colour: lineColours[k%len(lineColours)]}
		if len(p.Curves) > len(lineColours) {
			out.Colour = Viridis(0.9 * float64(k) / float64(len(p.Curves)-1))
		}
		s.X.Whole = s.X.Whole && whole(c.X)
		every := (len(c.X) + points - 1) / points
		var upper [][2]float64
		for i, x := range c.X {
			switch {
			case !s.X.shows(x) || !s.Y.shows(c.Y[i]):
				if omitted++; len(out.Y) > 0 && !math.IsNaN(out.Y[len(out.Y)-1]) {
					out.X, out.Y = append(out.X, out.X[len(out.X)-1]), append(out.Y, math.NaN())
				}
			case i%every == 0 || i == len(c.X)-1:
				out.X, out.Y = append(out.X, x), append(out.Y, c.Y[i])
				if len(c.Low) > 0 && s.Y.shows(c.Low[i]) && s.Y.shows(c.High[i]) {
					out.Band, upper = append(out.Band, [2]float64{x, c.Low[i]}), append(upper, [2]float64{x, c.High[i]})
				}
			}
		}
		slices.Reverse(upper)
		out.Band = append(out.Band, upper...)
		out.Markers = out.Markers || hasLonePoint(out.Y)
		s.Curves = append(s.Curves, out)
	}
	return omitted
}

// hasLonePoint reports a point that no line would reach.
func hasLonePoint(y []float64) bool {
	for i, v := range y {
		if !math.IsNaN(v) && (i == 0 || math.IsNaN(y[i-1])) && (i == len(y)-1 || math.IsNaN(y[i+1])) {
			return true
		}
	}
	return false
}

// Legend returns the curves that have names.
func (s Scene) Legend() []Curve {
	return slices.DeleteFunc(slices.Clone(s.Curves), func(c Curve) bool { return c.Name == "" })
}
