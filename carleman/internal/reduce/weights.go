package reduce

import (
	"cmp"
	"fmt"
	"math"

	"github.com/carlemanlab/carlemanlab/carleman/cauchy"
	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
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
	// Unweighted says that λ is to be 0, where a Lambda of zero would ask for the default.
	Unweighted bool `json:",omitempty"`
	// Normalised makes λ and z₀ change only the shape of W: on the upper face it keeps
	// the paper's value, and it levels off at 1e4, where the equation holds all but
	// exactly. It is set in weights that were chosen from the data.
	Normalised bool `json:",omitempty"`
	// Mirrored turns z into −z in W, which is then heaviest on the upper face. It is
	// not a choice: it is set where the upper face alone has Cauchy data.
	Mirrored bool `json:",omitempty"`
}

// PaperWeights returns the functional as printed, with the paper's values.
func PaperWeights() Weights {
	return Weights{Lambda: 10, Pole: -10, Epsilon: math.Pow(10, -6.5), Radius: math.Inf(1)}
}

func (w Weights) shape() cauchy.PaperWeight {
	return cauchy.PaperWeight{Lambda: w.Lambda, Pole: w.Pole}
}

// Carleman returns the weight W at a dimensionless z.
func (w Weights) Carleman(z float64) float64 { return math.Exp(carlemanWeight(w).Log(z)) }

// carlemanWeight is W as the solver takes it.
type carlemanWeight Weights

func (c carlemanWeight) Log(z float64) float64 {
	w := Weights(c)
	if w.Mirrored {
		z = -z
	}
	if !w.Normalised {
		return w.shape().Log(z)
	}
	// W is least on the upper face, and is scaled there so that ε never outweighs the equation.
	scaled := w.shape().Log(z) - w.shape().Log(1) + PaperWeights().shape().Log(1)
	return min(scaled, math.Log(tuned.HeaviestWeight))
}

func (w Weights) String() string {
	trust := "λ⁴W on the faces"
	if w.Trust != 0 {
		trust = fmt.Sprintf("trust = %.3g", w.Trust)
	}
	shape := w.shape().String()
	if w.Mirrored {
		shape += " (mirrored)"
	}
	return fmt.Sprintf("%s, ε = %.3g, lateral = %.3g, %s", shape, w.Epsilon, w.Lateral, trust)
}

// CheckWeights reports weights that make no functional.
func CheckWeights(w Weights) error {
	names := []string{"λ", "ε", "the lateral weight", "the trust"}
	for i, v := range []float64{w.Lambda, w.Epsilon, w.Lateral, w.Trust} {
		if !(v >= 0) || !number.Finite(v) {
			return fmt.Errorf("carleman: %s is %g: give a finite number, zero or more", names[i], v)
		}
	}
	const widestRange = 1e30
	logRange := w.shape().Log(-1)
	if w.Normalised {
		logRange -= w.shape().Log(1)
	}
	switch {
	case w.Unweighted && w.Lambda != 0:
		return fmt.Errorf("carleman: λ is %g, but Unweighted asks for 0: set one of the two", w.Lambda)
	case !(w.Pole < -1):
		return fmt.Errorf("carleman: the pole z₀ is %g: put it below the lower face, which is at −1 in these units", w.Pole)
	case !(w.Radius >= 0):
		return fmt.Errorf("carleman: the radius M is %g: give a positive number, or 0 for the default", w.Radius)
	case !(logRange <= math.Log(widestRange)):
		return fmt.Errorf("carleman: the weight reaches e^%.4g, which leaves no digits for the other terms: "+
			"lower λ, or move z₀ further down", logRange)
	}
	return nil
}

// FillWeights fills the zero fields of weights from others. λ stays 0 where Unweighted asks for that.
func FillWeights(w, other Weights) Weights {
	if !w.Unweighted {
		w.Lambda = cmp.Or(w.Lambda, other.Lambda)
	}
	w.Pole = cmp.Or(w.Pole, other.Pole)
	w.Epsilon = cmp.Or(w.Epsilon, other.Epsilon)
	w.Lateral = cmp.Or(w.Lateral, other.Lateral)
	w.Trust = cmp.Or(w.Trust, other.Trust)
	w.Radius = cmp.Or(w.Radius, other.Radius)
	return w
}
