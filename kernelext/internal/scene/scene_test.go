package scene

import (
	"math"
	"slices"
	"testing"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/kernelext/figure"
)

func heat(f carleman.Func) Scene {
	return New(figure.Heat("", carleman.Sample("", f, carleman.Span("x", -1, 1, 41), carleman.Span("z", -1, 1, 41))), 101)
}

func TestASignedFieldIsWhiteAtZero(t *testing.T) {
	m := heat(func(x, _, _ float64) float64 { return 2*x + 0.5 }).Map
	if m.Colour(0) != 0xf7f7f7 || m.Scale.Min != -2.5 || m.Scale.Max != 2.5 {
		t.Errorf("the scale is %+v, and zero is %v", m.Scale, m.Colour(0))
	}
	if undershoot := heat(func(x, _, _ float64) float64 { return x + 0.8 }).Map; undershoot.Colours != "viridis" {
		t.Errorf("a small undershoot gives the map %s", undershoot.Colours)
	}
}

func TestEdgeSpikesDoNotSetTheScale(t *testing.T) {
	spiked := func(at float64) Scene {
		return heat(func(x, _, z float64) float64 {
			if math.Hypot(x-at, z) < 0.01 {
				return 40
			}
			return 1 - z*z
		})
	}
	if s := spiked(1); s.Map.Scale.Max != 1 || !s.Map.Above || s.Note != "off the scale: values from 0 to 40" {
		t.Errorf("a spike on the edge gives %+v and %q", s.Map.Scale, s.Note)
	}
	if s := spiked(0); s.Map.Scale.Max != 40 || s.Note != "" {
		t.Errorf("a peak inside gives %+v and %q", s.Map.Scale, s.Note)
	}
}

func TestNotesSayWhatWasLeftOut(t *testing.T) {
	nan := math.NaN()
	curve := figure.Line("", []float64{1, 2, 3, nan, 5, 6}, []float64{1, 0, -1, nan, nan, 2})
	const want = "left out: 1 point with no finite value; left out of the log axis: 2 points ≤ 0"
	if got := New(figure.SemiLog("", "", "", curve), 101).Note; got != want {
		t.Errorf("got %q", got)
	}
}

func TestAnAxisHasOneFormat(t *testing.T) {
	for _, c := range []struct {
		axis Axis
		want []string
	}{
		{Axis{Min: 1e-8, Max: 100, Log: true}, []string{"10⁻⁸", "10⁻⁶", "10⁻⁴", "10⁻²", "10⁰", "10²"}},
		{Axis{Min: -0.002, Max: 0.005}, []string{"−2×10⁻³", "0", "2×10⁻³", "4×10⁻³"}},
		{Axis{Min: 0, Max: 0.02}, []string{"0", "0.005", "0.01", "0.015", "0.02"}},
	} {
		var got []string
		for _, tick := range c.axis.Ticks() {
			got = append(got, c.axis.Format(tick))
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

func TestMathematicsIsSetOnlyOnRequest(t *testing.T) {
	const label = "$N_t$ = 10⁻³"
	want := []Run{{Text: "N", Italic: true}, {Text: "t", Italic: true, Shift: -1}, {Text: " = 10"}, {Text: "−3", Shift: 1}}
	if got := Runs(label, true); !slices.Equal(got, want) || Plain(label, true) != "Nₜ = 10⁻³" {
		t.Errorf("got %+v and %q", got, Plain(label, true))
	}
	if got := Runs("$a_b$", false); len(got) != 1 || got[0].Text != "$a_b$" {
		t.Errorf("plain text became %+v", got)
	}
}
