package main

import (
	"bytes"
	"encoding/gob"
	"image/png"
	"math"
	"regexp"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/kernelext/figure"
	"github.com/carlemanlab/carlemanlab/kernelext/printed"
)

// coloured returns the width and height of what is neither white, grey nor black, left of the colour bar.
func coloured(t *testing.T, picture []byte) (width, height int) {
	t.Helper()
	image, err := png.Decode(bytes.NewReader(picture))
	if err != nil {
		t.Fatal(err)
	}
	rows := map[int]bool{}
	for x := range image.Bounds().Dx() {
		found := false
		for y := range image.Bounds().Dy() {
			if r, g, b, _ := image.At(x, y).RGBA(); max(r, g, b)-min(r, g, b) > 0x2000 {
				found, rows[y] = true, true
			}
		}
		if found {
			width++
		} else if width > 0 {
			break
		}
	}
	return width, len(rows)
}

func draw(t *testing.T, panel figure.Panel) (picture []byte, fragment string) {
	t.Helper()
	var in, out bytes.Buffer
	var parts [2][]byte
	if err := gob.NewEncoder(&in).Encode(figure.Row(panel)); err != nil {
		t.Fatal(err)
	}
	if err := render(&in, &out); err != nil {
		t.Fatal(err)
	}
	if err := gob.NewDecoder(&out).Decode(&parts); err != nil {
		t.Fatal(err)
	}
	return parts[0], string(parts[1])
}

func TestAwkwardValuesGivePictures(t *testing.T) {
	nan, inf := math.NaN(), math.Inf(1)
	for _, c := range []struct {
		values  []float64
		visible bool
	}{
		{[]float64{1, nan, inf, 3}, true}, {[]float64{2, -inf, 0, 5}, true}, {[]float64{7, 7, 7, 7}, true}, {[]float64{1, 1 + 1e-15, 1, 1}, true},
		{[]float64{1e308, -1e308, 1, 2}, true}, {[]float64{5e-324, 1e-320, 0, 0}, false}, {[]float64{0, 0, 0, 0}, false}, {[]float64{nan, nan, nan, nan}, false},
	} {
		const title = "λ 😀 </script><script>alert(1)</script>"
		line := figure.Line(title, nil, c.values)
		for _, panel := range []figure.Panel{figure.Matrix(title, mat.NewDense(2, 2, c.values)), figure.Lines(title, "", "", line), figure.LogLog(title, "", "y", line)} {
			if len(panel.Curves) > 0 {
				panel.Curves[0].Name = ""
			}
			picture, fragment := draw(t, panel)
			if width, _ := coloured(t, picture); c.visible && width == 0 {
				t.Errorf("%v: the picture is blank", c.values)
			}
			if strings.Count(fragment, "</script>") != 1 || regexp.MustCompile(`\bNaN[,\]}]`).MatchString(fragment) {
				t.Errorf("%v: the title or a NaN gets into the script", c.values)
			}
			sheet, _ := printed.New(figure.Row(panel))
			for _, format := range []string{"pdf", "svg"} {
				if content, err := sheet.Encode(format, printed.OneColumn); err != nil || bytes.Contains(content, []byte("<script>")) {
					t.Errorf("%v as %s: %v", c.values, format, err)
				}
			}
		}
	}
}

func TestHeatMapsHaveEqualAspect(t *testing.T) {
	picture, fragment := draw(t, figure.Heat("", carleman.Sample("", func(x, _, z float64) float64 { return x + z }, carleman.Span("x", 10, 14, 81), carleman.Span("z", 0, 2, 41))))
	if width, height := coloured(t, picture); math.Abs(float64(width)/float64(height)-2) > 0.08 {
		t.Errorf("a 2:1 box is drawn as %d × %d", width, height)
	}
	if !strings.Contains(fragment, `"min":9.975,"max":14.025`) || !strings.Contains(fragment, `"aspect":0.506`) {
		t.Error("the live chart lacks the true coordinates, or their aspect")
	}
}
