package carleman

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tensor"
)

// spectrum holds the coefficients of the four series, transformed so that
// noise gives each a variance of 1 and leading functions span the smaller fits.
type spectrum struct {
	sizes    []int
	whitened [4][]float64
	constant [][]float64 // the function 1 along each lateral axis, of unit length
}

func newSpectrum(b *Boundary) spectrum {
	sp := b.space
	s := spectrum{sizes: append(sp.cutoff.lateral(), sp.cutoff.T)}
	// whiten returns Lᵀ = L⁻¹·gram.
	whiten := func(gram *mat.Dense, root kernel.Matrix) *mat.Dense {
		out := mat.NewDense(root.Rows, root.Rows, nil)
		kernel.Gemm(kernel.LowerA, 1, root, gram.RawMatrix(), out.RawMatrix())
		return out
	}
	var matrices []*mat.Dense
	for i, axis := range sp.geometry.lateral() {
		nodes := sp.inward(i, axis.Nodes)
		// Project has solved the product of these problems, so none fails.
		fit, _ := newLeastSquares(sp.lateral[i].At(0, nodes...).RawMatrix(), tensor.Trapezoid(nodes))
		moments, one := make([]float64, s.sizes[i]), make([]float64, s.sizes[i])
		kernel.Gemv(kernel.TransA, 1, fit.design, fit.weights, moments)
		kernel.Gemv(kernel.LowerA, 1, fit.root, moments, one)
		floats.Scale(1/floats.Norm(one, 2), one)
		matrices, s.constant = append(matrices, whiten(fit.gram, fit.root)), append(s.constant, one)
	}
	for i, own := range allSeries {
		s.whitened[i] = tensor.Apply(b.of(own).RawMatrix().Data, append(slices.Clone(matrices), whiten(b.inTime[i].gram, b.inTime[i].root))...)
		floats.Scale(math.Sqrt(b.information[i].At(0, 0)/b.inTime[i].gram.At(0, 0)/sp.breadth()), s.whitened[i])
	}
	return s
}

// onlyNoiseBeyond is a χ² test of what a smaller cut-off leaves out. It looks
// at the next two functions on their own too, where a faint signal would be.
func (s spectrum) onlyNoiseBeyond(sizes []int) bool {
	next := slices.Clone(sizes)
	for i := range next {
		next[i] = min(next[i]+2, s.sizes[i])
	}
	kept, count := s.energy(sizes)
	for _, larger := range [][]int{next, s.sizes} {
		all, more := s.energy(larger)
		if dof := more - count; dof > 0 && all-kept > dof+4*math.Sqrt(2*dof) {
			return false
		}
	}
	return true
}

// constantAlong reports data that vary along a lateral axis by no more than noise.
func (s spectrum) constantAlong(axis int) bool {
	// Few functions of time, so that noise does not hide a faint signal.
	sizes := slices.Clone(s.sizes)
	for i := range sizes {
		sizes[i] = min(sizes[i], 8)
	}
	sizes[len(sizes)-1] = min(last(sizes), 3)
	all, more := s.energy(sizes)
	sizes[axis] = 1
	kept, count := s.energy(sizes)
	return all-kept <= more-count+2*math.Sqrt(2*(more-count))
}

// energy returns the sum of squares, and the number, of the coefficients within a cut-off.
func (s spectrum) energy(sizes []int) (sum, count float64) {
	matrices := make([]*mat.Dense, len(sizes))
	for i, n := range sizes {
		if matrices[i] = tensor.Identity(s.sizes[i]).Slice(0, n, 0, s.sizes[i]).(*mat.Dense); n == 1 && i < len(s.constant) {
			matrices[i] = mat.NewDense(1, s.sizes[i], s.constant[i])
		}
	}
	for _, values := range s.whitened {
		kept := tensor.Apply(values, matrices...)
		sum, count = sum+floats.Dot(kept, kept), count+float64(len(kept))
	}
	return sum, count
}
