package figure

import (
	"math"
	"strings"
	"testing"

	"github.com/carlemanlab/carlemanlab/carleman"
)

func TestUsersTextStaysText(t *testing.T) {
	table := NewTable("a_b", "=cmd()").Add(`<b>$x$ & 5% \input{f}`, -1.23456)
	for got, want := range map[string]string{
		table.HTML():        `&lt;b&gt;<span>$</span>x<span>$</span> &amp; 5%`,
		table.LaTeX():       `\textless{}b\textgreater{}\$x\$ \& 5\% \textbackslash{}input\{f\} & -1.23 \\`,
		string(table.CSV()): "a_b,'=cmd()\n<b>$x$ & 5% \\input{f},-1.23\n",
	} {
		if !strings.Contains(got, want) {
			t.Errorf("%s\nlacks %s", got, want)
		}
	}
}

func TestSliderKeepsItsScales(t *testing.T) {
	f := Slices("y", carleman.Sample("c", func(x, y, z float64) float64 { return -y * x }, carleman.Span("x", 0, 1, 2), carleman.Span("y", -1, 3, 5), carleman.Span("z", 0, 1, 2)))
	for _, frame := range f.Frames {
		if got := frame.Panels[0].Map.Scale; got != (Range{-3, 1}) {
			t.Errorf("frame %s has the scale %v", frame.Label, got)
		}
	}
	if len(f.Frames) != 5 || f.Start != 4 {
		t.Errorf("%d frames, starting at %d", len(f.Frames), f.Start)
	}
}

func TestMistakesAreExplained(t *testing.T) {
	for phrase, f := range map[string]Figure{
		"no frame":        {},
		"as many of each": Row(Lines("", "", "", Line("", []float64{1}, []float64{1, 2}))),
		"has 0 axes":      Row(Heat("", carleman.Constant(1))),
		"nil":             Row(Section("x", 0, nil)),
		"one for each":    Row(Panel{Map: &Map{X: []float64{1, 2}, Y: []float64{1}}}),
	} {
		if err := f.Validate(); err == nil || !strings.Contains(err.Error(), phrase) {
			t.Errorf("got %v, want %q", err, phrase)
		}
	}
}

func TestTheOutlineIsAtHalfHeight(t *testing.T) {
	cone := func(x, _, z float64) float64 { return 1 - math.Min(1, math.Hypot(x, z)) }
	found := carleman.Sample("c", func(x, y, z float64) float64 { return 1.1 * cone(x, y, z) },
		carleman.Span("x", -1, 1, 41), carleman.Span("z", -1, 1, 31))
	panels := Versus(found, cone).Frames[0].Panels
	outline := panels[1].Curves[0]
	last := len(outline.X) - 1
	if last < 40 || outline.X[0] != outline.X[last] || outline.Y[0] != outline.Y[last] {
		t.Fatalf("the outline is not one closed loop: %v", outline)
	}
	for i, x := range outline.X {
		if radius := math.Hypot(x, outline.Y[i]); !(math.Abs(radius-0.5) < 0.002) {
			t.Errorf("a point of the outline is at the radius %g", radius)
		}
	}
	if panels[2].Title != "error (relative L²: 0.100)" || panels[0].Map.Scale != panels[1].Map.Scale {
		t.Errorf("got %q, and the scales %v and %v", panels[2].Title, panels[0].Map.Scale, panels[1].Map.Scale)
	}
}
