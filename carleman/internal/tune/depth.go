package tune

import (
	"math"

	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
	"github.com/carlemanlab/carlemanlab/carleman/internal/reduce"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
)

// Depth returns how far from the measured face c can be trusted, in the unit of z. It is 0 with two faces.
//
// Diffusion damps the detail of a source exponentially with its depth, so each decade of signal over
// noise buys the same further depth, until the record is too short for the heat to arrive.
func Depth(b *reduce.Boundary) float64 {
	sp := b.Space
	if !sp.OneFace() {
		return 0
	}
	depth := tuned.DepthReach * math.Sqrt(sp.Duration())
	if !b.AsPrinted { // which says nothing of the noise
		s := newSpectrum(b)
		const faintest = 10 // less is chance
		decades := math.Log10(max(faintest, s.within(s.sizes).signal())) / 2
		depth = min(depth, tuned.DepthPerDecade*decades)
	}
	const thickness = 2
	return number.Clamp(depth, 0, thickness) * sp.Units.Length
}
