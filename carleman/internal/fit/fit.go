// Package fit is weighted linear least squares, for many rows of samples that may have gaps.
package fit

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
)

// ErrUnderdetermined reports a design whose columns the samples cannot tell apart.
var ErrUnderdetermined = errors.New("carleman: the samples do not determine that many functions: " +
	"lower N, or supply samples that leave no wide gaps")

// LeastSquares fits the columns of a design matrix A to samples y with weights w.
type LeastSquares struct {
	Design  kernel.Matrix // A: sample × function
	Weights []float64
	Gram    *mat.Dense // AᵀwA
	// Root is L⁻¹, where Gram = LLᵀ. Its leading blocks serve the smaller fits.
	Root kernel.Matrix

	weighted kernel.Matrix // wA
}

// New prepares the fit. Nil weights are all 1.
func New(design *mat.Dense, weights []float64) (*LeastSquares, error) {
	samples, n := design.Dims()
	if weights == nil {
		weights = slices.Repeat([]float64{1}, samples)
	}
	ls := &LeastSquares{
		Design:   design.RawMatrix(),
		Weights:  weights,
		Gram:     mat.NewDense(n, n, nil),
		weighted: kernel.View(make([]float64, samples*n), n),
	}
	for i, w := range weights {
		floats.ScaleTo(kernel.Row(ls.weighted, i), w, design.RawRowView(i))
	}
	kernel.Gemm(kernel.TransA, 1, ls.Design, ls.weighted, ls.Gram.RawMatrix())
	var err error
	ls.Root, err = inverseRoot(ls.Gram)
	return ls, err
}

func inverseRoot(gram *mat.Dense) (kernel.Matrix, error) {
	n, _ := gram.Dims()
	root := kernel.NewMatrix(n, n)
	if !kernel.InverseCholesky(root, mat.DenseCopyOf(gram).RawMatrix()) {
		return root, ErrUnderdetermined
	}
	for i := range n {
		// A column that the earlier ones explain to ten digits is lost in rounding.
		pivot := kernel.Row(root, i)[i]
		if pivot*pivot*gram.At(i, i) > 1e10 {
			return root, ErrUnderdetermined
		}
	}
	return root, nil
}

// solveInPlace turns the moments Aᵀwy into coefficients.
func solveInPlace(root kernel.Matrix, moments []float64) {
	half := make([]float64, len(moments))
	kernel.Gemv(kernel.LowerA, 1, root, moments, half)
	kernel.Gemv(kernel.LowerA|kernel.TransA, 1, root, half, moments)
}

// Columns fits each column of samples, which has no gaps. It returns a column of coefficients for each.
func (ls *LeastSquares) Columns(samples kernel.Matrix) *mat.Dense {
	transposed := mat.NewDense(samples.Cols, ls.Design.Cols, nil)
	kernel.Gemm(kernel.TransA, 1, samples, ls.weighted, transposed.RawMatrix())
	for i := range samples.Cols {
		solveInPlace(ls.Root, transposed.RawRowView(i))
	}
	return mat.DenseCopyOf(transposed.T())
}

// RowFit is the fit of every row of some samples.
type RowFit struct {
	Coefficients kernel.Matrix // a row for each
	// Shares holds the part of its information that each row keeps in spite of its gaps.
	// It is 0 for a row with too few samples to fit, and then so are the coefficients.
	Shares  []float64
	Missing int
}

// Rows fits each row of samples, less its entry of start, leaving out NaN. A nil start is zero.
func (ls *LeastSquares) Rows(samples kernel.Matrix, start []float64) RowFit {
	n := ls.Design.Cols
	if start == nil {
		start = make([]float64, samples.Rows)
	}
	fit := RowFit{Coefficients: kernel.View(make([]float64, samples.Rows*n), n)}
	fit.Shares = slices.Repeat([]float64{1}, samples.Rows)
	kernel.Gemm(kernel.Set, 1, samples, ls.weighted, fit.Coefficients)
	momentsOfOne := make([]float64, n)
	kernel.Gemv(kernel.TransA, 1, ls.Design, ls.Weights, momentsOfOne)
	for i := range samples.Rows {
		moments := kernel.Row(fit.Coefficients, i)
		if !math.IsNaN(moments[0]) {
			floats.AddScaled(moments, -start[i], momentsOfOne)
			solveInPlace(ls.Root, moments)
			continue
		}
		missing, share := ls.withGaps(moments, kernel.Row(samples, i), start[i])
		fit.Missing += missing
		fit.Shares[i] = share
	}
	return fit
}

// withGaps fits one row, with the missing samples taken out of the Gram matrix.
func (ls *LeastSquares) withGaps(coefficients, samples []float64, start float64) (missing int, share float64) {
	clear(coefficients)
	n := ls.Design.Cols
	gram := mat.DenseCopyOf(ls.Gram)
	present := make([]float64, len(samples))
	for k, v := range samples {
		if !math.IsNaN(v) {
			present[k] = v - start
			continue
		}
		missing++
		row, weightedRow := kernel.Sub(ls.Design, k, 0, 1, n), kernel.Sub(ls.weighted, k, 0, 1, n)
		kernel.Gemm(kernel.Add|kernel.TransA, -1, row, weightedRow, gram.RawMatrix())
	}
	root, err := inverseRoot(gram)
	if err != nil {
		return missing, 0
	}
	share = 1 / inflation(root, ls.Gram)
	if share < 1.0/tuned.WorstInflation {
		return missing, 0
	}
	kernel.Gemv(kernel.TransA, 1, ls.weighted, present, coefficients)
	solveInPlace(root, coefficients)
	return missing, share
}

// inflation returns the mean ratio of the variances with and without gaps, tr(L⁻¹·gram·L⁻ᵀ)/n.
func inflation(root kernel.Matrix, gram *mat.Dense) float64 {
	product := kernel.NewMatrix(root.Rows, root.Cols)
	kernel.Gemm(kernel.LowerA, 1, root, gram.RawMatrix(), product)
	return floats.Dot(product.Data, root.Data) / float64(root.Rows)
}

// Whitening returns Lᵀ. It takes coefficients to ones in which noise of
// variance 1/w has variance 1, and whose leading entries are those of the smaller fits.
func (ls *LeastSquares) Whitening() *mat.Dense {
	out := mat.NewDense(ls.Root.Rows, ls.Root.Rows, nil)
	kernel.Gemm(kernel.LowerA, 1, ls.Root, ls.Gram.RawMatrix(), out.RawMatrix())
	return out
}
