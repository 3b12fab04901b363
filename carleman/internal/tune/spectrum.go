package tune

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/internal/fit"
	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
	"github.com/carlemanlab/carlemanlab/carleman/internal/reduce"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tensor"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
)

// spectrum holds the coefficients of the measured series, transformed so that
// noise gives each a variance of 1 and leading functions span the smaller fits.
type spectrum struct {
	sizes    []int
	whitened [][]float64
	constant [][]float64 // the function 1 along each lateral axis, of unit length
}

func newSpectrum(b *reduce.Boundary) spectrum {
	sp := b.Space
	s := spectrum{sizes: reduce.Sizes(sp.Cutoff)}
	var lateral []*mat.Dense
	for i, axis := range sp.Geometry.Lateral() {
		nodes := sp.Inward(i, axis.Nodes)
		// Project has solved the product of these problems, so none fails.
		along, _ := fit.New(sp.Lateral[i].At(0, nodes...), tensor.Trapezoid(nodes))
		lateral = append(lateral, along.Whitening())
		s.constant = append(s.constant, whitenedConstant(along))
	}
	for _, series := range sp.MeasuredSeries() {
		s.whitened = append(s.whitened, b.Whitened(series, lateral))
	}
	return s
}

func whitenedConstant(along *fit.LeastSquares) []float64 {
	moments := make([]float64, along.Design.Cols)
	kernel.Gemv(kernel.TransA, 1, along.Design, along.Weights, moments)
	one := make([]float64, len(moments))
	kernel.Gemv(kernel.LowerA, 1, along.Root, moments, one)
	floats.Scale(1/floats.Norm(one, 2), one)
	return one
}

// energy is a sum of squares of whitened coefficients. Noise alone makes it χ² with count degrees of freedom.
type energy struct{ sum, count float64 }

func (e energy) less(part energy) energy {
	return energy{sum: e.sum - part.sum, count: e.count - part.count}
}

// signal returns the part of the sum that noise does not explain.
func (e energy) signal() float64 { return e.sum - e.count }

// exceedsNoise is a χ² test, at that many standard deviations.
func (e energy) exceedsNoise(deviations float64) bool {
	return e.count > 0 && e.signal() > deviations*math.Sqrt(2*e.count)
}

// within returns the energy of the coefficients inside a cut-off.
func (s spectrum) within(sizes []int) energy {
	matrices := make([]*mat.Dense, len(sizes))
	for i, n := range sizes {
		if n == 1 && i < len(s.constant) {
			matrices[i] = mat.NewDense(1, s.sizes[i], s.constant[i]) // a single lateral function is the constant
		} else {
			matrices[i] = tensor.Leading(n, s.sizes[i])
		}
	}
	var e energy
	for _, values := range s.whitened {
		kept := tensor.Apply(values, matrices...)
		e.sum += floats.Dot(kept, kept)
		e.count += float64(len(kept))
	}
	return e
}

// onlyNoiseBeyond tests what a smaller cut-off leaves out. It looks at the
// next two functions on their own too, where a faint signal would be.
func (s spectrum) onlyNoiseBeyond(sizes []int) bool {
	next := slices.Clone(sizes)
	for i := range next {
		next[i] = min(next[i]+2, s.sizes[i])
	}
	kept := s.within(sizes)
	return !s.within(next).less(kept).exceedsNoise(tuned.SignalBeyond) &&
		!s.within(s.sizes).less(kept).exceedsNoise(tuned.SignalBeyond)
}

// constantAlong reports data that vary along a lateral axis by no more than noise.
func (s spectrum) constantAlong(axis int) bool {
	sizes := slices.Clone(s.sizes)
	for i := range s.constant {
		sizes[i] = min(sizes[i], tuned.FaintAlong)
	}
	sizes[len(sizes)-1] = min(number.Last(sizes), tuned.FaintInTime)
	all := s.within(sizes)
	sizes[axis] = 1
	return !all.less(s.within(sizes)).exceedsNoise(tuned.SignalAlong)
}

// lateralShare returns the part of the signal that varies along the faces.
func (s spectrum) lateralShare() float64 {
	all := s.within(s.sizes)
	flat := s.within(append(slices.Repeat([]int{1}, len(s.constant)), number.Last(s.sizes)))
	return all.less(flat).signal() / max(all.signal(), 1)
}
