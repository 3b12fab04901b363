// Package figure describes pictures without drawing them. Package live draws
// a description with go-echarts, and package printed with gonum/plot.
package figure

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman"
)

// Figure is a row of panels, or several rows behind a slider.
type Figure struct {
	Frames []Frame
	// Slider labels the slider, which appears if there are several frames.
	Slider string
	// Start is the frame that is shown first, and the one that is printed.
	Start int
}

// Frame is the panels at one position of the slider.
type Frame struct {
	Label  string
	Panels []Panel
}

// Panel is one pair of axes, holding curves or a heat map.
type Panel struct {
	Title, XLabel, YLabel string
	LogX, LogY            bool
	Curves                []Curve
	Map                   *Map
	// XRange and YRange fix the axes of curves. Zero fits them to the data.
	XRange, YRange Range
	// Problem, if not empty, says why the panel could not be made. Drawing it is an error.
	Problem string
}

// Range is an interval of values.
type Range struct{ Min, Max float64 }

// Curve is a line through points. It has gaps where a value is NaN, infinite
// or, on a log axis, not positive.
type Curve struct {
	Name string
	X, Y []float64
	// Low and High, if given, bound a shaded band.
	Low, High       []float64
	Dashed, Markers bool
}

// Map is a heat map. NaN is left grey, and ±Inf takes the ends of the scale.
type Map struct {
	X, Y   []float64 // ascending
	Values []float64 // y varies fastest
	// Scale fixes the colour scale. Zero fits it to the finite values.
	Scale Range
	// Stretch fills the panel, where otherwise x and y have the same scale.
	Stretch bool
	// Downward puts the first y at the top, as a matrix is written.
	Downward bool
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

func shareScale(panels []Panel) []Panel {
	var ends []float64
	for _, p := range panels {
		if p.Map != nil {
			scale := p.Map.Extent()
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

// Extent returns the colour scale. It is NaN if no value is finite.
func (m *Map) Extent() Range {
	if m.Scale != (Range{}) {
		return m.Scale
	}
	return extent(false, m.Values)
}

// Extent returns the ranges that the curves need. They are NaN if nothing can be drawn.
func (p Panel) Extent() (x, y Range) {
	var xs, ys [][]float64
	for _, c := range p.Curves {
		xs, ys = append(xs, c.X), append(ys, c.Y, c.Low, c.High)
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

// Validate reports a figure that cannot be drawn.
func (f Figure) Validate() error {
	if f.Start < 0 || f.Start >= len(f.Frames) {
		return fmt.Errorf("figure: there is no frame %d among %d: make the figure with Row, Compare or Slider", f.Start, len(f.Frames))
	}
	for _, frame := range f.Frames {
		if len(frame.Panels) == 0 || len(frame.Panels) != len(f.Frames[0].Panels) {
			return errors.New("figure: a frame is empty or differs from the first: give every frame the same number of panels, at least one")
		}
		for _, p := range frame.Panels {
			if err := p.validate(); err != nil {
				return fmt.Errorf("figure: panel %q: %w", p.Title, err)
			}
		}
	}
	return nil
}

func (p Panel) validate() error {
	if p.Problem != "" {
		return errors.New(p.Problem)
	}
	for _, c := range p.Curves {
		if len(c.X) != len(c.Y) || len(c.Low) != len(c.High) || len(c.Low) > 0 && len(c.Low) != len(c.X) {
			return fmt.Errorf("curve %q has %d x, %d y and %d and %d bounds: give as many of each", c.Name, len(c.X), len(c.Y), len(c.Low), len(c.High))
		}
	}
	if p.Map == nil {
		return nil
	}
	if len(p.Curves) > 0 || p.LogX || p.LogY {
		return errors.New("a heat map takes no curves and no log axes: put them in a panel of their own")
	}
	field := carleman.Field{Axes: []carleman.Axis{{Name: "x", Nodes: p.Map.X}, {Name: "y", Nodes: p.Map.Y}}, Values: p.Map.Values}
	return field.Validate()
}

// Heat draws a field that has two axes.
func Heat(title string, f *carleman.Field) Panel {
	if problem := needAxes(f, 2); problem != "" {
		return Panel{Title: title, Problem: problem}
	}
	x, y := f.Axes[0], f.Axes[1]
	return Panel{Title: title, XLabel: x.Name, YLabel: y.Name, Map: &Map{X: x.Nodes, Y: y.Nodes, Values: f.Values, Stretch: y.Name == "t"}}
}

func needAxes(f *carleman.Field, n int) (problem string) {
	if err := f.Validate(); err != nil {
		return err.Error()
	}
	if len(f.Axes) != n {
		return fmt.Sprintf("the field has %d axes and this view needs %d: take a Slice of it, or choose another view", len(f.Axes), n)
	}
	return ""
}

// Matrix draws the entries of a matrix, numbered from 1.
func Matrix(title string, m mat.Matrix) Panel {
	rows, cols := m.Dims()
	if rows == 0 || cols == 0 {
		return Panel{Title: title, Problem: "the matrix is empty: give it a row and a column"}
	}
	values := mat.DenseCopyOf(m.T()).RawMatrix().Data
	return Panel{Title: title, XLabel: "column", YLabel: "row", Map: &Map{X: counting(cols), Y: counting(rows), Values: values, Stretch: rows != cols, Downward: true}}
}

func counting(n int) []float64 {
	list := make([]float64, n)
	for i := range list {
		list[i] = float64(i + 1)
	}
	return list
}

// Lines draws curves on linear axes.
func Lines(title, xLabel, yLabel string, curves ...Curve) Panel {
	return Panel{Title: title, XLabel: xLabel, YLabel: yLabel, Curves: curves}
}

// SemiLog draws curves with a logarithmic y axis.
func SemiLog(title, xLabel, yLabel string, curves ...Curve) Panel {
	return Panel{Title: title, XLabel: xLabel, YLabel: yLabel, Curves: curves, LogY: true}
}

// LogLog draws curves on two logarithmic axes.
func LogLog(title, xLabel, yLabel string, curves ...Curve) Panel {
	return Panel{Title: title, XLabel: xLabel, YLabel: yLabel, Curves: curves, LogX: true, LogY: true}
}

// Line returns the curve through the points. A nil x counts 1, 2, 3, …
func Line(name string, x, y []float64) Curve {
	if x == nil {
		x = counting(len(y))
	}
	const few = 16
	return Curve{Name: name, X: x, Y: y, Markers: len(x) <= few}
}

// Graph returns the curve of f at the points x.
func Graph(name string, x []float64, f func(float64) float64) Curve {
	y := make([]float64, len(x))
	for i := range x {
		y[i] = f(x[i])
	}
	return Line(name, x, y)
}

// Columns returns one unnamed curve for each column of m.
func Columns(x []float64, m mat.Matrix) (curves []Curve) {
	_, cols := m.Dims()
	for j := range cols {
		curves = append(curves, Line("", x, mat.Col(nil, j, m)))
	}
	return curves
}
