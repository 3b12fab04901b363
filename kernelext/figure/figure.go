// Package figure describes pictures without drawing them. Package live draws
// a description with go-echarts, and package printed with gonum/plot.
package figure

import (
	"fmt"
	"slices"
)

// Figure is a row of panels, or several rows behind a slider.
type Figure struct {
	Frames []Frame
	// Slider labels the slider, which appears if there are several frames.
	Slider string
	// Start is the frame that is shown first, and the one that is printed.
	Start int
	// Width is that of the whole figure on screen, and Height that of a row of panels, both in pixels.
	// Zero follows the cell.
	Width, Height int
	// Columns is the number of panels in a row. Zero means three at most, and two for four panels.
	Columns int
	// Caption goes under the figure in print. It is plain text.
	Caption string
}

// Frame is the panels at one position of the slider.
type Frame struct {
	Label  string
	Panels []Panel
}

// Panel is one pair of axes, holding curves, a heat map, or curves over a heat map.
type Panel struct {
	Title, XLabel, YLabel string
	LogX, LogY            bool
	Curves                []Curve
	Map                   *Map
	Marks                 []Mark
	// Math sets what stands between two dollar signs as mathematics, in the title, the labels, the legend and
	// the marks: letters in italics, and _t or ^{2} as scripts. Without it, all text stays as it is.
	Math bool
	// XRange and YRange fix the axes of curves. Zero fits them to the data.
	XRange, YRange Range
	// Problem, if not empty, says why the panel could not be made. Drawing it is an error.
	Problem string
}

// Mark is a dot with a few words beside it.
type Mark struct {
	X, Y float64
	Text string
}

// Mark returns the panel with one more mark.
func (p Panel) Mark(x, y float64, text string) Panel {
	p.Marks = append(slices.Clip(p.Marks), Mark{X: x, Y: y, Text: text})
	return p
}

// With returns the panel with more curves. They may lie over a heat map.
func (p Panel) With(curves ...Curve) Panel {
	p.Curves = append(slices.Clip(p.Curves), curves...)
	return p
}

// Range is an interval of values.
type Range struct{ Min, Max float64 }

// Curve is a line through points. It has gaps where a value is NaN, infinite
// or, on a log axis, not positive. The panel then says how many points it left
// out, except where both X and Y are NaN, which just lifts the pen.
type Curve struct {
	Name string
	X, Y []float64
	// Low and High, if given, bound a shaded band.
	Low, High       []float64
	Dashed, Markers bool
	// Dots draws the markers alone, with no line.
	Dots bool
}

// Map is a heat map. NaN is left grey, and ±Inf takes the ends of the scale.
type Map struct {
	X, Y   []float64 // ascending
	Values []float64 // y varies fastest
	// Scale fixes the colour scale. Zero fits it to the finite values, apart from spikes at the edges.
	Scale Range
	// Colours names the colour map: one of ColourMaps. Empty means Diverging
	// where the scale has much of both signs, and otherwise "viridis".
	Colours string
	// Stretch fills the panel, where otherwise x and y have the same scale.
	Stretch bool
	// Downward puts the first y at the top, as a matrix is written.
	Downward bool
}

// Diverging is the colour map that is white at zero, blue below it and red above.
const Diverging = "diverging"

// ColourMaps returns the names that Map.Colours may hold.
func ColourMaps() []string { return []string{"viridis", "magma", "cividis", "grey", Diverging} }

// Sized returns the figure with a Width and a Height.
func (f Figure) Sized(width, height int) Figure {
	f.Width = width
	f.Height = height
	return f
}

// PanelsInARow returns Columns, or its default.
func (f Figure) PanelsInARow() int {
	if f.Columns > 0 || len(f.Frames) == 0 {
		return f.Columns
	}
	if panels := len(f.Frames[0].Panels); panels != 4 {
		return min(panels, 3)
	}
	return 2
}

// Row puts panels side by side.
func Row(panels ...Panel) Figure { return Figure{Frames: []Frame{{Panels: panels}}} }

// Compare is Row with one colour scale for all heat maps.
func Compare(panels ...Panel) Figure { return Row(shareScale(panels)...) }

// Slider shows one frame for each value, starting at the last. A panel keeps
// one colour scale, and one pair of axes, over all frames.
func Slider(label string, values []float64, frame func(i int) Figure) Figure {
	f := Figure{Slider: label, Start: len(values) - 1}
	widest := 0
	for i, v := range values {
		var panels []Panel
		if own := frame(i); len(own.Frames) > 0 {
			panels = slices.Clone(own.Frames[0].Panels)
			f.Width, f.Height, f.Columns = own.Width, own.Height, own.Columns
		}
		f.Frames, widest = append(f.Frames, Frame{fmt.Sprintf("%.4g", v), panels}), max(widest, len(panels))
	}
	for k := range widest {
		var places []*Panel
		var panels []Panel
		for _, fr := range f.Frames {
			if k < len(fr.Panels) {
				places, panels = append(places, &fr.Panels[k]), append(panels, fr.Panels[k])
			}
		}
		var x, y []float64
		for _, p := range panels {
			px, py := p.Extent()
			x, y = append(x, px.Min, px.Max), append(y, py.Min, py.Max)
		}
		for i, p := range shareScale(panels) {
			p.XRange, p.YRange = extent(false, x), extent(false, y)
			*places[i] = p
		}
	}
	return f
}
