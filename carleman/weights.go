package carleman

import (
	"cmp"
	"fmt"
	"math"
)

// Weights are the dimensionless constants of the functional
//
//	J(v) = ∫W|v″ + Sv + F|²dz + Epsilon·‖v‖²_H² + Lateral·‖∇′v‖² + Σ misfit on the faces,
//
// where W(z) = exp(2·Lambda/(z − Pole)²), z runs from −1 to 1, and ∇′ is the
// gradient along the faces. Its norm is taken over the box and, with twice the
// weight, over the sides.
type Weights struct {
	Lambda  float64 // λ
	Pole    float64 // z₀, below −1
	Epsilon float64 // ε
	Lateral float64
	// Trust multiplies the information matrices that weigh the misfit on the
	// faces. Zero selects the paper's weight instead, λ⁴W for every coefficient.
	Trust float64
	// Radius is M: J is minimised over the ball ‖v‖_H² ≤ M. Zero means ten
	// times the norm of the initial guess, and +Inf means no ball.
	Radius float64
}

// PaperWeights returns the functional as printed, with the paper's values.
// The paper gives no value of M, so there is no ball.
func PaperWeights() Weights {
	return Weights{Lambda: 10, Pole: -10, Epsilon: math.Pow(10, -6.5), Radius: math.Inf(1)}
}

// Carleman returns the weight W at a dimensionless z.
func (w Weights) Carleman(z float64) float64 {
	return math.Exp(2 * w.Lambda / ((z - w.Pole) * (z - w.Pole)))
}

func (w Weights) String() string {
	trust := "λ⁴W on the faces"
	if w.Trust != 0 {
		trust = fmt.Sprintf("trust = %.3g", w.Trust)
	}
	return fmt.Sprintf("λ = %g, z₀ = %g, ε = %.3g, lateral = %.3g, %s", w.Lambda, w.Pole, w.Epsilon, w.Lateral, trust)
}

func (w Weights) check() error {
	names := []string{"λ", "ε", "the lateral weight", "the trust"}
	for i, v := range []float64{w.Lambda, w.Epsilon, w.Lateral, w.Trust} {
		if !(v >= 0) || !finite(v) {
			return fmt.Errorf("carleman: %s is %g: give a finite number, zero or more", names[i], v)
		}
	}
	switch {
	case !(w.Pole < -1):
		return fmt.Errorf("carleman: the pole z₀ is %g: put it below the lower face, which is at −1 in these units", w.Pole)
	case !(w.Radius >= 0):
		return fmt.Errorf("carleman: the radius M is %g: give a positive number, or 0 for the default", w.Radius)
	case w.Carleman(-1) > 1e30:
		return fmt.Errorf("carleman: the weight reaches e^%.4g, which leaves no digits for the other terms: lower λ, or move z₀ further down", 2*w.Lambda/((1+w.Pole)*(1+w.Pole)))
	}
	return nil
}

// or fills the zero fields from other weights.
func (w Weights) or(other Weights) Weights {
	return Weights{
		cmp.Or(w.Lambda, other.Lambda), cmp.Or(w.Pole, other.Pole), cmp.Or(w.Epsilon, other.Epsilon),
		cmp.Or(w.Lateral, other.Lateral), cmp.Or(w.Trust, other.Trust), cmp.Or(w.Radius, other.Radius),
	}
}
