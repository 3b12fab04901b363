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

// terms returns the two sides of the formula: f less its growth, and the integral of ∂ₙu.
func (e exterior) terms(c0 float64) (excess, outflow []float64) {
	const centroid = 0.4 // of 1/√s in a step, between the ⅓ of the first and the ½ of the late ones
	memory := make([]float64, e.f.Cols)
	growth := make([]float64, e.f.Cols)
	for k := range growth {
		growth[k] = math.Expm1(c0 * float64(k) * e.step)
	}
	excess = make([]float64, len(e.f.Data))
	outflow = make([]float64, len(e.f.Data))
	for m, decay := range e.decay {
		for lag := range memory {
			s := float64(lag)
			singular := 2 * math.Sqrt(e.step/math.Pi) * (math.Sqrt(s+1) - math.Sqrt(s)) // ∫ds/√(πs) over the step
			memory[lag] = math.Exp((c0-decay)*(s+centroid)*e.step) * singular
		}
		normal := kernel.Row(e.normal, m)
		for k, f := range kernel.Row(e.f, m) {
			at := m*e.f.Cols + k
			excess[at] = f - e.p[m]*growth[k]
			for lag := range k {
				outflow[at] -= memory[lag] * (normal[k-lag] + normal[k-lag-1]) / 2
			}
		}
	}
	return excess, outflow
}

// relation is a fit of f by a multiple of some function of g.
type relation struct {
	factor  float64
	misfit  float64 // a mean square
	varying float64 // its part in the cosines that vary along the face
}

// relate fits y ≈ factor·x, with the factor between lo and hi.
func (e exterior) relate(y, x []float64, lo, hi float64) relation {
	best := floats.Dot(x, y) / max(floats.Dot(x, x), math.SmallestNonzeroFloat64)
	r := relation{factor: max(lo, min(best, hi))}
	for i := range y {
		square := number.Square(y[i]-r.factor*x[i]) / float64(e.f.Cols)
		r.misfit += square
		if i >= e.f.Cols {
			r.varying += square
		}
	}
	return r
}

// open fits the formula with ∂ₙu multiplied by a factor between lo and hi. It finds c₀ by golden section.
func (e exterior) open(lo, hi float64) relation {
	const rounds = 36
	at := func(c0 float64) relation {
		excess, outflow := e.terms(c0)
		return e.relate(excess, outflow, lo, hi)
	}
	duration := e.step * float64(e.f.Cols-1)
	far, near := tuned.LeastOutsideGrowth/duration, tuned.MostOutsideGrowth/duration
	inner := far + (near-far)/math.Phi
	best := at(inner)
	for range rounds {
		trial := far + (inner-far)/math.Phi
		tried := at(trial)
		if tried.misfit < best.misfit {
			near, inner, best = inner, trial, tried
		} else {
			far, near = near, trial
		}
	}
	return best
}

// convective fits f − p = −factor·∂ₙu, with the factor, 1/H, between lo and hi. Zero is a held face.
func (e exterior) convective(lo, hi float64) relation {
	r := e.relate(e.f.Data, e.normal.Data, -hi, -lo)
	r.factor = -r.factor
	return r
}
