package phantom_test

import (
	"math"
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

func TestKindsTellWhetherThereIsAJump(t *testing.T) {
	seen := map[phantom.Kind]bool{}
	for seed := range uint64(30) {
		c, jump := phantom.Random(seed), 0.0
		for z := -1.0; z < 1; z += 0.1 {
			for x := -1.0; x < 1; x += 1e-3 {
				jump = max(jump, math.Abs(c(x+1e-3, 0, z)-c(x, 0, z)))
			}
		}
		kind := phantom.KindOf(seed)
		seen[kind] = true
		if (jump < 0.2) != (kind == phantom.Smooth) {
			t.Errorf("seed %d is %s, and jumps by %.2f", seed, kind, jump)
		}
	}
	if len(seen) != 3 {
		t.Errorf("the kinds are %v", seen)
	}
}

func TestRandomSolidsAreInsideTheBoxAndVaryAlongY(t *testing.T) {
	axes := []field.Axis{field.Span("x", -1, 1, 21), field.Span("y", -1, 1, 21), field.Span("z", -1, 1, 21)}
	for seed := range uint64(30) {
		c := phantom.RandomSolid(seed)
		sampled, mirrored := field.Sample("c", c, axes...), true
		for node, value := range sampled.Values {
			x, y, z := sampled.Position(node)
			if value != 0 && max(math.Abs(x), math.Abs(y), math.Abs(z)) > 0.95 {
				t.Fatalf("seed %d reaches (%g, %g, %g)", seed, x, y, z)
			}
			mirrored = mirrored && value == c(x, -y, z)
		}
		if mirrored && phantom.KindOf(seed) != phantom.Sharp { // whose edge may move without passing a node
			t.Errorf("seed %d is blank, or centred in y", seed)
		}
	}
}
