package measure

import (
	"fmt"

	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
)

// Level describes independent noise of variance Additive² + (Relative·s)² on
// a sample whose true value is s. The paper's uniform noise of level δ has
// Relative = δ/√3.
type Level struct{ Additive, Relative float64 }

// Variance returns the variance of a sample whose true value has the square power.
func (l Level) Variance(power float64) float64 {
	return l.Additive*l.Additive + l.Relative*l.Relative*power
}

func (l Level) String() string {
	switch {
	case l == Level{}:
		return "none"
	case l.Additive == 0:
		return fmt.Sprintf("multiplicative, sd %.3g%%", 100*l.Relative)
	case l.Relative == 0:
		return fmt.Sprintf("additive, sd %.3g", l.Additive)
	}
	return fmt.Sprintf("mixed, sd %.3g and %.3g%%", l.Additive, 100*l.Relative)
}

// Noise is the noise in f and in g, in the units of the data.
type Noise struct {
	F, G Level
	// Redundancy is how many positions on a face share one value of the noise,
	// as they do in interpolated or repeated data. Zero means 1.
	Redundancy float64
}

// Of returns the level of one quantity.
func (n Noise) Of(q Quantity) Level {
	if q == G {
		return n.G
	}
	return n.F
}

// Validate returns an ErrInvalid for a level that is negative or not finite.
func (n Noise) Validate() error {
	for _, v := range []float64{n.F.Additive, n.F.Relative, n.G.Additive, n.G.Relative, n.Redundancy} {
		if !(v >= 0 && v <= number.Huge) {
			return invalid("a noise level is %g: give finite standard deviations of zero or more, or use EstimateNoise", v)
		}
	}
	return nil
}

func (n Noise) String() string {
	text := fmt.Sprintf("f: %v; g: %v", n.F, n.G)
	if n.Redundancy > 1 {
		text += fmt.Sprintf("; shared by %.3g positions", n.Redundancy)
	}
	// A level of 1 for uniform noise, which is 100%, has a Relative of 0.58.
	const asLargeAsTheSignal = 0.5
	if max(n.F.Relative, n.G.Relative) > asLargeAsTheSignal {
		text += "; that is as large as the signal, or larger: a level is a fraction, so 5% is forward.Uniform(0.05)"
	}
	return text
}
