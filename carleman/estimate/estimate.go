// Package estimate evaluates the Carleman estimate on (−1, 1):
//
//	∫W|w″|² + C·(boundary terms) ≥ C·(λ³∫W|w|² + λ∫W|w′|²),  W = exp(2λ/(z − z₀)²).
//
// With one C in both places a straight line can defeat it, unless λ is enormous.
// [Proved] gives the boundary terms a constant of their own.
//
// W overflows long before λ is large, so every integral is divided by W(−1),
// its largest value, and the eigenproblems are posed in y = √W·w.
package estimate

import (
	"fmt"
	"math"

	"github.com/carlemanlab/carlemanlab/carleman/internal/tensor"

	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
)

// Weight is the Carleman weight.
type Weight struct {
	Lambda float64 // λ; zero is no weight
	Pole   float64 // z₀, below −1
}

func (w Weight) check() error {
	if !(w.Lambda >= 0 && w.Lambda <= 1e12 && w.Pole <= -1.001 && w.Pole >= -1e6) {
		return fmt.Errorf("estimate: λ = %g and z₀ = %g: give 0 ≤ λ ≤ 1e12 and −1e6 ≤ z₀ ≤ −1.001", w.Lambda, w.Pole)
	}
	return nil
}

// Log returns log W(z).
func (w Weight) Log(z float64) float64 { return 2 * w.Lambda / ((z - w.Pole) * (z - w.Pole)) }

// Relative returns W(z)/W(−1), which lies between 0 and 1.
func (w Weight) Relative(z float64) float64 {
	r, nearest := z-w.Pole, -1-w.Pole
	return math.Exp(-2 * w.Lambda * (z + 1) * (r + nearest) / (r * r * nearest * nearest))
}

// conjugate returns a and b in √W·w″ = y″ + 2a·y′ + b·y. Also √W·w′ = y′ + a·y.
func (w Weight) conjugate(z float64) (a, b float64) {
	r := z - w.Pole
	a = 2 * w.Lambda / (r * r * r)
	return a, a*a - 3*a/r
}

// integrate uses panels that halve towards z = −1, where a steep weight lives.
func integrate(f func(z float64) float64) (sum float64) {
	nodes, weights := tensor.Gauss(0, 1, 40)
	for hi := 2.0; hi > 1e-16; {
		lo := max(hi/2, hi-0.25)
		for i, s := range nodes {
			sum += weights[i] * (hi - lo) * f(lo+s*(hi-lo)-1)
		}
		hi = lo
	}
	return sum
}

// Terms are the terms of the estimate for one function, each divided by W(−1).
type Terms struct {
	Curvature    float64 // ∫W|w″|²
	Value        float64 // λ³∫W|w|²
	Slope        float64 // λ∫W|w′|²
	Lower, Upper float64 // W·(λ³|w|² + λ|w′|²) at z = −1 and z = 1
}

// Constant returns the largest C with which the estimate holds for this function. It is +Inf if any C will do.
func (t Terms) Constant() float64 {
	if excess := t.Value + t.Slope - t.Lower - t.Upper; excess > 0 {
		return t.Curvature / excess
	}
	return math.Inf(1)
}

func (t Terms) String() string {
	return fmt.Sprintf("∫W|w″|² = %.4g, λ³∫W|w|² = %.4g, λ∫W|w′|² = %.4g, boundary terms %.4g and %.4g", t.Curvature, t.Value, t.Slope, t.Lower, t.Upper)
}

// Evaluate returns the terms for a smooth function f.
func Evaluate(w Weight, f func(z float64) float64) (Terms, error) {
	s, err := prepare(w, f)
	if err != nil {
		return Terms{}, err
	}
	cube := w.Lambda * w.Lambda * w.Lambda
	density := func(order int) func(float64) float64 {
		return func(z float64) float64 { return w.Relative(z) * number.Square(s[order].at(z)) }
	}
	end := func(z float64) float64 { return cube*density(0)(z) + w.Lambda*density(1)(z) }
	return Terms{integrate(density(2)), cube * integrate(density(0)), w.Lambda * integrate(density(1)), end(-1), end(1)}, nil
}

// Proof holds the quantities of the proof for one function, each divided by
// W(−1), with y = √W·w and r = z − z₀. The proof is the chain
//
//	Curvature = Conjugated ≥ Cross = Interior + Boundary.
type Proof struct {
	Curvature  float64 // ∫W|w″|²
	Conjugated float64 // ∫(y″ + 4λr⁻³y′ + (4λ²r⁻⁶ − 6λr⁻⁴)y)²
	AsPrinted  float64 // the same with the paper's sign on the term in y
	Cross      float64 // the two cross terms of that square that hold y′
	Interior   float64 // ∫(144λ³r⁻¹⁰ − 168λ²r⁻⁸)y² + 12λ∫r⁻⁴y′²
	Boundary   float64 // what integration by parts leaves at the ends
}

// Prove computes each quantity of the proof on its own, for a smooth function f.
func Prove(w Weight, f func(z float64) float64) (Proof, error) {
	s, err := prepare(w, f)
	if err != nil {
		return Proof{}, err
	}
	type point struct{ r, a, b, y, slope, bend float64 }
	at := func(z float64) point {
		p, root := point{r: z - w.Pole}, math.Sqrt(w.Relative(z))
		p.a, p.b = w.conjugate(z)
		// The product rule, with (√W)′ = −a√W and a′ = −3a/r.
		w0, w1, w2 := s[0].at(z), s[1].at(z), s[2].at(z)
		p.y, p.slope, p.bend = root*w0, root*(w1-p.a*w0), root*(w2-2*p.a*w1+(p.a*p.a+3*p.a/p.r)*w0)
		return p
	}
	over := func(f func(p point) float64) float64 { return integrate(func(z float64) float64 { return f(at(z)) }) }
	end := func(p point) float64 { return 2 * p.a * (p.slope*p.slope + p.b*p.y*p.y) }
	l := w.Lambda
	return Proof{
		Curvature:  integrate(func(z float64) float64 { return w.Relative(z) * number.Square(s[2].at(z)) }),
		Conjugated: over(func(p point) float64 { return number.Square(p.bend + 2*p.a*p.slope + p.b*p.y) }),
		AsPrinted:  over(func(p point) float64 { return number.Square(p.bend + 2*p.a*p.slope - p.b*p.y) }),
		Cross:      over(func(p point) float64 { return 4 * p.a * p.slope * (p.bend + p.b*p.y) }),
		Interior: over(func(p point) float64 {
			return (144*l*l*l*math.Pow(p.r, -10)-168*l*l*math.Pow(p.r, -8))*p.y*p.y + 12*l*math.Pow(p.r, -4)*p.slope*p.slope
		}),
		Boundary: end(at(1)) - end(at(-1)),
	}, nil
}
