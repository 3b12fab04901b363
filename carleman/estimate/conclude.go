package estimate

import (
	"math"

	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
)

// Constants are those that the proof gives. For every w, and every λ ≥ Threshold,
//
//	∫W|w″|² + Boundary·W(−1)·(λ³|w(−1)|² + λ|w′(−1)|²) ≥ Interior·(λ³∫W|w|² + λ∫W|w′|²).
//
// The boundary terms have a constant of their own, and those at z = 1 are not needed.
type Constants struct {
	Threshold float64 // λ₀ = 3.5(1 − z₀)²
	Interior  float64 // C = 48/(1 − z₀)¹⁰
	Boundary  float64 // B = max(48/r⁹, 8/r³) at r = −1 − z₀
}

// Proved returns the constants for a pole z₀. They are safe, and far from the best.
func Proved(pole float64) (Constants, error) {
	if err := (Weight{Pole: pole}).check(); err != nil {
		return Constants{}, err
	}
	near, far := -1-pole, 1-pole
	return Constants{
		Threshold: 3.5 * far * far,
		Interior:  48 / math.Pow(far, 10),
		Boundary:  max(48/math.Pow(near, 9), 8/(near*near*near)),
	}, nil
}

// Conclusion carries a Proof from y back to w. Each quantity is divided by W(−1). The chain goes on
//
//	Proof.Interior ≥ Returned ≥ Interior,   Proof.Boundary ≥ −Boundary.
//
// Its first link holds for every λ, and the other two from the Threshold of Proved on.
type Conclusion struct {
	Returned float64 // ∫W·((96λ³r⁻¹⁰ − 168λ²r⁻⁸)|w|² + 6λr⁻⁴|w′|²)
	Interior float64 // C·(λ³∫W|w|² + λ∫W|w′|²)
	Boundary float64 // B·W·(λ³|w|² + λ|w′|²) at z = −1
}

// Conclude computes the last steps of the proof, for a smooth function f.
func Conclude(w Weight, f func(z float64) float64) (Conclusion, error) {
	s, err := prepare(w, f)
	if err != nil {
		return Conclusion{}, err
	}
	constants, err := Proved(w.Pole)
	if err != nil {
		return Conclusion{}, err
	}
	terms, err := Evaluate(w, f)
	if err != nil {
		return Conclusion{}, err
	}
	l := w.Lambda
	returned := integrate(func(z float64) float64 {
		r := z - w.Pole
		onValue := 96*l*l*l*math.Pow(r, -10) - 168*l*l*math.Pow(r, -8)
		onSlope := 6 * l * math.Pow(r, -4)
		return w.Relative(z) * (onValue*number.Square(s[0].at(z)) + onSlope*number.Square(s[1].at(z)))
	})
	return Conclusion{
		Returned: returned,
		Interior: constants.Interior * (terms.Value + terms.Slope),
		Boundary: constants.Boundary * terms.Lower,
	}, nil
}
