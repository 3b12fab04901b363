package printed

import (
	"bytes"
	"encoding/xml"
	"image/png"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/kernelext/figure"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func heat(title string) figure.Panel {
	slope := func(x, _, z float64) float64 { return 2 + x + z }
	return figure.Heat(title, carleman.Sample("c", slope, carleman.Span("x", -1, 1, 9), carleman.Span("z", -1, 1, 9)))
}

func curve() figure.Panel {
	return figure.SemiLog("steps", "k", "change", figure.Line("Picard", nil, []float64{1, 1e-3, 1e-9}))
}

func TestEverySymbolHasAGlyph(t *testing.T) {
	const symbols = "∂∇−×≤≥≈′″λεφψχΔΩ√‖∞∈∫±→10⁻³"
	pieces, _ := typesetter{math: true}.set(symbols+"$"+symbols+"$", serif(8))
	for _, p := range pieces {
		for _, r := range p.text {
			if !hasGlyph(p.face.Face, r) {
				t.Errorf("%s lacks %c", p.face.Name(), r)
			}
		}
	}
}

func TestAxesLineUpAndTitlesStayInTheirCells(t *testing.T) {
	long := heat(strings.Repeat("a long title ", 8) + strings.Repeat("w", 60))
	l := must(must(New(figure.Row(long, heat("c"), curve()))).layOut(page{width: TwoColumns}))
	first := l.rows[0][0]
	for i, p := range l.rows[0] {
		if math.Abs(float64(p.axes.Min.Y-first.axes.Min.Y))+math.Abs(float64(p.axes.Max.Y-first.axes.Max.Y)) > 1e-9 {
			t.Errorf("the axes of panel %d are %v, and of the first %v", i, p.axes, first.axes)
		}
		middle, half := (p.axes.Min.X+p.axes.Max.X)/2, p.title.width()/2
		if middle-half < p.cell.Min.X+p.letter.width() || middle+half > p.cell.Max.X {
			t.Errorf("the title %q leaves its cell, or covers its letter", p.title.text)
		}
	}
	if first.bar != nil || l.rows[0][1].bar == nil {
		t.Error("two maps on one scale do not share a colour bar")
	}
}

func TestANarrowGridIsTransposed(t *testing.T) {
	sheet := must(New(figure.Row(slices.Repeat([]figure.Panel{heat("c")}, 6)...)))
	var letters string
	for _, p := range slices.Concat(must(sheet.layOut(page{width: OneColumn})).rows...) {
		letters += p.letter.text
	}
	if letters != "(a)(d)(b)(e)(c)(f)" {
		t.Errorf("got %s", letters)
	}
}

func TestSizesInPixels(t *testing.T) {
	one := must(New(figure.Row(curve())))
	three := must(New(figure.Row(heat("a"), heat("b"), curve())))
	for want, picture := range map[int][]byte{
		560:  must(one.Preview()),
		1000: must(three.Preview()),
		1200: must(one.Encode("png", 2*vg.Inch)),
	} {
		got := must(png.Decode(bytes.NewReader(picture))).Bounds().Dx()
		if got != want {
			t.Errorf("a picture is %d pixels wide, want %d", got, want)
		}
	}
}

func TestRestylingShowsAndTextStaysText(t *testing.T) {
	sheet := must(New(figure.Row(heat("old"))))
	sheet.Plots[0].Title.Text = "<b>\x01$x$</b>"
	sheet.Plots[0].X.Min = 0
	svg := must(sheet.Encode("svg", OneColumn))
	if !bytes.Contains(svg, []byte("&lt;b&gt; $x$&lt;/b&gt;")) {
		t.Error("the new title is not in the SVG as text")
	}
	err := xml.Unmarshal(svg, &struct{}{})
	if err != nil {
		t.Errorf("the SVG is not well formed: %v", err)
	}
}

func TestTextThatLeavesNoRoomIsExplained(t *testing.T) {
	_, err := must(NewWithFontSize(figure.Row(heat("c")), 48)).Encode("pdf", 40*vg.Millimeter)
	if err == nil || !strings.Contains(err.Error(), "smaller font") {
		t.Errorf("got %v", err)
	}
}
