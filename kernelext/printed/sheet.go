// Package printed draws figures with gonum/plot, as PDF, SVG or PNG.
package printed

import (
	"bytes"
	"fmt"
	"image"
	"image/png"
	"io"
	"path/filepath"
	"strings"

	"github.com/google/renameio/v2/maybe"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/carlemanlab/carlemanlab/kernelext/figure"
	"github.com/carlemanlab/carlemanlab/kernelext/internal/scene"
)

// Common journal widths.
const (
	OneColumn  = 85 * vg.Millimeter
	TwoColumns = 174 * vg.Millimeter
)

// Sheet is a figure laid out for print.
type Sheet struct {
	// Plots holds the gonum plot of each panel. Restyle them as you like.
	Plots []*plot.Plot
	// Columns is the number of panels in a row, three at most unless changed.
	Columns int

	scenes []scene.Scene
}

// New lays out a figure. Of a slider it takes the starting frame.
func New(f figure.Figure) (*Sheet, error) {
	if err := f.Validate(); err != nil {
		return nil, err
	}
	frame := f.Frames[f.Start]
	s := &Sheet{Columns: min(3, len(frame.Panels))}
	if len(frame.Panels) == 4 {
		s.Columns = 2
	}
	for _, panel := range frame.Panels {
		if len(f.Frames) > 1 {
			panel.Title = strings.TrimPrefix(fmt.Sprintf("%s, %s = %s", panel.Title, f.Slider, frame.Label), ", ")
		}
		own := scene.New(panel, 401)
		p, err := newPlot(own)
		if err != nil {
			return nil, fmt.Errorf("printed: panel %q: %w", panel.Title, err)
		}
		s.scenes, s.Plots = append(s.scenes, own), append(s.Plots, p)
	}
	return s, nil
}

// Save writes the sheet at a width, in the format of the path's extension.
func (s *Sheet) Save(path string, width vg.Length) error {
	content, err := s.Encode(strings.TrimPrefix(strings.ToLower(filepath.Ext(path)), "."), width)
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return maybe.WriteFile(path, content, 0o644)
}

// Encode returns the sheet as "pdf" or "svg", with its fonts embedded, or as
// "png" at 300 dots an inch. The same sheet gives the same bytes.
func (s *Sheet) Encode(format string, width vg.Length) ([]byte, error) {
	height, err := s.height(width)
	if err != nil {
		return nil, err
	}
	var canvas interface {
		vg.CanvasSizer
		io.WriterTo
	}
	switch format {
	case "pdf":
		canvas = newPDF(width, height)
	case "svg":
		canvas = vgsvg.NewWith(vgsvg.UseWH(width, height), vgsvg.EmbedFonts(true))
	case "png":
		canvas = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(300))}
	default:
		return nil, fmt.Errorf("printed: %q is not a picture format: use pdf, svg or png", format)
	}
	if err := s.draw(draw.New(canvas)); err != nil {
		return nil, err
	}
	var out bytes.Buffer
	_, err = canvas.WriteTo(&out)
	return out.Bytes(), err
}

// Preview returns a small PNG for the screen, 300 pixels a panel.
func (s *Sheet) Preview() ([]byte, error) {
	const dpi = 120
	width := vg.Length(s.Columns) * 300 * vg.Inch / dpi
	height, err := s.height(width)
	if err != nil {
		return nil, err
	}
	canvas := vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(dpi))
	if err := s.draw(draw.New(canvas)); err != nil {
		return nil, err
	}
	var out bytes.Buffer
	err = png.Encode(&out, toPalette(canvas.Image().(*image.RGBA)))
	return out.Bytes(), err
}

func (s *Sheet) rows() int { return (len(s.Plots) + s.Columns - 1) / s.Columns }

func (s *Sheet) height(width vg.Length) (vg.Length, error) {
	if s.Columns < 1 || len(s.Plots) == 0 || len(s.Plots) != len(s.scenes) {
		return 0, fmt.Errorf("printed: %d plots in %d columns: make the sheet with New, and keep its plots", len(s.Plots), s.Columns)
	}
	if panel := width / vg.Length(s.Columns); !(panel >= 35*vg.Millimeter && width <= 100*vg.Centimeter) {
		return 0, fmt.Errorf("printed: a width of %.0f mm does not suit %d columns: allow each 35 mm, and at most a metre in all", width/vg.Millimeter, s.Columns)
	}
	return 0.86 * width / vg.Length(s.Columns) * vg.Length(s.rows()), nil
}

func (s *Sheet) draw(c draw.Canvas) (err error) {
	// gonum/plot panics on some settings that a user can make through Plots.
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("printed: gonum/plot cannot draw the sheet (%v): check the changes made to its plots", cause)
		}
	}()
	tiles := draw.Tiles{Rows: s.rows(), Cols: s.Columns, PadX: 6, PadY: 6, PadLeft: 2, PadRight: 4, PadTop: 3, PadBottom: 2}
	for i, p := range s.Plots {
		tile := tiles.At(c, i%s.Columns, i/s.Columns)
		if m := s.scenes[i].Map; m != nil {
			drawWithColourBar(p, m, tile)
		} else {
			drawWithLegend(p, s.scenes[i].Legend(), tile)
		}
	}
	return nil
}
