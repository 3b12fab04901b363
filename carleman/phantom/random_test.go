package phantom_test

import (
	"slices"
	"testing"

	"github.com/carlemanlab/carlemanlab/carleman/field"
	"github.com/carlemanlab/carlemanlab/carleman/phantom"
)

func TestRandomIsSeededVariedAndInsideTheBox(t *testing.T) {
	axes := []field.Axis{field.Span("x", -1, 1, 41), field.Span("z", -1, 1, 41)}
	seen := map[string]bool{}
	for seed := range uint64(50) {
		c := phantom.Random(seed)
		values := field.Sample("c", c, axes...).Values
		if !slices.Equal(values, field.Sample("c", phantom.Random(seed), axes...).Values) {
			t.Errorf("seed %d gives two phantoms", seed)
		}
		for _, s := range axes[0].Nodes {
			if c(s, 0, -0.95) != 0 || c(s, 0, 0.95) != 0 || c(-0.95, 0, s) != 0 || c(0.95, 0, s) != 0 {
				t.Errorf("seed %d reaches the edge", seed)
			}
		}
		levels := slices.Compact(slices.Sorted(slices.Values(values)))
		switch {
		case len(levels) == 1:
			t.Errorf("seed %d is blank", seed)
		case len(levels) == 2:
			seen["sharp"] = true
		case len(levels) <= 8:
			seen["several levels"] = true
		default:
			seen["smooth"] = true
		}
		if levels[0] < 0 && slices.Max(levels) > 0 {
			seen["both signs"] = true
		}
	}
	if len(seen) != 4 {
		t.Errorf("saw only %v", seen)
	}
}
