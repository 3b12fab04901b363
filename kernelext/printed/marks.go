package printed

import (
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/carlemanlab/carlemanlab/kernelext/figure"
)

// marks draws dots with their words. Both lie on white, so that they show on any colour.
type marks []figure.Mark

func (list marks) Plot(c draw.Canvas, p *plot.Plot) {
	const distance, padding = 3.5, 1
	x, y := p.Transforms(&c)
	for _, mark := range list {
		at := vg.Point{X: x(mark.X), Y: y(mark.Y)}
		if !c.Contains(at) {
			continue
		}
		halo := dotStyle(color.White)
		halo.Radius += padding
		c.DrawGlyph(halo, at)
		c.DrawGlyph(dotStyle(color.Black), at)
		if mark.Text == "" {
			continue
		}

		label := wrap(mark.Text, p.Legend.TextStyle, c.Size().X-2*distance)
		size := vg.Point{X: label.width() + 2*padding, Y: label.height()}
		corner := vg.Point{
			X: beside(at.X, size.X, distance, c.Min.X, c.Max.X),
			Y: beside(at.Y, size.Y, distance, c.Min.Y, c.Max.Y),
		}
		c.SetColor(color.NRGBA{R: 255, G: 255, B: 255, A: 210})
		c.Fill(vg.Rectangle{Min: corner, Max: corner.Add(size)}.Path())
		label.draw(c, corner.Add(vg.Point{X: padding}), text.XLeft, text.YBottom)
	}
}

// beside returns where a label starts along one axis: after its dot if it ends by hi, and otherwise before.
func beside(dot, size, distance, lo, hi vg.Length) vg.Length {
	if dot+distance+size <= hi {
		return dot + distance
	}
	return max(lo+hairline, dot-distance-size)
}
