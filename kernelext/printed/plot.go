package printed

import (
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/carlemanlab/carlemanlab/kernelext/internal/scene"
)

const (
	// smallText is the size of tick labels, legends and notes, as a fraction of the font size.
	smallText = 0.9
	// hairline is the width of axes and ticks. Journals ask for at least a quarter of a point.
	hairline    vg.Length = 0.5
	tickLength  vg.Length = 2.5
	dotRadius   vg.Length = 1.5
	bandOpacity           = 0x33
)

// newPlot returns the gonum plot of a scene.
func newPlot(s scene.Scene, fontSize vg.Length) (*plot.Plot, error) {
	p := plot.New()
	p.TextHandler = typesetter{math: s.Math}
	setFont := func(size vg.Length, styles ...*text.Style) {
		for _, style := range styles {
			style.Font = serif(size)
			style.Handler = p.TextHandler
		}
	}
	setFont(fontSize, &p.Title.TextStyle, &p.X.Label.TextStyle, &p.Y.Label.TextStyle)
	setFont(smallText*fontSize, &p.Legend.TextStyle, &p.X.Tick.Label, &p.Y.Tick.Label)
	p.Title.Text = s.Title
	p.Title.Padding = 0.4 * fontSize

	if s.Map != nil {
		p.Add(heatMap{s})
	} else {
		faint := draw.LineStyle{Color: color.Gray{Y: 228}, Width: 0.3}
		p.Add(&plotter.Grid{Vertical: faint, Horizontal: faint})
	}
	for _, c := range s.Curves {
		err := addCurve(p, c, s.Map != nil)
		if err != nil {
			return nil, err
		}
	}
	p.Add(frame{}, marks(s.Marks))

	// Adding a curve widens the axes, so they are set last.
	setAxis(&p.X, s.X)
	setAxis(&p.Y, s.Y)
	if s.Map != nil && s.Map.Downward {
		p.Y.Scale = plot.InvertedScale{Normalizer: p.Y.Scale}
	}
	return p, nil
}

func setAxis(axis *plot.Axis, a scene.Axis) {
	axis.Min = a.Min
	axis.Max = a.Max
	axis.Padding = -hairline / 2 // the line lies on the edge of the data
	axis.Width = hairline
	axis.Label.Text = a.Label
	axis.Label.Padding = 2.5
	axis.Tick.Width = hairline
	axis.Tick.Length = tickLength
	axis.Tick.Marker = ticker(a)
	if a.Log {
		axis.Scale = plot.LogScale{}
	}
}

func lineStyle(c scene.Curve, overMap bool) draw.LineStyle {
	style := draw.LineStyle{Color: c.Colour.NRGBA(255), Width: 1}
	if overMap {
		style.Width = 0.7 // it hides less
	}
	if c.Dashed {
		style.Dashes = []vg.Length{3, 2}
	}
	return style
}

func dotStyle(colour color.Color) draw.GlyphStyle {
	return draw.GlyphStyle{Color: colour, Radius: dotRadius, Shape: draw.CircleGlyph{}}
}

func addCurve(p *plot.Plot, c scene.Curve, overMap bool) error {
	if len(c.Band) > 0 {
		outline := make(plotter.XYs, len(c.Band))
		for i, point := range c.Band {
			outline[i] = plotter.XY{X: point[0], Y: point[1]}
		}
		band, err := plotter.NewPolygon(outline)
		if err != nil {
			return err
		}
		band.Color = c.Colour.NRGBA(bandOpacity)
		band.LineStyle = draw.LineStyle{Color: color.Transparent}
		p.Add(band)
	}
	for _, stretch := range stretches(c) {
		line, dots, err := plotter.NewLinePoints(stretch)
		if err != nil {
			return err
		}
		line.LineStyle = lineStyle(c, overMap)
		dots.GlyphStyle = dotStyle(line.Color)
		if !c.Dots {
			p.Add(line)
		}
		if c.Markers {
			p.Add(unpadded{dots})
		}
	}
	return nil
}

// stretches splits a curve at its gaps.
func stretches(c scene.Curve) []plotter.XYs {
	list := []plotter.XYs{nil}
	for i, y := range c.Y {
		if math.IsNaN(y) {
			list = append(list, nil)
			continue
		}
		list[len(list)-1] = append(list[len(list)-1], plotter.XY{X: c.X[i], Y: y})
	}
	return list
}

// unpadded hides the size of a plotter's dots, for which gonum/plot would move the axes apart.
type unpadded struct{ plot.Plotter }

// frame closes the box that the two axes begin.
type frame struct{}

func (frame) Plot(c draw.Canvas, p *plot.Plot) {
	topLeft := vg.Point{X: c.Min.X, Y: c.Max.Y}
	bottomRight := vg.Point{X: c.Max.X, Y: c.Min.Y}
	c.StrokeLines(p.X.LineStyle, []vg.Point{topLeft, c.Max, bottomRight, c.Min, topLeft})
}
