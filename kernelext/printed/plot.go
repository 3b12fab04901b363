package printed

import (
	"image"
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/carlemanlab/carlemanlab/kernelext/internal/scene"
)

func sans(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

func newPlot(s scene.Scene) (*plot.Plot, error) {
	p := plot.New()
	p.Title.Text, p.Title.TextStyle.Font, p.Title.Padding = s.Title, sans(8.5), 4
	p.Legend.TextStyle.Font = sans(7)
	if s.Map != nil {
		p.Add(raster{s})
	} else {
		grid := plotter.NewGrid()
		grid.Horizontal.Color, grid.Vertical.Color = color.Gray{Y: 225}, color.Gray{Y: 225}
		p.Add(grid)
	}
	for _, c := range s.Curves {
		if err := addCurve(p, c); err != nil {
			return nil, err
		}
	}
	setAxis(&p.X, s.X)
	setAxis(&p.Y, s.Y)
	if s.Note != "" {
		p.X.Label.Text += " (" + s.Note + ")"
	}
	if s.Map != nil && s.Map.Downward {
		p.Y.Scale = plot.InvertedScale{Normalizer: p.Y.Scale}
	}
	return p, nil
}

func setAxis(axis *plot.Axis, a scene.Axis) {
	axis.Min, axis.Max, axis.Padding = a.Min, a.Max, 0
	axis.Label.Text, axis.Label.TextStyle.Font, axis.Label.Padding = a.Label, sans(8), 2
	axis.Tick.Label.Font, axis.Tick.Length = sans(7), 3
	// Ticks follow the range, which the user may change.
	axis.Tick.Marker = plot.TickerFunc(func(lo, hi float64) (ticks []plot.Tick) {
		a.Min, a.Max = lo, hi
		for _, v := range a.Ticks() {
			ticks = append(ticks, plot.Tick{Value: v, Label: a.Format(v)})
		}
		return ticks
	})
	if a.Log {
		axis.Scale = plot.LogScale{}
	}
}

func lineStyle(c scene.Curve) draw.LineStyle {
	style := draw.LineStyle{Color: c.Colour.NRGBA(255), Width: 1}
	if c.Dashed {
		style.Dashes = []vg.Length{3, 2}
	}
	return style
}

func addCurve(p *plot.Plot, c scene.Curve) error {
	if len(c.Band) > 0 {
		outline := make(plotter.XYs, len(c.Band))
		for i, point := range c.Band {
			outline[i] = plotter.XY{X: point[0], Y: point[1]}
		}
		band, err := plotter.NewPolygon(outline)
		if err != nil {
			return err
		}
		band.Color, band.LineStyle = c.Colour.NRGBA(0x33), draw.LineStyle{Color: color.Transparent}
		p.Add(band)
	}
	var piece plotter.XYs
	for i := 0; i <= len(c.Y); i++ {
		if i < len(c.Y) && !math.IsNaN(c.Y[i]) {
			piece = append(piece, plotter.XY{X: c.X[i], Y: c.Y[i]})
			continue
		}
		line, points, err := plotter.NewLinePoints(piece)
		if err != nil {
			return err
		}
		line.LineStyle, piece = lineStyle(c), nil
		points.GlyphStyle = draw.GlyphStyle{Color: line.Color, Radius: 1.5, Shape: draw.CircleGlyph{}}
		if p.Add(line); c.Markers {
			p.Add(points)
		}
	}
	return nil
}

// drawWithLegend puts the legend under the plot, where it hides no data.
func drawWithLegend(p *plot.Plot, curves []scene.Curve, c draw.Canvas) {
	const sample, gap, lineHeight = 9, 6, 9
	style := p.Legend.TextStyle
	style.XAlign, style.YAlign = text.XLeft, text.YCenter
	var places []vg.Point
	widths := []vg.Length{0}
	for _, curve := range curves {
		width := sample + 2 + style.Width(curve.Name) + gap
		if row := widths[len(widths)-1]; row > 0 && row+width > c.Size().X {
			widths = append(widths, 0)
		}
		places = append(places, vg.Point{X: widths[len(widths)-1], Y: vg.Length(len(widths) - 1)})
		widths[len(widths)-1] += width
	}
	height := vg.Length(min(len(curves), len(widths))) * lineHeight
	drawLabelled(p, draw.Crop(c, 0, 0, height, 0))
	for i, curve := range curves {
		x := c.Center().X - widths[int(places[i].Y)]/2 + places[i].X + gap
		y := c.Min.Y + height - (places[i].Y+0.7)*lineHeight
		c.StrokeLine2(lineStyle(curve), x, y, x+sample, y)
		c.FillText(style, vg.Point{X: x + sample + 2, Y: y}, curve.Name)
	}
}

// drawLabelled places the y label itself. On a log axis gonum/plot takes the
// label to be near the top, and shrinks the plot to make room for it.
func drawLabelled(p *plot.Plot, c draw.Canvas) {
	bare, label := *p, p.Y.Label
	if bare.Y.Label.Text = ""; label.Text != "" {
		style, area := label.TextStyle, bare.DataCanvas(c)
		style.Rotation, style.XAlign, style.YAlign = math.Pi/2, text.XCenter, text.YTop
		c.FillText(style, vg.Point{X: c.Min.X, Y: area.Center().Y}, label.Text)
		c = draw.Crop(c, style.Height(label.Text)+label.Padding, 0, 0, 0)
	}
	bare.Draw(c)
}

// raster draws a heat map as one image, which leaves no seams between cells.
type raster struct{ scene.Scene }

func (r raster) Plot(c draw.Canvas, p *plot.Plot) {
	m := r.Map
	// Enlarging the cells first keeps viewers from blurring them.
	const pixels = 240
	wide, tall := (pixels+len(m.X)-1)/len(m.X), (pixels+len(m.Y)-1)/len(m.Y)
	picture := image.NewNRGBA(image.Rect(0, 0, wide*len(m.X), tall*len(m.Y)))
	for i, v := range m.Values {
		colour, column, row := m.Colour(v), i/len(m.Y), i%len(m.Y)
		if !m.Downward {
			row = len(m.Y) - 1 - row
		}
		for k := range wide * tall {
			picture.SetNRGBA(column*wide+k%wide, row*tall+k/wide, colour.NRGBA(255))
		}
	}
	x, y := p.Transforms(&c)
	bottom, top := min(y(r.Y.Min), y(r.Y.Max)), max(y(r.Y.Min), y(r.Y.Max))
	c.DrawImage(vg.Rectangle{Min: vg.Point{X: x(r.X.Min), Y: bottom}, Max: vg.Point{X: x(r.X.Max), Y: top}}, picture)
}

func drawWithColourBar(p *plot.Plot, m *scene.Map, c draw.Canvas) {
	const gap, thickness = 5, 5
	style := p.Y.Tick.Label
	style.XAlign, style.YAlign = text.XLeft, text.YCenter
	labels := vg.Length(16)
	for _, v := range m.Scale.Ticks() {
		labels = max(labels, style.Width(m.Scale.Format(v)))
	}
	c = draw.Crop(c, 0, -(gap + thickness + 3 + labels), 0, 0)
	full := p.DataCanvas(c)
	// The margins shift a little as the canvas shrinks, so this takes a few rounds.
	for round := 0; round < 3 && m.Aspect > 0; round++ {
		size := p.DataCanvas(c).Size()
		dx, dy := max(0, size.X-size.Y/vg.Length(m.Aspect))/2, max(0, size.Y-size.X*vg.Length(m.Aspect))/2
		c = draw.Crop(c, dx, -dx, dy, -dy)
	}
	p.Draw(c)

	area := p.DataCanvas(c)
	if area.Size().Y < full.Size().Y/2 {
		area.Min.Y, area.Max.Y = area.Center().Y-full.Size().Y/4, area.Center().Y+full.Size().Y/4
	}
	const levels = 128
	bar := image.NewNRGBA(image.Rect(0, 0, 8, levels))
	for i := range 8 * levels {
		bar.SetNRGBA(i%8, i/8, m.Colour(m.Scale.Max-(m.Scale.Max-m.Scale.Min)*float64(i/8)/(levels-1)).NRGBA(255))
	}
	left := area.Max.X + gap
	c.DrawImage(vg.Rectangle{Min: vg.Point{X: left, Y: area.Min.Y}, Max: vg.Point{X: left + thickness, Y: area.Max.Y}}, bar)
	for _, v := range m.Scale.Ticks() {
		y := area.Y((v - m.Scale.Min) / (m.Scale.Max - m.Scale.Min))
		c.StrokeLine2(p.Y.Tick.LineStyle, left+thickness, y, left+thickness+2, y)
		c.FillText(style, vg.Point{X: left + thickness + 3, Y: y}, m.Scale.Format(v))
	}
}
