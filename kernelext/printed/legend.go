package printed

import (
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/carlemanlab/carlemanlab/kernelext/internal/scene"
)

// The measures of a legend, in points.
const (
	sampleLength = 13
	sampleGap    = 3
	entryGap     = 7
)

// legend is rows of entries. It goes under the axes, where it hides no data.
type legend struct {
	rows    []legendRow
	overMap bool
}

type legendRow struct {
	entries []legendEntry
	size    vg.Point
}

type legendEntry struct {
	curve scene.Curve
	name  block
	start vg.Length // from the left of its row
}

func newLegend(s scene.Scene, style text.Style, room vg.Length) legend {
	l := legend{overMap: s.Map != nil}
	for _, curve := range s.Legend() {
		name := wrap(curve.Name, style, room-sampleLength-sampleGap)
		width := sampleLength + sampleGap + name.width()
		if len(l.rows) == 0 || l.rows[len(l.rows)-1].size.X+entryGap+width > room {
			l.rows = append(l.rows, legendRow{})
		}
		row := &l.rows[len(l.rows)-1]
		if len(row.entries) > 0 {
			row.size.X += entryGap
		}
		row.entries = append(row.entries, legendEntry{curve: curve, name: name, start: row.size.X})
		row.size = vg.Point{X: row.size.X + width, Y: max(row.size.Y, name.height())}
	}
	return l
}

func (l legend) height() (height vg.Length) {
	for _, row := range l.rows {
		height += row.size.Y
	}
	return height
}

// draw centres the rows under a point.
func (l legend) draw(c draw.Canvas, top vg.Point) {
	for _, row := range l.rows {
		for _, entry := range row.entries {
			at := vg.Point{X: top.X - row.size.X/2 + entry.start, Y: top.Y - row.size.Y/2}
			l.drawSample(c, entry.curve, at)
			at.X += sampleLength + sampleGap
			entry.name.draw(c, at, text.XLeft, text.YCenter)
		}
		top.Y -= row.size.Y
	}
}

func (l legend) drawSample(c draw.Canvas, curve scene.Curve, left vg.Point) {
	right := left.Add(vg.Point{X: sampleLength})
	style := lineStyle(curve, l.overMap)
	if len(curve.Band) > 0 {
		band := draw.LineStyle{Color: curve.Colour.NRGBA(bandOpacity), Width: 5}
		c.StrokeLines(band, []vg.Point{left, right})
	}
	if !curve.Dots {
		c.StrokeLines(style, []vg.Point{left, right})
	}
	if curve.Markers {
		c.DrawGlyph(dotStyle(style.Color), left.Add(right).Scale(0.5))
	}
}
