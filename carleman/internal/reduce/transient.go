package reduce

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/field"
	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// A flux that is switched on makes u_t infinite at t = 0, which no polynomial holds. So we write u = w + φ,
// where the transient φ(z, t) is what the jump alone would cause, with c = 0. Then w is smooth, and
//
//	w_t = Δw + c·(w + φ).
//
// v stands for w_t, and the data are those of w. Only F changes: it is c·(v + φ_t).

// HasTransient reports whether a condition makes g jump at t = 0.
func (sp *Space) HasTransient() bool { return sp.jumps != [2]float64{} }

// Jump returns the dimensionless step in ∂u/∂n on a face.
func (sp *Space) Jump(face int) float64 { return sp.jumps[face] }

// Transient returns the dimensionless φ (order 0) or φ_z (order 1).
func (sp *Space) Transient(order measure.Quantity, z, t float64) float64 {
	return invertLaplace(func(s complex128) complex128 { return sp.transformed(order, z, s) }, t)
}

// TransientRate returns the derivative in time of Transient. At t = 0 it is taken as 0.
func (sp *Space) TransientRate(order measure.Quantity, z, t float64) float64 {
	return invertLaplace(func(s complex128) complex128 { return s * sp.transformed(order, z, s) }, t)
}

// transformed returns the Laplace transform of φ or φ_z: a wave exp(−√s·distance) from each face.
func (sp *Space) transformed(order measure.Quantity, z float64, s complex128) complex128 {
	root := cmplx.Sqrt(s)
	across := cmplx.Exp(-2 * root)
	// On each face, own·(its wave) + other·(the wave of the other face) = jump/s.
	var own, other, jump [2]complex128
	for face, condition := range sp.Geometry.Conditions {
		jump[face] = complex(sp.jumps[face], 0) / s
		switch condition.Kind {
		case measure.Held:
			own[face], other[face] = 1, across
		case measure.Insulated, measure.Flux:
			own[face], other[face] = root, -root*across
		case measure.Convective:
			h := complex(condition.H*sp.Units.Length, 0)
			own[face], other[face] = h+root, (h-root)*across
		default: // nothing comes back
			own[face] = 1
		}
	}
	determinant := own[0]*own[1] - other[0]*other[1]
	lower := (jump[0]*own[1] - other[0]*jump[1]) / determinant * cmplx.Exp(-root*complex(1+z, 0))
	upper := (jump[1]*own[0] - other[1]*jump[0]) / determinant * cmplx.Exp(-root*complex(1-z, 0))
	if order == measure.G {
		return root * (upper - lower)
	}
	return upper + lower
}

// invertLaplace integrates along Talbot's contour s = rθ(cot θ + i), by the trapezoid rule. It is 0 up to t = 0.
func invertLaplace(transform func(s complex128) complex128, t float64) float64 {
	const nodes = 16 // for about ten digits
	if t <= 0 {
		return 0
	}
	r := 2 * nodes / (5 * t)
	sum := real(transform(complex(r, 0))) * math.Exp(r*t) / 2
	for k := 1; k < nodes; k++ {
		theta := math.Pi * float64(k) / nodes
		cot := 1 / math.Tan(theta)
		s := complex(r*theta*cot, r*theta)
		direction := complex(1, theta+(theta*cot-1)*cot) // ds/dθ over ir
		sum += real(cmplx.Exp(s*complex(t, 0)) * transform(s) * direction)
	}
	return r * sum / nodes
}

// projectTransient returns the coefficients of φ_t, with a row for each inner cell. It is empty without a jump.
func (sp *Space) projectTransient() kernel.Matrix {
	if !sp.HasTransient() {
		return kernel.Matrix{}
	}
	// The substitution t = τ²/T takes the singularity out of the integrals.
	times, weights := sp.Time.Quadrature(2*sp.Time.Len() + 20)
	for k, tau := range times {
		times[k] = tau * tau / sp.Duration()
		weights[k] *= 2 * tau / sp.Duration()
	}
	psi := sp.Time.At(0, times...)
	out := kernel.View(make([]float64, sp.innerCells()*sp.Time.Len()), sp.Time.Len())
	for cell, z := range sp.Grid().Centres()[1:][:out.Rows] {
		for k, t := range times {
			floats.AddScaled(kernel.Row(out, cell), weights[k]*sp.TransientRate(measure.F, z, t), psi.RawRowView(k))
		}
	}
	return out
}

// WithoutTransient returns the data of w, with its conditions, and their noise. Without a jump they are d itself.
func (sp *Space) WithoutTransient(d *measure.Data, noise measure.Noise) (*measure.Data, measure.Noise) {
	if !sp.HasTransient() {
		return d, noise
	}
	var lost [2]float64 // the most by which the mean square of f and of g has fallen on a face
	out := d.Map(func(s measure.Series, samples *mat.Dense) *mat.Dense {
		phi := make([]float64, len(d.T))
		for k, t := range d.T {
			phi[k] = sp.Units.Of(s.Quantity) * sp.Transient(s.Quantity, float64(2*s.Face-1), t/sp.Units.Time)
		}
		if d.T[0] == 0 && s.Quantity == measure.G {
			phi[0] = sp.Units.Of(measure.G) * float64(2*s.Face-1) * sp.jumps[s.Face] // the condition holds from t = 0
		}
		w := mat.DenseCopyOf(samples)
		for row := range w.RawMatrix().Rows {
			floats.Sub(w.RawRowView(row), phi)
		}
		lost[s.Quantity] = max(lost[s.Quantity], meanSquare(samples)-meanSquare(w))
		return w
	})
	// Relative noise keeps the size that φ gave it.
	noise.F.Additive = math.Sqrt(noise.F.Variance(lost[measure.F]))
	noise.G.Additive = math.Sqrt(noise.G.Variance(lost[measure.G]))
	for face, jump := range sp.jumps {
		if jump != 0 {
			out.Conditions[face] = lessJump(out.Conditions[face], jump*sp.Units.Of(measure.G))
		}
	}
	return out, noise
}

// lessJump returns the condition whose ∂u/∂n is less by jump. It may change the flux in place.
func lessJump(c measure.Condition, jump float64) measure.Condition {
	switch c.Kind {
	case measure.Convective:
		c.Ambient -= jump / c.H
	case measure.Flux:
		floats.AddConst(-jump, c.Flux.Values)
	default:
		c = measure.Condition{Kind: measure.Flux, Flux: field.Constant(-jump)}
	}
	return c
}

// meanSquare leaves out missing samples.
func meanSquare(samples *mat.Dense) float64 {
	var sum, count float64
	for row := range samples.RawMatrix().Rows {
		for _, v := range samples.RawRowView(row) {
			if number.Finite(v) {
				sum += v * v
				count++
			}
		}
	}
	return sum / max(1, count)
}
