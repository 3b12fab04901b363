package figure

import (
	"math"
	"slices"
)

func shareScale(panels []Panel) []Panel {
	var ends []float64
	for _, p := range panels {
		if p.Map != nil {
			scale := p.Map.ColourScale()
			ends = append(ends, scale.Min, scale.Max)
		}
	}
	panels = slices.Clone(panels)
	for i, p := range panels {
		if p.Map != nil {
			shared := *p.Map
			shared.Scale, panels[i].Map = extent(false, ends), &shared
		}
	}
	return panels
}

// ColourScale is Extent, unless values in a thin band along the edges would stretch that by
// more than half. They then take the end colours, and the panel says how far they reach.
func (m *Map) ColourScale() Range {
	// The band is a twentieth of each side. A small map, or a matrix, has no such edges.
	const bands, fewestNodes, stretch = 20, 15, 1.5
	whole := m.Extent()
	nx, ny := len(m.X), len(m.Y)
	if m.Scale != (Range{}) || m.Downward || min(nx, ny) < fewestNodes || len(m.Values) != nx*ny {
		return whole
	}
	bandX, bandY := (nx+bands-1)/bands, (ny+bands-1)/bands
	var rows [][]float64
	for i := bandX; i < nx-bandX; i++ {
		rows = append(rows, m.Values[i*ny+bandY:(i+1)*ny-bandY])
	}
	inside := extent(false, rows...)
	if inside.Max > inside.Min && whole.Max-whole.Min > stretch*(inside.Max-inside.Min) {
		return inside
	}
	return whole
}

// Extent returns Scale, or else the range of the finite values. It is NaN if there are none.
func (m *Map) Extent() Range {
	if m.Scale != (Range{}) {
		return m.Scale
	}
	return extent(false, m.Values)
}

// Extent returns the ranges that the curves and marks need. They are NaN if nothing can be drawn.
func (p Panel) Extent() (x, y Range) {
	var xs, ys [][]float64
	for _, c := range p.Curves {
		xs, ys = append(xs, c.X), append(ys, c.Y, c.Low, c.High)
	}
	for _, mark := range p.Marks {
		xs = append(xs, []float64{mark.X})
		ys = append(ys, []float64{mark.Y})
	}
	if x = p.XRange; x == (Range{}) {
		x = extent(p.LogX, xs...)
	}
	if y = p.YRange; y == (Range{}) {
		y = extent(p.LogY, ys...)
	}
	return x, y
}

func extent(positive bool, lists ...[]float64) Range {
	r := Range{math.Inf(1), math.Inf(-1)}
	for _, list := range lists {
		for _, v := range list {
			if math.Abs(v) <= math.MaxFloat64 && (v > 0 || !positive) {
				r = Range{min(r.Min, v), max(r.Max, v)}
			}
		}
	}
	if r.Min > r.Max {
		return Range{math.NaN(), math.NaN()}
	}
	return r
}
