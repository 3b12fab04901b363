package figure

import (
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
