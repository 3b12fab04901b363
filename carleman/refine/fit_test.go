package refine_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/internal/fixture"
	"github.com/carlemanlab/carlemanlab/carleman/refine"
)

func TestFitsOfBothStagesFollowTheData(t *testing.T) {
	// The background tests that the refined fit restores the growth that it takes out.
	c := func(x, _, z float64) float64 { return 0.5 + math.Exp(-6*(x*x+z*z)) }
	clean := fixture.Simulate(c, fixture.Small())
	noisy := fixture.Noisy(clean, 0.01, 1)
	first := fixture.Must(carleman.Reconstruct(t.Context(), noisy, carleman.Options{}))
	second := fixture.Must(refine.Run(t.Context(), noisy, first, refine.Options{Nodes: 21}))
	rough := fixture.Must(first.Fit(t.Context(), noisy))
	sharp := fixture.Must(second.Fit(first.Noise))
	for _, fit := range append(rough[:], sharp[:]...) {
		misfit := floats.Distance(fit.Measured.Values, fit.Simulated.Values, 2)
		signal := floats.Norm(fit.Measured.Values, 2)
		if !(misfit > 0 && misfit < 0.1*signal) {
			t.Errorf("the misfit is %g, and the signal %g", misfit, signal)
		}
	}

	// Over 70 bins, the noise that was added matches the stated noise to about a tenth.
	exact := fixture.Must(first.Fit(t.Context(), clean))[carleman.Upper]
	added := floats.Distance(rough[carleman.Upper].Measured.Values, exact.Measured.Values, 2)
	ratio := added / floats.Norm(exact.Noise.Values, 2)
	if !(math.Abs(ratio-1) < 0.3) {
		t.Errorf("the noise of the bins is %g times what is stated", ratio)
	}
}
