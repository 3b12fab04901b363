package forward_test

import (
	"strings"
	"testing"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/internal/fixture"
	"github.com/carlemanlab/carlemanlab/carleman/phantom"
)

func TestPerCentForAFractionIsRemarkedOn(t *testing.T) {
	clean := fixture.Simulate(phantom.Test1, fixture.Small())
	for level, want := range map[float64]bool{0.05: false, 0.5: false, 2: true, 5: true} {
		noise := fixture.Must(carleman.EstimateNoise(fixture.Noisy(clean, level, 1)))
		if strings.Contains(noise.String(), "Uniform(0.05)") != want {
			t.Errorf("level %g: %v", level, noise)
		}
	}
}
