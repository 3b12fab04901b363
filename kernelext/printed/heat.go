package printed

import (
	"image"
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/carlemanlab/carlemanlab/kernelext/internal/scene"
)

// heatMap draws a map as one image, which leaves no seams between its cells.
type heatMap struct{ scene.Scene }

func (h heatMap) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	left, right := x(h.X.Min), x(h.X.Max)
	bottom, top := y(h.Y.Min), y(h.Y.Max)
	columns, rows := len(h.Map.X), len(h.Map.Y)
	cells := image.NewRGBA(image.Rect(0, 0, columns, rows))
	for i, v := range h.Map.Values {
		column, row := i/rows, i%rows
		if left > right {
			column = columns - 1 - column
		}
		if bottom < top {
			row = rows - 1 - row // an image begins at the top
		}
		cells.SetRGBA(column, row, color.RGBA(h.Map.Colour(v).NRGBA(255)))
	}
	whole := vg.Rectangle{
		Min: vg.Point{X: min(left, right), Y: min(bottom, top)},
		Max: vg.Point{X: max(left, right), Y: max(bottom, top)},
	}
	// The user may have narrowed the axes, so the map is cut to them.
	c.DrawImage(c.Rectangle, mosaic{RGBA: cells, place: whole})
}

// The measures of a colour bar, as fractions of the size of its labels.
const (
	barGap       = 0.6
	barThickness = 0.75
	barArrow     = 0.8
	barLabelGap  = 0.2
	// shortestBar leaves room for a few labels beside a flat map.
	shortestBar = 4.5
)

// colourBar is the scale of a map. Its axis is styled as the y axis of the plot is.
type colourBar struct {
	m    *scene.Map
	axis plot.Axis
}

func newColourBar(m *scene.Map, p *plot.Plot) *colourBar {
	axis := p.Y
	axis.Min = m.Scale.Min
	axis.Max = m.Scale.Max
	axis.Scale = plot.LinearScale{}
	axis.Tick.Marker = ticker(m.Scale)
	return &colourBar{m: m, axis: axis}
}

// sameBar reports two maps that one bar can serve.
func sameBar(a, b *scene.Map) bool {
	if a == nil || b == nil {
		return false
	}
	return a.Scale == b.Scale && a.Colours == b.Colours && a.Below == b.Below && a.Above == b.Above
}

func (b *colourBar) em() vg.Length { return b.axis.Tick.Label.Font.Size }

func (b *colourBar) width() vg.Length {
	return (barGap+barThickness+barLabelGap)*b.em() + tickLength + widestLabel(b.axis)
}

// draw puts the bar to the right of the axes. An arrow marks an end of the scale that values pass.
func (b *colourBar) draw(c draw.Canvas, axes vg.Rectangle) {
	em := b.em()
	extra := max(0, shortestBar*em-axes.Size().Y) / 2
	left := axes.Max.X + barGap*em
	right := left + barThickness*em
	lowTip := vg.Point{X: (left + right) / 2, Y: axes.Min.Y - extra}
	highTip := vg.Point{X: lowTip.X, Y: axes.Max.Y + extra}
	bottom, top := lowTip.Y, highTip.Y
	if b.m.Below {
		bottom += barArrow * em
	}
	if b.m.Above {
		top -= barArrow * em
	}
	lowEnd := []vg.Point{{X: left, Y: bottom}, lowTip, {X: right, Y: bottom}}
	highEnd := []vg.Point{{X: right, Y: top}, highTip, {X: left, Y: top}}
	c.FillPolygon(b.m.Colour(b.axis.Min).NRGBA(255), lowEnd)
	c.FillPolygon(b.m.Colour(b.axis.Max).NRGBA(255), highEnd)
	body := vg.Rectangle{Min: lowEnd[0], Max: highEnd[0]}
	c.DrawImage(body, mosaic{RGBA: b.gradient(), place: body})
	c.StrokeLines(b.axis.LineStyle, append(append(lowEnd, highEnd...), lowEnd[0]))

	for _, tick := range thinned(b.axis, top-bottom, b.axis.Tick.Label.Height) {
		y := bottom + (top-bottom)*vg.Length(b.axis.Norm(tick.Value))
		c.StrokeLine2(b.axis.Tick.LineStyle, right, y, right+tickLength, y)
		label := block{text: tick.Label, style: b.axis.Tick.Label}
		label.draw(c, vg.Point{X: right + tickLength + barLabelGap*em, Y: y}, text.XLeft, text.YCenter)
	}
}

func (b *colourBar) gradient() *image.RGBA {
	const levels = 256
	strip := image.NewRGBA(image.Rect(0, 0, 1, levels))
	for row := range levels {
		v := b.axis.Max - (b.axis.Max-b.axis.Min)*(float64(row)+0.5)/levels
		strip.SetRGBA(0, row, color.RGBA(b.m.Colour(v).NRGBA(255)))
	}
	return strip
}
