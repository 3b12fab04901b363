// Package printed draws figures with gonum/plot, as PDF, SVG or PNG.
package printed

import (
	"bytes"
	"fmt"
	"image/png"
	"path/filepath"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"

	"github.com/carlemanlab/carlemanlab/carleman/wholefile"
	"github.com/carlemanlab/carlemanlab/kernelext/figure"
	"github.com/carlemanlab/carlemanlab/kernelext/internal/scene"
)

// Common journal widths.
const (
	OneColumn  = 85 * vg.Millimeter
	TwoColumns = 174 * vg.Millimeter
)

// DefaultFontSize is that of titles and labels, in points. Ticks and legends are a tenth smaller.
const DefaultFontSize vg.Length = 8

// Sheet is a figure laid out for print.
type Sheet struct {
	// Plots holds the gonum plot of each panel. Restyle them as you like.
	Plots []*plot.Plot
	// Columns is the number of panels in a row. A sheet that is too narrow for them takes fewer.
	Columns int
	// Lettered puts (a), (b), (c) on the panels, except in a preview. New sets it if there are several.
	Lettered bool

	scenes   []scene.Scene
	fontSize vg.Length
	// screenWidth and screenHeight are the figure's Width and Height.
	screenWidth, screenHeight int
}

// New lays out a figure. Of a slider it takes the starting frame.
func New(f figure.Figure) (*Sheet, error) { return NewWithFontSize(f, DefaultFontSize) }

// NewWithFontSize is New with text of another size, in points.
func NewWithFontSize(f figure.Figure, size vg.Length) (*Sheet, error) {
	const mostCells = 401 // along a side of a map
	if err := f.Validate(); err != nil {
		return nil, err
	}
	if err := CheckFontSize(size); err != nil {
		return nil, err
	}
	frame := f.Frames[f.Start]
	s := &Sheet{
		Columns:      f.PanelsInARow(),
		Lettered:     len(frame.Panels) > 1,
		fontSize:     size,
		screenWidth:  f.Width,
		screenHeight: f.Height,
	}
	for _, panel := range frame.Panels {
		if len(f.Frames) > 1 {
			panel.Title = strings.TrimPrefix(fmt.Sprintf("%s, %s = %s", panel.Title, f.Slider, frame.Label), ", ")
		}
		own := scene.New(panel, mostCells)
		p, err := newPlot(own, size)
		if err != nil {
			return nil, fmt.Errorf("printed: panel %q: %w", panel.Title, err)
		}
		s.scenes = append(s.scenes, own)
		s.Plots = append(s.Plots, p)
	}
	return s, nil
}

// CheckFontSize reports a size that no sheet can have.
func CheckFontSize(size vg.Length) error {
	if !(size >= 4 && size <= 48) {
		return fmt.Errorf("printed: the font size is %.4g pt: give 4 to 48, and 8 to 10 for a journal", size)
	}
	return nil
}

// CheckWidth reports a width that no sheet can have.
func CheckWidth(width vg.Length) error {
	const rounding = 1e-9
	mm := float64(width / vg.Millimeter)
	if !(mm >= 35-rounding && mm <= 1000+rounding) {
		return fmt.Errorf("printed: the width is %.4g mm: give 35 to 1000, such as 85 for a journal's column", mm)
	}
	return nil
}

// Save writes the sheet at a width, in the format of the path's extension.
func (s *Sheet) Save(path string, width vg.Length) error {
	content, err := s.Encode(strings.TrimPrefix(strings.ToLower(filepath.Ext(path)), "."), width)
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return wholefile.Write(path, content)
}

// Encode returns the sheet as "pdf" or "svg", with its fonts embedded, or as "png". Heat
// maps, and the whole of a PNG, have 600 pixels an inch. The same sheet gives the same bytes.
func (s *Sheet) Encode(format string, width vg.Length) ([]byte, error) {
	if encoders[format] == nil {
		return nil, fmt.Errorf("printed: %q is not a picture format: use pdf, svg or png", format)
	}
	if err := CheckWidth(width); err != nil {
		return nil, err
	}
	return s.render(page{width: width}, encoders[format])
}

// Preview returns a small PNG for the screen: 1000 pixels wide for three panels, unless the figure is Sized.
func (s *Sheet) Preview() ([]byte, error) {
	const dpi = 132 // text of the default size is then about as large as a notebook's
	const pixel = vg.Inch / dpi
	on := page{width: vg.Length(s.previewWidth()) * pixel, rowHeight: vg.Length(s.screenHeight) * pixel, screen: true}
	return s.render(on, func(l *layout) ([]byte, error) {
		canvas := newBitmap(l.size(), dpi)
		l.draw(canvas)
		var out bytes.Buffer
		err := png.Encode(&out, toPalette(canvas.rgba()))
		return out.Bytes(), err
	})
}

// previewWidth is in pixels.
func (s *Sheet) previewWidth() int {
	const narrowest = 280
	switch {
	case s.screenWidth > 0:
		return max(s.screenWidth, narrowest)
	case s.Columns == 1 && len(s.scenes) > 0 && s.scenes[0].Map != nil && s.scenes[0].Map.Aspect > heightInARow:
		return 400
	case s.Columns == 1:
		return 560
	case s.Columns == 2:
		return 760
	}
	return max(1000, narrowest*s.Columns)
}

func (s *Sheet) render(on page, encode func(*layout) ([]byte, error)) (content []byte, err error) {
	if s.Columns < 1 || len(s.Plots) == 0 || len(s.Plots) != len(s.scenes) {
		return nil, fmt.Errorf("printed: %d plots in %d columns: make the sheet with New, and keep its plots",
			len(s.Plots), s.Columns)
	}
	// gonum/plot panics on some settings that a user can make through Plots.
	defer func() {
		cause := recover()
		if cause != nil {
			err = fmt.Errorf("printed: gonum/plot cannot draw the sheet (%v): check the changes made to its plots", cause)
		}
	}()
	l, err := s.layOut(on)
	if err != nil {
		return nil, err
	}
	return encode(l)
}
