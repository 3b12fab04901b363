package diagnose

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/basis"
	"github.com/carlemanlab/carlemanlab/carleman/field"
	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
	"github.com/carlemanlab/carlemanlab/carleman/internal/reduce"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tensor"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// Inside the box either sign of g is consistent with some c. What tells them
// apart is the outside: beyond a face with a uniform c₀, the heat that leaves
// fixes f. For a lateral cosine of wavenumber k,
//
//	f(t) = p·exp(c₀t) − ∫ ∂ₙu(t − s)·exp((c₀ − k²)s)/√(πs) ds.

// fluxReversed reports a face whose data suit the opposite sign of g much better, and beyond chance.
func fluxReversed(s *reduce.System, face int, noise measure.Noise) bool {
	sp := s.Boundary.Space
	e := newExterior(s, face)
	given, reversed := e.leastMisfit(1), e.leastMisfit(-1)

	// The mean square that noise puts into one fitted coefficient, and into all of them.
	unit := number.Square(sp.Units.U)
	variance := noise.F.Variance(measure.MeanInitial*measure.MeanInitial*unit) / unit
	chance := variance * max(1, noise.Redundancy) / float64(sp.Geometry.Positions()*len(sp.Times))
	expected := chance * float64(len(e.decay)*sp.Time.Len())

	const rounding = 1e-10
	beyondChance := given-reversed > tuned.AlarmLevel*tuned.AlarmLevel*chance+e.doubt+rounding
	muchBetter := max(0, reversed-expected) < (given-expected)/tuned.SignAdvantage
	return beyondChance && muchBetter
}

// exterior holds the first cosines of a face's data, at equal steps in time.
type exterior struct {
	step      float64
	decay     []float64     // k² of each cosine
	f, normal kernel.Matrix // cosine × time, less their evolution with c = 0; normal is ∂ₙu
	p         []float64
	// doubt is a mean square: how much a p that varies, unknown outside, may add to f.
	doubt float64
}

func newExterior(s *reduce.System, face int) exterior {
	const times = tuned.SignTimes
	sp := s.Boundary.Space
	e := exterior{step: sp.Duration() / (times - 1), decay: []float64{0}}
	var ofBasis, ofNodes []*mat.Dense // to cosines, for each axis
	var axes []field.Axis
	for i, b := range sp.Lateral {
		nodes, transform := cosineTransform(b)
		var projection mat.Dense
		projection.Mul(transform, b.At(0, nodes...))
		ofBasis = append(ofBasis, &projection)
		ofNodes = append(ofNodes, transform)
		axes = append(axes, sp.Outward(i, nodes))
		e.decay = addDecays(e.decay, 2*sp.HalfWidth(i))
	}
	ofBasis = append(ofBasis, sp.Time.Integrals(tensor.Span(0, sp.Duration(), times)...))
	history := func(rates []float64) kernel.Matrix { return kernel.View(tensor.Apply(rates, ofBasis...), times) }
	forced := func(series measure.Series) []float64 {
		rates := s.Boundary.Values(series)
		floats.Sub(rates, s.Equation.Unforced(series))
		return rates
	}
	f, g := measure.Series{Face: face, Quantity: measure.F}, measure.Series{Face: face, Quantity: measure.G}
	e.f = history(forced(f))
	e.normal = history(forced(g))
	floats.Scale(float64(2*face-1), e.normal.Data)
	unforced := history(s.Equation.Unforced(f)).Data
	e.doubt = floats.Dot(unforced, unforced) / times / 2
	p, _ := sp.Initial(append(axes, field.Axis{Name: "z", Nodes: []float64{sp.Geometry.Z[face]}}))
	e.p = tensor.Apply(p, ofNodes...)
	return e
}

// cosineTransform returns Gauss nodes, and the matrix that takes samples there
// to the coefficients of the first cosines, each with a mean square of 1.
func cosineTransform(b *basis.Basis) ([]float64, *mat.Dense) {
	lo, hi := b.Interval()
	nodes, weights := b.Quadrature(b.Len() + tuned.SignCosines)
	transform := mat.NewDense(tuned.SignCosines, len(nodes), nil)
	for k := range tuned.SignCosines {
		amplitude := math.Sqrt2
		if k == 0 {
			amplitude = 1
		}
		for q, x := range nodes {
			transform.Set(k, q, amplitude*math.Cos(float64(k)*math.Pi*(x-lo)/(hi-lo))*weights[q]/(hi-lo))
		}
	}
	return nodes, transform
}

// addDecays returns k² for the products of earlier cosines with those of one more axis.
func addDecays(earlier []float64, width float64) []float64 {
	var decays []float64
	for _, decay := range earlier {
		for k := range tuned.SignCosines {
			decays = append(decays, decay+number.Square(float64(k)*math.Pi/width))
		}
	}
	return decays
}

// misfit returns the mean square error of the formula, with ∂ₙu multiplied by sign.
func (e exterior) misfit(sign, c0 float64) float64 {
	const centroid = 0.4 // of 1/√s in a step, between the ⅓ of the first and the ½ of the late ones
	memory := make([]float64, e.f.Cols)
	sum := 0.0
	for m, decay := range e.decay {
		for lag := range memory {
			s := float64(lag)
			singular := 2 * math.Sqrt(e.step/math.Pi) * (math.Sqrt(s+1) - math.Sqrt(s)) // ∫ds/√(πs) over the step
			memory[lag] = math.Exp((c0-decay)*(s+centroid)*e.step) * singular
		}
		normal := kernel.Row(e.normal, m)
		for k, f := range kernel.Row(e.f, m) {
			residual := f - e.p[m]*math.Expm1(c0*float64(k)*e.step)
			for lag := range k {
				residual += sign * memory[lag] * (normal[k-lag] + normal[k-lag-1]) / 2
			}
			sum += residual * residual / float64(e.f.Cols)
		}
	}
	return sum
}

// leastMisfit minimises over c₀, by golden section.
func (e exterior) leastMisfit(sign float64) float64 {
	const rounds = 30
	duration := e.step * float64(e.f.Cols-1)
	lo, hi := tuned.LeastOutsideGrowth/duration, tuned.MostOutsideGrowth/duration
	for range rounds {
		left, right := hi-(hi-lo)/math.Phi, lo+(hi-lo)/math.Phi
		if e.misfit(sign, left) < e.misfit(sign, right) {
			hi = right
		} else {
			lo = left
		}
	}
	return e.misfit(sign, lo)
}
