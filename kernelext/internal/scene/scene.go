// Package scene turns a panel into something that any renderer can draw: it
// settles the axes and colours, and takes out the values that cannot be shown.
package scene

import (
	"fmt"
	"slices"
	"strings"

	"github.com/carlemanlab/carlemanlab/kernelext/figure"
)

// huge bounds what is drawn, so that differences do not overflow.
const huge = 1e300

// Scene is a drawable panel.
type Scene struct {
	Title string
	// Note says in a few words what was left out and why, if anything was.
	Note   string
	X, Y   Axis
	Curves []Curve
	Map    *Map
	Marks  []figure.Mark // those that lie within the axes
	// Math is Panel.Math: pass it to Runs or Plain with the title, the labels, the names and the marks.
	Math bool
}

// New prepares a valid panel with at most that many cells along each side of
// a map, and about five times as many points on a curve.
func New(p figure.Panel, cells int) Scene {
	s := Scene{Title: p.Title, Math: p.Math}
	var notes []string
	if p.Map != nil {
		notes = s.setMap(p.Map, cells)
	} else {
		s.setAxes(p)
	}
	notes = append(notes, s.setCurves(p.Curves, 5*cells)...)
	for _, mark := range p.Marks {
		if s.X.holds(mark.X) && s.Y.holds(mark.Y) {
			s.Marks = append(s.Marks, mark)
		} else {
			notes = append(notes, "a mark lies outside the axes")
		}
	}
	s.X.Label = p.XLabel
	s.Y.Label = p.YLabel
	s.Note = strings.Join(slices.Compact(notes), "; ")
	return s
}

// Legend returns the curves that have names.
func (s Scene) Legend() []Curve {
	return slices.DeleteFunc(slices.Clone(s.Curves), func(c Curve) bool { return c.Name == "" })
}

// counted returns a note on n things, or none if n is 0. The text holds %s for the number and the noun.
func counted(n int, noun, text string) []string {
	switch n {
	case 0:
		return nil
	case 1:
		return []string{fmt.Sprintf(text, "1 "+noun)}
	}
	return []string{fmt.Sprintf(text, fmt.Sprint(n, " ", noun, "s"))}
}
