package carleman

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tensor"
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
	f, normal kernel.Matrix // less their evolution with c = 0; normal is ∂ₙu
	p         []float64
	// doubt is a mean square: how much a p that varies, unknown outside, may add to f.
	doubt float64
}

func (f *functional) newExterior(face int) exterior {
	const cosines, times = 4, 25
	e := exterior{step: last(f.times) / (times - 1), decay: []float64{0}}
	var projections, ofNodes []*mat.Dense
	var axes []Axis
	for axis, b := range f.lateral {
		lo, hi := b.Interval()
		nodes, weights := b.Quadrature(b.Len() + cosines)
		cosine, decay := mat.NewDense(cosines, len(nodes), nil), []float64{}
		cosine.Apply(func(k, q int, _ float64) float64 {
			return math.Sqrt(float64(min(2, k+1))) * math.Cos(float64(k)*math.Pi*(nodes[q]-lo)/(hi-lo)) * weights[q] / (hi - lo)
		}, cosine)
		for _, earlier := range e.decay {
			for k := range cosines {
				decay = append(decay, earlier+math.Pow(float64(k)*math.Pi/(hi-lo), 2))
			}
		}
		var projection mat.Dense
		projection.Mul(cosine, b.At(0, nodes...))
		e.decay, projections, ofNodes, axes = decay, append(projections, &projection), append(ofNodes, cosine), append(axes, f.outward(axis, nodes))
	}
	projections = append(projections, f.time.Integrals(tensor.Span(0, last(f.times), times)...))
	history := func(i int, sign float64) kernel.Matrix {
		rates, term := mat.DenseCopyOf(f.boundary.of(allSeries[i])).RawMatrix().Data, f.faces[i]
		for k := 0; k < 2 && f.background != nil; k++ {
			floats.AddScaled(rates, -term.stencil[k], f.cell(f.background, term.cell+k))
		}
		floats.Scale(sign, rates)
		return kernel.View(tensor.Apply(rates, projections...), times)
	}
	e.f, e.normal = history(2*face, 1), history(2*face+1, float64(2*face-1))
	if f.background != nil {
		change := tensor.Apply(f.cell(f.background, f.faces[2*face].cell), projections...)
		e.doubt = floats.Dot(change, change) / times / 2
	}
	p, _ := f.initial(append(axes, Axis{"z", f.geometry.Z[face : face+1]}))
	e.p = tensor.Apply(p, ofNodes...)
	return e
}

// misfit returns the mean square error of the formula, with ∂ₙu multiplied by sign.
func (e exterior) misfit(sign, c0 float64) (sum float64) {
	kernelAt := make([]float64, e.f.Cols)
	for m, decay := range e.decay {
		for lag := range kernelAt {
			s := float64(lag)
			kernelAt[lag] = math.Exp((c0-decay)*(s+0.4)*e.step) * 2 * math.Sqrt(e.step/math.Pi) * (math.Sqrt(s+1) - math.Sqrt(s))
		}
		normal := kernel.Row(e.normal, m)
		for k, f := range kernel.Row(e.f, m) {
			f -= e.p[m] * math.Expm1(c0*float64(k)*e.step)
			for lag := range k {
				f += sign * kernelAt[lag] * (normal[k-lag] + normal[k-lag-1]) / 2
			}
			sum += f * f / float64(e.f.Cols)
		}
	}
	return sum
}

// leastMisfit minimises over c₀, by golden section.
func (e exterior) leastMisfit(sign float64) float64 {
	horizon := e.step * float64(e.f.Cols-1)
	lo, hi := -20/horizon, 3/horizon
	for range 30 {
		if left, right := hi-(hi-lo)/math.Phi, lo+(hi-lo)/math.Phi; e.misfit(sign, left) < e.misfit(sign, right) {
			hi = right
		} else {
			lo = left
		}
	}
	return e.misfit(sign, lo)
}

// fluxReversed reports a face whose data suit the opposite sign of g much better, and beyond chance.
func (f *functional) fluxReversed(face int, noise Noise) bool {
	e, unit := f.newExterior(face), f.units.u*f.units.u
	given, reversed := e.leastMisfit(1), e.leastMisfit(-1)
	// The mean square that noise puts into one fitted coefficient.
	chance := noise.F.Variance(meanInitial*meanInitial*unit) / unit * max(1, noise.Redundancy) / float64(f.geometry.positions()*len(f.times))
	expected := chance * float64(len(e.decay)*f.time.Len())
	return given-reversed > 25*chance+e.doubt+1e-10 && max(0, reversed-expected) < (given-expected)/4
}
