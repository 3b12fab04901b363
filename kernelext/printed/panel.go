package printed

import (
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/carlemanlab/carlemanlab/kernelext/internal/scene"
)

// panel is a plot and what surrounds it. gonum/plot draws the axes and the data. The words are
// placed here, since it would neither wrap them nor centre a title on the axes.
type panel struct {
	plot  *plot.Plot
	scene scene.Scene
	bar   *colourBar // nil without a map, or if the next panel's bar serves

	letter, title, xLabel, yLabel, note block
	legend                              legend

	// cell is the panel's share of the sheet, and axes the box of its data.
	cell, axes vg.Rectangle
}

// tickDepth is how far the ticks and their labels reach below the axes.
func (p *panel) tickDepth() vg.Length {
	return p.plot.X.Tick.Length + p.plot.X.Tick.Label.Height("0")
}

// tickWidth is how far they reach to the left.
func (p *panel) tickWidth() vg.Length {
	y := p.plot.Y
	return y.Tick.Length + y.Tick.Label.Width(" ") + widestLabel(y) + y.Label.Padding
}

// left, right, top and bottom return the room that the panel needs around its axes.
func (p *panel) left() vg.Length { return p.yLabel.height() + p.tickWidth() }

func (p *panel) right() vg.Length {
	if p.bar != nil {
		return p.bar.width()
	}
	return widestLabel(p.plot.X) / 2
}

func (p *panel) top() vg.Length {
	halfATickLabel := p.plot.Y.Tick.Label.Height("0") / 2
	return max(max(p.title.height(), p.letter.height())+p.plot.Title.Padding, halfATickLabel)
}

func (p *panel) bottom() vg.Length {
	return p.tickDepth() + p.plot.X.Label.Padding + p.xLabel.height() + p.legend.height() + p.note.height()
}

// aspect returns the height over the width that the axes must have, or 0 for any.
func (p *panel) aspect() vg.Length {
	if p.scene.Map == nil {
		return 0
	}
	// The user may have changed the ranges.
	shown := func(now plot.Axis, first scene.Axis) float64 {
		return math.Abs(now.Max-now.Min) / (first.Max - first.Min)
	}
	return vg.Length(p.scene.Map.Aspect * shown(p.plot.Y, p.scene.Y) / shown(p.plot.X, p.scene.X))
}

// wrapAcross wraps the words that are centred on axes of some width, with that much room on either side.
func (p *panel) wrapAcross(width, left, right vg.Length) {
	besideLetter := left
	if p.letter.text != "" {
		besideLetter -= p.letter.width() + p.letter.style.Width(" ")
	}
	p.title = wrap(p.plot.Title.Text, p.plot.Title.TextStyle, width+2*min(besideLetter, right))

	room := width + 2*min(left, right)
	p.xLabel = wrap(p.plot.X.Label.Text, p.plot.X.Label.TextStyle, room)
	p.legend = newLegend(p.scene, p.plot.Legend.TextStyle, room)
	noteStyle := p.plot.Legend.TextStyle
	noteStyle.Color = color.Gray{Y: 80}
	noteStyle.Font.Size *= smallText
	p.note = wrap(p.scene.Note, noteStyle, room)
}

func (p *panel) draw(c draw.Canvas) {
	p.drawPlot(c)
	if p.bar != nil {
		p.bar.draw(c, p.axes)
	}
	middle := p.axes.Min.Add(p.axes.Max).Scale(0.5)

	above := p.axes.Max.Y + p.plot.Title.Padding
	p.title.draw(c, vg.Point{X: middle.X, Y: above}, text.XCenter, text.YBottom)
	p.letter.draw(c, vg.Point{X: p.cell.Min.X, Y: p.cell.Max.Y}, text.XLeft, text.YTop)

	upright := p.yLabel
	upright.style.Rotation += math.Pi / 2
	upright.draw(c, vg.Point{X: p.axes.Min.X - p.tickWidth(), Y: middle.Y}, text.XCenter, text.YBottom)

	below := vg.Point{X: middle.X, Y: p.axes.Min.Y - p.tickDepth()}
	p.xLabel.draw(c, below, text.XCenter, text.YTop)
	below.Y -= p.xLabel.height() + p.plot.X.Label.Padding
	p.legend.draw(c, below)
	below.Y -= p.legend.height()
	p.note.draw(c, below, text.XCenter, text.YTop)
}

// drawPlot has gonum/plot draw a copy without words, so that its data fill the axes.
func (p *panel) drawPlot(c draw.Canvas) {
	bare := *p.plot
	bare.BackgroundColor = nil
	bare.Title.Text = ""
	bare.X.Label.Text = ""
	bare.Y.Label.Text = ""
	spaced := func(label string) vg.Length { return bare.X.Tick.Label.Width(label + "  ") }
	bare.X.Tick.Marker = thinned(bare.X, p.axes.Size().X, spaced)
	bare.Y.Tick.Marker = thinned(bare.Y, p.axes.Size().Y, bare.Y.Tick.Label.Height)

	// Its margins depend a little on the canvas, so finding that takes a few rounds.
	const rounds = 5
	c.Rectangle = p.cell
	for range rounds {
		data := bare.DataCanvas(c)
		c.Min = c.Min.Add(p.axes.Min.Sub(data.Min))
		c.Max = c.Max.Add(p.axes.Max.Sub(data.Max))
	}
	bare.Draw(c)
}
