// Package pendulum is a problem with a known answer, on which the Carleman weight decides convergence:
//
//	v″ + K·sin v = 0 on (−1, 1),   v(−1) = 2,   v′(−1) = 0,
//
// with v and v′ given at both ends. K is the Lipschitz constant of F.
package pendulum

import (
	"math"
	"math/rand/v2"

	"github.com/carlemanlab/carlemanlab/carleman/cauchy"
	"github.com/carlemanlab/carlemanlab/carleman/field"
)

// Pendulum is the problem at one K. At K = 20 Picard's method fails without the weight.
type Pendulum struct{ K float64 }

// Pole is the z₀ of the weight: the paper's.
const Pole = -10

const release, nodes = 2, 201

// Problem returns the problem with exact data, and the paper's weight at λ.
func (p Pendulum) Problem(lambda float64) cauchy.Problem {
	value, slope := p.Exact(1)
	return cauchy.Problem{
		Grid:   cauchy.Grid{Lo: -1, Hi: 1, Nodes: nodes},
		F:      func(dst []float64, _ float64, v, _ []float64) { dst[0] = p.K * math.Sin(v[0]) },
		Lower:  cauchy.End{Value: []float64{release}, Slope: []float64{0}},
		Upper:  cauchy.End{Value: []float64{value}, Slope: []float64{slope}},
		Weight: cauchy.PaperWeight{Lambda: lambda, Pole: Pole},
	}
}

// Exact returns v and v′ at z, by the classical Runge–Kutta method from z = −1.
func (p Pendulum) Exact(z float64) (value, slope float64) {
	const steps = 2000
	h := (z + 1) / steps
	force := func(v float64) float64 { return -p.K * math.Sin(v) }
	value = release
	for range steps {
		// The four stages, written for a second-order equation.
		a1 := force(value)
		a2 := force(value + h/2*slope)
		a3 := force(value + h/2*slope + h*h/4*a1)
		a4 := force(value + h*slope + h*h/2*a2)
		value += h*slope + h*h/6*(a1+a2+a3)
		slope += h / 6 * (a1 + 2*a2 + 2*a3 + a4)
	}
	return value, slope
}

// Truth returns the exact solution at the nodes.
func (p Pendulum) Truth() *field.Field {
	exact := func(_, _, z float64) float64 {
		value, _ := p.Exact(z)
		return value
	}
	return field.Sample("exact", exact, field.Span("z", -1, 1, nodes))
}

// RandomStart returns a function for System.Guess that knows nothing of the
// answer: six cosines, with normal amplitudes of standard deviation 10.
func RandomStart(seed uint64) func(dst []float64, z float64) {
	rng := rand.New(rand.NewPCG(seed, 0))
	var amplitudes [6]float64
	for k := range amplitudes {
		amplitudes[k] = 10 * rng.NormFloat64()
	}
	return func(dst []float64, z float64) {
		dst[0] = 0
		for k, amplitude := range amplitudes {
			dst[0] += amplitude * math.Cos(float64(k)*math.Pi*(z+1)/2)
		}
	}
}
