package control

import (
	"slices"
	"strings"
	"testing"
)

func TestSlidersHaveRoundValuesAndStartWhereAsked(t *testing.T) {
	for c, want := range map[*Control][]string{
		Slider("a", -0.3, 0.3, 0.125): {"-0.3", "-0.29", "0", "0.125", "0.3"},
		LogSlider("b", 1, 4000, 123):  {"1", "1.1", "123", "4000"},
		IntSlider("c", 4, 16, 12):     {"4", "5", "15", "16"},
	} {
		state := c.State()
		for _, label := range want {
			if !slices.Contains(state.Labels, label) {
				t.Errorf("no %s among %v", label, state.Labels)
			}
		}
		c.Move(1e6)
		if c.Text() != want[len(want)-1] || !slices.Contains([]string{"0.125", "123", "12"}, state.Labels[state.Position]) {
			t.Errorf("%v started at %s", c, state.Labels[state.Position])
		}
	}
}

func TestBadControlsAreExplained(t *testing.T) {
	for phrase, c := range map[string]*Control{
		"positive ends": LogSlider("a", 0, 1, 1), "start between": Slider("a", 0, 1, 2), "no options": Menu("a"), "nil": nil,
	} {
		if err := c.Validate(); err == nil || !strings.Contains(err.Error(), phrase) {
			t.Errorf("got %v, want %q", err, phrase)
		}
	}
}
