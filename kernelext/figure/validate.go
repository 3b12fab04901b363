package figure

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/carlemanlab/carlemanlab/carleman"
)

// Validate reports a figure that cannot be drawn.
func (f Figure) Validate() error {
	if f.Start < 0 || f.Start >= len(f.Frames) {
		return fmt.Errorf("figure: there is no frame %d among %d: make the figure with Row, Compare or Slider", f.Start, len(f.Frames))
	}
	const fewestPixels, mostPixels = 150, 8000
	for _, size := range []int{f.Width, f.Height} {
		if size != 0 && (size < fewestPixels || size > mostPixels) || f.Columns < 0 {
			return fmt.Errorf("figure: %d × %d pixels in %d columns: give sizes from %d to %d, or 0 to follow the cell",
				f.Width, f.Height, f.Columns, fewestPixels, mostPixels)
		}
	}
	for _, frame := range f.Frames {
		if len(frame.Panels) == 0 || len(frame.Panels) != len(f.Frames[0].Panels) {
			return errors.New("figure: a frame is empty or differs from the first: give every frame the same number of panels, at least one")
		}
		for _, p := range frame.Panels {
			if err := p.validate(); err != nil {
				return fmt.Errorf("figure: panel %q: %w", p.Title, err)
			}
		}
	}
	return nil
}

func (p Panel) validate() error {
	if p.Problem != "" {
		return errors.New(p.Problem)
	}
	for _, c := range p.Curves {
		if len(c.X) != len(c.Y) || len(c.Low) != len(c.High) || len(c.Low) > 0 && len(c.Low) != len(c.X) {
			return fmt.Errorf("curve %q has %d x, %d y and %d and %d bounds: give as many of each", c.Name, len(c.X), len(c.Y), len(c.Low), len(c.High))
		}
	}
	if p.Map == nil {
		return nil
	}
	if p.LogX || p.LogY {
		return errors.New("a heat map takes no log axes: give it the logarithms as its X or Y")
	}
	if p.Map.Colours != "" && !slices.Contains(ColourMaps(), p.Map.Colours) {
		return fmt.Errorf("there is no colour map %q: choose from %s", p.Map.Colours, strings.Join(ColourMaps(), ", "))
	}
	field := carleman.Field{Axes: []carleman.Axis{{Name: "x", Nodes: p.Map.X}, {Name: "y", Nodes: p.Map.Y}}, Values: p.Map.Values}
	return field.Validate()
}
