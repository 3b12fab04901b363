package cauchy

import (
	"cmp"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
)

// verifyDerivatives compares the Jacobian and the adjoint with differences of
// F, at a few points along the interval that lie ever further from v.
func (j *functional) verifyDerivatives(v []float64) error {
	if j.jacobian == nil && j.adjoint == nil {
		return nil
	}
	const probes = 8
	rng := rand.New(rand.NewPCG(1, 1))
	p := j.newPoint(j.sizesOf(v))
	for probe := range probes {
		p.moveTo(v, 1+probe*(j.grid.cells()-3)/(probes-1))
		reach := float64(probe+1) / probes
		for k := range p.v {
			p.v[k] += reach * p.sizes.value * (2*rng.Float64() - 1)
			p.slope[k] += reach * p.sizes.slope * (2*rng.Float64() - 1)
		}
		if err := p.verify(); err != nil {
			return err
		}
	}
	return nil
}

// reference is one derivative of F by differences, with two steps so that its own error is known.
type reference struct {
	fine, coarse *mat.Dense
	step         float64
	bySlope      bool
}

func (p *point) verify() error {
	fine, coarse := newDerivatives(p.n), newDerivatives(p.n)
	p.setDifferences(fine, relativeStep)
	p.setDifferences(coarse, 3*relativeStep)
	byValue := reference{fine: fine.byValue, coarse: coarse.byValue, step: relativeStep * p.sizes.value}
	bySlope := reference{fine: fine.bySlope, coarse: coarse.bySlope, step: relativeStep * p.sizes.slope, bySlope: true}
	compare := func(source string, given derivatives) error {
		return cmp.Or(p.compare(source, given.byValue, byValue), p.compare(source, given.bySlope, bySlope))
	}

	given := newDerivatives(p.n)
	if p.jacobian != nil {
		p.setDerivatives(given)
		if err := compare("Jacobian", given); err != nil {
			return err
		}
	}
	if p.adjoint == nil {
		return nil
	}
	// The adjoint of unit vector i is row i.
	for i := range p.n {
		unit := make([]float64, p.n)
		unit[i] = 1
		p.setAdjoint(given.byValue.RawRowView(i), given.bySlope.RawRowView(i), unit)
	}
	return compare("Adjoint", given)
}

// compare reports the first entry that differs by more than the differences themselves can be wrong.
func (p *point) compare(source string, given *mat.Dense, want reference) error {
	const digits, rounding = 1e-5, 1e-13
	for i, value := range p.evaluate() {
		row := want.fine.RawRowView(i)
		slack := digits*floats.Norm(row, math.Inf(1)) + rounding*math.Abs(value)/want.step
		for k, entry := range row {
			allowed := slack + 2*math.Abs(entry-want.coarse.At(i, k))
			if !number.Finite(allowed) {
				continue // the probe has left the domain of F
			}
			if !(math.Abs(given.At(i, k)-entry) <= allowed) {
				return &JacobianError{
					Source: source, Row: i, Column: k, BySlope: want.bySlope, Z: p.z, Given: given.At(i, k), Want: entry,
				}
			}
		}
	}
	return nil
}
