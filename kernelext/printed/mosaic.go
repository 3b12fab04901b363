package printed

import (
	"image"
	"math"

	xdraw "golang.org/x/image/draw"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
)

// printResolution is what journals ask of pictures that mix shades and lines, in pixels an inch.
const printResolution = 600

// mosaic is an image with a pixel for each cell. The canvases below enlarge it without blurring the cells.
type mosaic struct {
	*image.RGBA
	place vg.Rectangle // of the whole image, of which a part may be drawn
}

// pixels converts a rectangle to an image's coordinates, in which y runs down from top.
func pixels(r vg.Rectangle, top vg.Length, dpi float64) image.Rectangle {
	round := func(l vg.Length) int { return int(math.Round(l.Dots(dpi))) }
	return image.Rect(round(r.Min.X), round(top-r.Max.Y), round(r.Max.X), round(top-r.Min.Y))
}

// bitmap is a canvas of pixels.
type bitmap struct{ *vgimg.Canvas }

func newBitmap(size vg.Point, dpi int) bitmap {
	return bitmap{vgimg.NewWith(vgimg.UseWH(size.X, size.Y), vgimg.UseDPI(dpi))}
}

func (b bitmap) rgba() *image.RGBA { return b.Image().(*image.RGBA) }

func (b bitmap) DrawImage(rect vg.Rectangle, picture image.Image) {
	m, ok := picture.(mosaic)
	if !ok {
		b.Canvas.DrawImage(rect, picture)
		return
	}
	top := vg.Length(float64(b.rgba().Rect.Dy())/b.DPI()) * vg.Inch
	window := b.rgba().SubImage(pixels(rect, top, b.DPI())).(*image.RGBA)
	xdraw.NearestNeighbor.Scale(window, pixels(m.place, top, b.DPI()), m.RGBA, m.Rect, xdraw.Src, nil)
}

// vector is a PDF or SVG canvas. Viewers blur an image that they enlarge, so it gets mosaics at print resolution.
type vector struct{ vg.CanvasSizer }

func (v vector) DrawImage(rect vg.Rectangle, picture image.Image) {
	m, ok := picture.(mosaic)
	if !ok {
		v.CanvasSizer.DrawImage(rect, picture)
		return
	}
	// The limit saves memory on a poster. It is beyond the width of a journal's page.
	const mostPixels = 5000
	inches := float64(max(rect.Size().X, rect.Size().Y) / vg.Inch)
	dpi := min(printResolution, mostPixels/inches)
	window := pixels(rect, 0, dpi)
	enlarged := image.NewRGBA(window)
	xdraw.Draw(enlarged, window, image.White, image.Point{}, xdraw.Src)
	xdraw.NearestNeighbor.Scale(enlarged, pixels(m.place, 0, dpi), m.RGBA, m.Rect, xdraw.Src, nil)

	length := func(dots int) vg.Length { return vg.Length(float64(dots)/dpi) * vg.Inch }
	v.CanvasSizer.DrawImage(vg.Rectangle{
		Min: vg.Point{X: length(window.Min.X), Y: -length(window.Max.Y)},
		Max: vg.Point{X: length(window.Max.X), Y: -length(window.Min.Y)},
	}, enlarged)
}
