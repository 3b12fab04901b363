package publish

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"

	"github.com/carlemanlab/carlemanlab/kernelext/figure"
	"github.com/carlemanlab/carlemanlab/kernelext/printed"
)

// Style fits the figures to a journal. Whatever is left zero takes its default.
type Style struct {
	// Width is in millimetres. By default a single panel takes 85, one journal column, and more take 174.
	Width float64 `json:"width_mm,omitempty"`
	// FontSize is in points, and 8 by default.
	FontSize float64 `json:"font_size_pt,omitempty"`
	// ColourMap is one of figure.ColourMaps. It colours the heat maps that name none of their own.
	ColourMap string `json:"colour_map,omitempty"`
}

// Validate reports a style that no figure can have.
func (s Style) Validate() error {
	if s.ColourMap != "" && !slices.Contains(figure.ColourMaps(), s.ColourMap) {
		choices := strings.Join(figure.ColourMaps(), ", ")
		return fmt.Errorf("publish: there is no colour map %q: choose from %s", s.ColourMap, choices)
	}
	return cmp.Or(printed.CheckWidth(s.width(1)), printed.CheckFontSize(s.fontSize()))
}

func (s Style) fontSize() vg.Length { return cmp.Or(vg.Length(s.FontSize), printed.DefaultFontSize) }

func (s Style) width(panels int) vg.Length {
	switch {
	case s.Width != 0:
		return vg.Length(s.Width) * vg.Millimeter
	case panels == 1:
		return printed.OneColumn
	}
	return printed.TwoColumns
}

// sheet lays out a valid figure, which it leaves as it is.
func (s Style) sheet(f figure.Figure) (*printed.Sheet, error) {
	panels := slices.Clone(shownPanels(f))
	for i, p := range panels {
		if p.Map != nil {
			coloured := *p.Map
			coloured.Colours = cmp.Or(coloured.Colours, s.ColourMap)
			panels[i].Map = &coloured
		}
	}
	f.Frames = slices.Clone(f.Frames)
	f.Frames[f.Start].Panels = panels
	return printed.NewWithFontSize(f, s.fontSize())
}

func shownPanels(f figure.Figure) []figure.Panel { return f.Frames[f.Start].Panels }
