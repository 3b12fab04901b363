package scene

import (
	"math"
	"slices"

	"github.com/carlemanlab/carlemanlab/kernelext/figure"
)

// Curve has NaN in Y at each gap, and finite values elsewhere. Markers is set wherever Dots is.
type Curve struct {
	figure.Curve
	Colour Colour
	// Band is the outline of the shaded band.
	Band [][2]float64
}

func (s *Scene) setAxes(p figure.Panel) {
	x, y := p.Extent()
	s.X = newAxis(x, p.LogX)
	s.Y = newAxis(y, p.LogY).padded()
	s.X.Whole = x.Max-x.Min >= 1
	loose := len(p.Marks) > 0 // a dot on the frame would be cut in half
	for _, c := range p.Curves {
		s.X.Whole = s.X.Whole && whole(c.X)
		loose = loose || c.Dots
	}
	if loose && p.XRange == (figure.Range{}) {
		s.X = s.X.padded()
	}
}

// gaps counts the points that cannot be drawn.
type gaps struct{ notFinite, notPositive int }

func (s *Scene) setCurves(curves []figure.Curve, points int) (notes []string) {
	var left gaps
	for k, c := range curves {
		out := s.newCurve(c, points, &left)
		out.Colour = s.curveColour(k, len(curves))
		s.Curves = append(s.Curves, out)
	}
	return slices.Concat(
		counted(left.notFinite, "point", "left out: %s with no finite value"),
		counted(left.notPositive, "point", "left out of the log axis: %s ≤ 0"),
	)
}

func (s *Scene) curveColour(k, curves int) Colour {
	const black, red = 0x000000, 0xff3b30
	switch {
	case s.Map != nil && k == 0 && s.Map.Colours == figure.Diverging:
		return black
	case s.Map != nil && k == 0 && s.Map.Colours == "magma":
		return lineColours[2]
	case s.Map != nil && k == 0:
		return red // no sequential map here holds it
	case s.Map != nil && k == 1 && s.Map.Colours != figure.Diverging:
		return lineColours[5] // the usual second colour is too near to red
	case curves > len(lineColours):
		return blend(palettes["viridis"], 0.9*float64(k)/float64(curves-1))
	}
	return lineColours[k%len(lineColours)]
}

// newCurve keeps about that many points of a curve, and the ends of each of its pieces.
func (s *Scene) newCurve(c figure.Curve, points int, left *gaps) Curve {
	out := Curve{Curve: figure.Curve{Name: c.Name, Dashed: c.Dashed, Dots: c.Dots}}
	shown := func(i int) bool { return i >= 0 && i < len(c.X) && s.X.shows(c.X[i]) && s.Y.shows(c.Y[i]) }
	every := (len(c.X) + points - 1) / points
	if c.Dots {
		every = 1
	}
	var upper [][2]float64
	for i, x := range c.X {
		if !shown(i) {
			left.count(x, c.Y[i])
			if shown(i - 1) {
				out.X = append(out.X, c.X[i-1])
				out.Y = append(out.Y, math.NaN())
			}
			continue
		}
		if i%every != 0 && shown(i-1) && shown(i+1) {
			continue
		}
		out.X = append(out.X, x)
		out.Y = append(out.Y, c.Y[i])
		if len(c.Low) > 0 && s.Y.shows(c.Low[i]) && s.Y.shows(c.High[i]) {
			out.Band = append(out.Band, [2]float64{x, c.Low[i]})
			upper = append(upper, [2]float64{x, c.High[i]})
		}
		// No line would reach a lone point.
		out.Markers = out.Markers || !shown(i-1) && !shown(i+1)
	}
	slices.Reverse(upper)
	out.Band = append(out.Band, upper...)
	out.Markers = out.Markers || c.Markers || c.Dots
	return out
}

func (g *gaps) count(x, y float64) {
	switch {
	case math.IsNaN(x) && math.IsNaN(y): // the pen was lifted on purpose
	case math.Abs(x) <= huge && math.Abs(y) <= huge:
		g.notPositive++
	default:
		g.notFinite++
	}
}
