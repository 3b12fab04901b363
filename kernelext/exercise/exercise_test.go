package exercise

import (
	"math"
	"strings"
	"testing"
)

// That the worked solutions pass is tested by carleman run --solutions.
func TestEveryCheckRefusesAMistakeAndABlank(t *testing.T) {
	if testing.Short() {
		t.Skip("some checks run a reconstruction")
	}
	for name, q := range questions {
		for _, answer := range []any{q.mistake(), Blank, "", nil} {
			got := q.verdict(answer)
			if !strings.HasPrefix(got, wrong) || strings.Contains(got, "could not be used") {
				t.Errorf("%s, given %v: %s", name, answer, got)
			}
		}
	}
}

func TestVerdicts(t *testing.T) {
	four := number(exactly(4), 0.1, "Count again.")
	pick := choice("b", map[string]string{"a": "It rises."})
	root := function(math.Sqrt, []float64{1, 9}, 1e-6, "Try 9.")
	for _, c := range [][2]string{
		{four.verdict(4), right}, {four.verdict(4.3), right}, {four.verdict(3), wrong + " 3 is too low. Count again."},
		{pick.verdict("(B)"), right}, {pick.verdict("a"), wrong + " It rises."},
		{root.verdict(math.Sqrt), right}, {root.verdict(math.Abs), wrong + " At 9, 9 is too high. Try 9."},
		{root.verdict(func(float64) float64 { panic("oops") }), wrong + " Your answer could not be used: oops."},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}
