package printed

import (
	"bytes"
	"compress/zlib"
	"encoding/ascii85"
	"errors"
	"fmt"
	"image"
	"image/color"
	"io"
	"math"
	"strings"
	"time"

	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// pdf is a vg.Canvas. gonum's own encodes text as cp1252, which has no Greek,
// and stamps the time; this one embeds Unicode fonts and is reproducible.
type pdf struct {
	doc           *fpdf.Fpdf
	width, height vg.Length
	states        []pdfState
	fonts         map[string]bool
}

type pdfState struct {
	colour color.NRGBA
	width  vg.Length
}

func newPDF(width, height vg.Length) *pdf {
	doc := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: width.Points(), Ht: height.Points()}})
	doc.SetCatalogSort(true)
	doc.SetCreationDate(time.Unix(0, 0).UTC())
	doc.SetModificationDate(time.Unix(0, 0).UTC())
	doc.SetAutoPageBreak(false, 0)
	doc.AddPage()
	c := &pdf{doc: doc, width: width, height: height, states: []pdfState{{color.NRGBA{A: 255}, 1}}, fonts: map[string]bool{}}
	c.write("0 J 1 j")
	return c
}

// write emits PDF operators, whose axes are those of vg.
func (c *pdf) write(format string, args ...any) { c.doc.RawWriteStr(fmt.Sprintf(format, args...)) }

func (c *pdf) state() *pdfState { return &c.states[len(c.states)-1] }

func (c *pdf) Size() (x, y vg.Length)   { return c.width, c.height }
func (c *pdf) SetLineWidth(w vg.Length) { c.state().width = w }
func (c *pdf) Translate(p vg.Point)     { c.write("1 0 0 1 %.3f %.3f cm", p.X, p.Y) }
func (c *pdf) Scale(x, y float64)       { c.write("%.5f 0 0 %.5f 0 0 cm", x, y) }

func (c *pdf) Rotate(angle float64) {
	sin, cos := math.Sincos(angle)
	c.write("%.5f %.5f %.5f %.5f 0 0 cm", cos, sin, -sin, cos)
}

func (c *pdf) SetLineDash(pattern []vg.Length, offset vg.Length) {
	c.write("%.3f %.3f d", pattern, offset)
}

func (c *pdf) SetColor(colour color.Color) {
	if colour == nil {
		colour = color.Black
	}
	c.state().colour = color.NRGBAModel.Convert(colour).(color.NRGBA)
}

func (c *pdf) Push() {
	c.states = append(c.states, *c.state())
	c.write("q")
}

func (c *pdf) Pop() {
	c.states = c.states[:len(c.states)-1]
	c.write("Q")
}

// paint runs draw with the current colour.
func (c *pdf) paint(draw func()) {
	colour := c.state().colour
	c.write("q %.4f %.4f %.4f rg %.4[1]f %.4f %.4f RG", float64(colour.R)/255, float64(colour.G)/255, float64(colour.B)/255)
	if colour.A < 255 {
		c.doc.SetAlpha(float64(colour.A)/255, "Normal")
	}
	draw()
	c.write("Q")
}

func (c *pdf) Stroke(path vg.Path) {
	if width := c.state().width; width > 0 {
		c.paint(func() { c.write("%.3f w %sS", width, outline(path)) })
	}
}

func (c *pdf) Fill(path vg.Path) { c.paint(func() { c.write("%sf", outline(path)) }) }

func outline(path vg.Path) string {
	var out strings.Builder
	point := func(p vg.Point, operator string) { fmt.Fprintf(&out, "%.3f %.3f %s ", p.X, p.Y, operator) }
	for i, part := range path {
		switch part.Type {
		case vg.MoveComp:
			point(part.Pos, "m")
		case vg.LineComp:
			point(part.Pos, "l")
		case vg.ArcComp:
			const sides = 24
			for k := range sides + 1 {
				sin, cos := math.Sincos(part.Start + part.Angle*float64(k)/sides)
				operator := "l"
				if i == 0 && k == 0 {
					operator = "m"
				}
				point(part.Pos.Add(vg.Point{X: vg.Length(cos), Y: vg.Length(sin)}.Scale(part.Radius)), operator)
			}
		case vg.CurveComp:
			point(part.Control[0], "")
			point(part.Control[len(part.Control)-1], "")
			point(part.Pos, "c")
		case vg.CloseComp:
			out.WriteString("h ")
		}
	}
	return out.String()
}

func (c *pdf) FillString(face font.Face, at vg.Point, text string) {
	if !c.fonts[face.Name()] {
		var source bytes.Buffer
		_, err := face.Face.WriteSourceTo(nil, &source)
		c.doc.SetError(err)
		c.doc.AddUTF8FontFromBytes(face.Name(), "", source.Bytes())
		c.fonts[face.Name()] = true
	}
	// fpdf takes 16-bit characters only.
	text = strings.Map(func(r rune) rune { return min(r, '\ufffd') }, text)
	c.paint(func() {
		c.doc.SetFont(face.Name(), "", face.Font.Size.Points())
		c.doc.Text(at.X.Points(), (c.height - at.Y).Points(), text)
	})
}

func (c *pdf) DrawImage(rect vg.Rectangle, picture image.Image) {
	// fpdf orders images by width alone, and at random among equals, so they go inline.
	bounds := picture.Bounds()
	var packed bytes.Buffer
	encoder := ascii85.NewEncoder(&packed)
	compressor := zlib.NewWriter(encoder)
	for y := bounds.Min.Y; y < bounds.Max.Y; y++ {
		row := make([]byte, 0, 3*bounds.Dx())
		for x := bounds.Min.X; x < bounds.Max.X; x++ {
			r, g, b, _ := picture.At(x, y).RGBA()
			row = append(row, byte(r>>8), byte(g>>8), byte(b>>8))
		}
		_, _ = compressor.Write(row) // Close reports any error
	}
	c.doc.SetError(errors.Join(compressor.Close(), encoder.Close()))
	c.write("q %.3f 0 0 %.3f %.3f %.3f cm\nBI /W %d /H %d /BPC 8 /CS /RGB /F [/A85 /Fl] ID\n%s~>\nEI Q",
		rect.Size().X, rect.Size().Y, rect.Min.X, rect.Min.Y, bounds.Dx(), bounds.Dy(), packed.Bytes())
}

func (c *pdf) WriteTo(w io.Writer) (int64, error) {
	var out bytes.Buffer
	if err := c.doc.Output(&out); err != nil {
		return 0, fmt.Errorf("printed: %w", err)
	}
	return out.WriteTo(w)
}
