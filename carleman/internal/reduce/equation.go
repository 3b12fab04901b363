package reduce

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/basis"
	"github.com/carlemanlab/carlemanlab/carleman/cauchy"
	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// Equation is v″ + Sv + F(v) = 0 in one space, and the parts of J that depend on the space alone.
type Equation struct {
	// S is the lateral Laplacian less the time derivative: ⟨Ψ, Δ′Ψ⟩ ⊗ I − I ⊗ ⟨ψ, ψ′⟩.
	S *mat.Dense

	space      *Space
	f          *nonlinearity
	roughness  *mat.Dense // of ‖∇′v‖², in the box and on its sides
	background *mat.Dense // nil for a constant p
}

// NewEquation builds the equation of a space.
func NewEquation(sp *Space) *Equation {
	e := &Equation{S: mat.NewDense(sp.Len(), sp.Len(), nil), space: sp, f: newNonlinearity(sp)}
	laplacian := sp.lateralSum(func(b *basis.Basis) *mat.Dense { return b.Inner(0, 2) })
	kernel.AddLeftFactor(e.S.RawMatrix(), 1, laplacian.RawMatrix())
	kernel.AddRightFactor(e.S.RawMatrix(), -1, sp.Time.Inner(0, 1).RawMatrix())

	inBox := sp.lateralSum(func(b *basis.Basis) *mat.Dense { return b.Inner(1, 1) })
	e.background = e.newBackground(inBox)
	e.roughness = sp.lateralSum(sp.onSides)
	e.roughness.Add(inBox, e.roughness)
	return e
}

// onSides returns the matrix of SideWeight·Σ Ψ′² over the two ends of an axis.
func (sp *Space) onSides(b *basis.Basis) *mat.Dense {
	lo, hi := b.Interval()
	slopes := b.At(1, lo, hi)
	weight := float64(tuned.SideWeight)
	if sp.Geometry.InsulatedSides {
		weight = tuned.InsulatedSideWeight
	}
	var out mat.Dense
	out.Mul(slopes.T(), slopes)
	out.Scale(weight, &out)
	return &out
}

// Problem states the paper's problem for the solver. It has F, but not yet its derivatives.
func (e *Equation) Problem(b *Boundary, w Weights) cauchy.Problem {
	w = e.space.Orient(w)
	var smoothing mat.Dense
	smoothing.Scale(w.Lateral, e.roughness)
	f, _, _ := e.f.functions()
	return cauchy.Problem{
		Grid:       e.space.Grid(),
		S:          e.S,
		F:          f,
		Concurrent: true,
		Lower:      b.end(measure.Lower, w),
		Upper:      b.end(measure.Upper, w),
		Weight:     carlemanWeight(w),
		Peak:       max(w.Carleman(-1), w.Carleman(1)),
		Epsilon:    w.Epsilon,
		Smoothing:  &smoothing,
		Background: e.background,
		Radius:     w.Radius,
	}
}

// Prior is Problem without the measurements. The conditions stay: they were known beforehand.
func (e *Equation) Prior(b *Boundary, w Weights) cauchy.Problem {
	w.Trust = 1
	problem := e.Problem(b, w)
	nothing := mat.NewDense(1, 1, nil)
	for face, end := range []*cauchy.End{&problem.Lower, &problem.Upper} {
		if !e.space.imposes(measure.Series{Face: face, Quantity: measure.F}) {
			end.ValueInformation = nothing
		}
		if !e.space.imposes(measure.Series{Face: face, Quantity: measure.G}) {
			end.SlopeInformation = nothing
		}
	}
	return problem
}

// data returns P and Q on a face, without their weights. On a convective face the condition
// takes the place of Q, which would count the noise of P a second time.
func (b *Boundary) data(face int, w Weights) cauchy.End {
	values := func(q measure.Quantity) []float64 {
		s := measure.Series{Face: face, Quantity: q}
		out := b.Values(s)
		// Without the information matrix nothing would say how little the swing is worth.
		if swing := b.swings[s.Index()]; swing != nil && w.Trust > 0 {
			floats.Add(out, swing.RawMatrix().Data)
		}
		return out
	}
	if b.Space.imposesRobin(face) {
		return cauchy.End{Value: values(measure.F), Slope: make([]float64, b.Space.Len()), Robin: b.Space.Robin(face)}
	}
	return cauchy.End{Value: values(measure.F), Slope: values(measure.G)}
}

// end returns P and Q on a face, with the weights of their misfit.
func (b *Boundary) end(face int, w Weights) cauchy.End {
	end := b.data(face, w)
	if w.Trust == 0 {
		z := float64(2*face - 1)
		end.Trust = math.Pow(w.Lambda, 4) * w.Carleman(z) // as printed
		return end
	}
	end.Trust = w.Trust
	information := func(q measure.Quantity) *mat.Dense {
		s := measure.Series{Face: face, Quantity: q}
		switch {
		case b.Space.imposes(s):
			// A condition holds however far the data are trusted. A large H must not stiffen it further.
			return mat.NewDense(1, 1, []float64{tuned.ConditionWeight / (w.Trust * (1 + end.Robin*end.Robin))})
		case b.Space.Known(s):
			return b.information(s)
		}
		return nil
	}
	end.ValueInformation = information(measure.F)
	end.SlopeInformation = information(measure.G)
	return end
}
