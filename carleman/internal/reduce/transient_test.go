package reduce

import (
	"math"
	"testing"

	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

func TestTransientMatchesClosedForms(t *testing.T) {
	const h = 3
	flux := measure.Condition{Kind: measure.Flux}
	for name, c := range map[string]struct {
		conditions [2]measure.Condition
		t, want    float64 // of φ on the upper face
	}{
		"a half-space": {[2]measure.Condition{{}, flux}, 0.3, 2 * math.Sqrt(0.3/math.Pi)},
		"a convective half-space": {
			[2]measure.Condition{{}, {Kind: measure.Convective, H: h}},
			0.3, (1 - math.Exp(h*h*0.3)*math.Erfc(h*math.Sqrt(0.3))) / h,
		},
		"insulated behind, late": {[2]measure.Condition{{Kind: measure.Insulated}, flux}, 10, 10.0/2 + 2.0/3},
		"held behind, late":      {[2]measure.Condition{{Kind: measure.Held}, flux}, 50, 2},
	} {
		sp := &Space{
			Geometry: measure.Geometry{Conditions: c.conditions},
			Units:    measure.Units{Length: 1},
			jumps:    [2]float64{0, 1},
		}
		phi, slope := sp.Transient(measure.F, 1, c.t), sp.Transient(measure.G, 1, c.t)
		if math.Abs(phi-c.want) > 1e-8 || math.Abs(slope+c.conditions[1].H*phi-1) > 1e-8 {
			t.Errorf("%s: φ is %g with a slope of %g, want %g", name, phi, slope, c.want)
		}
	}
}
