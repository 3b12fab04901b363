package printed

import (
	"math"
	"strings"
	"sync"
	"unicode"

	"codeberg.org/go-fonts/dejavu/dejavuserif"
	xfont "golang.org/x/image/font"
	"golang.org/x/image/font/opentype"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"

	"github.com/carlemanlab/carlemanlab/kernelext/internal/scene"
)

// The measures of text, as fractions of the font size.
const (
	lineHeight = 1.15
	baseline   = 0.25 // above the bottom of a line, which puts digits in its middle
	scriptSize = 0.72
	raise      = 0.38
	lower      = 0.16
	overhang   = 0.06 // of an italic letter, which would touch what follows it
)

// serif has the shapes and widths of Times.
func serif(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Serif", Size: size}
}

// symbols supplies what Liberation lacks, such as ∇ and ∈.
var symbols = sync.OnceValue(func() *opentype.Font {
	parsed, _ := opentype.Parse(dejavuserif.TTF) // compiled in, and known to parse
	return parsed
})

// typesetter is a text.Handler that sets italics and scripts, as scene.Runs finds them.
type typesetter struct{ math bool }

// piece is text in one face, at a distance from the start of its line.
type piece struct {
	text string
	face font.Face
	at   vg.Point
}

func (typesetter) Cache() *font.Cache { return font.DefaultCache }

// Extents gives no descent, since gonum/plot would shift the tick labels by it.
func (typesetter) Extents(f font.Font) font.Extents {
	return font.Extents{Ascent: lineHeight * f.Size, Height: lineHeight * f.Size}
}

func (typesetter) Lines(label string) []string {
	return strings.Split(strings.TrimRight(label, "\n"), "\n")
}

func (t typesetter) Box(line string, f font.Font) (width, height, depth vg.Length) {
	_, width = t.set(line, f)
	return width, lineHeight * f.Size, 0
}

func (t typesetter) Draw(c vg.Canvas, label string, style text.Style, at vg.Point) {
	if style.Rotation != 0 {
		c.Push()
		defer c.Pop()
		c.Rotate(style.Rotation)
		sin, cos := math.Sincos(style.Rotation)
		at = vg.Point{X: at.X*vg.Length(cos) + at.Y*vg.Length(sin), Y: at.Y*vg.Length(cos) - at.X*vg.Length(sin)}
	}
	c.SetColor(style.Color)
	size := style.Font.Size
	lines := t.Lines(label)
	top := at.Y + vg.Length(1+style.YAlign)*vg.Length(len(lines))*lineHeight*size
	for i, line := range lines {
		pieces, width := t.set(line, style.Font)
		start := vg.Point{X: at.X + vg.Length(style.XAlign)*width, Y: top + (baseline-vg.Length(i+1)*lineHeight)*size}
		for _, p := range pieces {
			c.FillString(p.face, start.Add(p.at), p.text)
		}
	}
}

// set places the pieces of one line, and returns its width.
func (t typesetter) set(line string, base font.Font) (pieces []piece, width vg.Length) {
	for _, run := range scene.Runs(strings.Map(printable, line), t.math) {
		f, height := runFont(run, base)
		for _, p := range splitByFace(run.Text, font.DefaultCache.Lookup(f, f.Size)) {
			advance := p.face.Width(p.text)
			// SVG drops the spaces at the start of a piece, so they become a distance.
			p.text = strings.TrimLeft(p.text, " ")
			p.at = vg.Point{X: width + advance - p.face.Width(p.text), Y: height}
			pieces = append(pieces, p)
			width += advance
		}
		if run.Italic {
			width += overhang * f.Size
		}
	}
	return pieces, width
}

// printable replaces the control characters, which XML forbids.
func printable(r rune) rune {
	if unicode.IsControl(r) {
		return ' '
	}
	return r
}

// runFont returns the font of a run, and its height above the baseline.
func runFont(run scene.Run, base font.Font) (f font.Font, height vg.Length) {
	f = base
	if run.Italic {
		f.Style = xfont.StyleItalic
	}
	switch {
	case run.Shift > 0:
		return font.From(f, scriptSize*base.Size), raise * base.Size
	case run.Shift < 0:
		return font.From(f, scriptSize*base.Size), -lower * base.Size
	}
	return f, 0
}

// splitByFace gives the characters that a face lacks to the font of symbols.
func splitByFace(run string, face font.Face) (pieces []piece) {
	for _, r := range run {
		own := face
		if !hasGlyph(face.Face, r) && hasGlyph(symbols(), r) {
			own.Font = font.Font{Typeface: "DejaVu", Variant: "Serif", Size: face.Font.Size}
			own.Face = symbols()
		}
		if len(pieces) == 0 || pieces[len(pieces)-1].face != own {
			pieces = append(pieces, piece{face: own})
		}
		pieces[len(pieces)-1].text += string(r)
	}
	return pieces
}

func hasGlyph(f *opentype.Font, r rune) bool {
	index, err := f.GlyphIndex(nil, r)
	return err == nil && index != 0
}
