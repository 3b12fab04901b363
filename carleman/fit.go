package carleman

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tensor"
)

var errUnderdetermined = errors.New("carleman: the samples do not determine that many functions: lower N, or supply samples that leave no wide gaps")

// leastSquares fits the columns of a design matrix to weighted samples.
type leastSquares struct {
	design   kernel.Matrix
	weights  []float64
	weighted kernel.Matrix // the design, each row times its weight
	gram     *mat.Dense
	// root is L⁻¹, where gram = LLᵀ. Its leading blocks serve the smaller fits.
	root kernel.Matrix
}

func newLeastSquares(design kernel.Matrix, weights []float64) (*leastSquares, error) {
	n := design.Cols
	ls := &leastSquares{design: design, weights: weights, gram: mat.NewDense(n, n, nil)}
	ls.weighted = kernel.View(make([]float64, design.Rows*n), n)
	for i, w := range weights {
		floats.ScaleTo(kernel.Row(ls.weighted, i), w, kernel.Row(design, i))
	}
	kernel.Gemm(kernel.TransA, 1, design, ls.weighted, ls.gram.RawMatrix())
	var err error
	ls.root, err = inverseRoot(ls.gram)
	return ls, err
}

func inverseRoot(gram *mat.Dense) (kernel.Matrix, error) {
	n, _ := gram.Dims()
	root := kernel.NewMatrix(n, n)
	if !kernel.InverseCholesky(root, mat.DenseCopyOf(gram).RawMatrix()) {
		return root, errUnderdetermined
	}
	for i := range n {
		// A column that the earlier ones explain to ten digits is lost in rounding.
		if pivot := kernel.Row(root, i)[i]; pivot*pivot*gram.At(i, i) > 1e10 {
			return root, errUnderdetermined
		}
	}
	return root, nil
}

// solveInPlace turns the moments Aᵀ·W·y into coefficients.
func solveInPlace(root kernel.Matrix, moments []float64) {
	half := make([]float64, len(moments))
	kernel.Gemv(kernel.LowerA, 1, root, moments, half)
	clear(moments)
	kernel.Gemv(kernel.LowerA|kernel.TransA, 1, root, half, moments)
}

// rowFit is a fit in time at every position.
type rowFit struct {
	coefficients kernel.Matrix // one row a position
	// dropped lists the positions with too few samples to fit. Their rows are zero.
	dropped []int
	missing int
}

// fitRows fits samples − start at each position, leaving out missing samples.
// A nil start is zero.
func (ls *leastSquares) fitRows(samples kernel.Matrix, start []float64) rowFit {
	n := ls.design.Cols
	fit := rowFit{coefficients: kernel.View(make([]float64, samples.Rows*n), n)}
	kernel.Gemm(kernel.Set, 1, samples, ls.weighted, fit.coefficients)
	ofOne := make([]float64, n)
	kernel.Gemv(kernel.TransA, 1, ls.design, ls.weights, ofOne)
	if start == nil {
		start = make([]float64, samples.Rows)
	}
	for i := range samples.Rows {
		moments := kernel.Row(fit.coefficients, i)
		if !math.IsNaN(moments[0]) {
			floats.AddScaled(moments, -start[i], ofOne)
			solveInPlace(ls.root, moments)
			continue
		}
		missing, ok := ls.fitWithGaps(moments, kernel.Row(samples, i), start[i])
		if fit.missing += missing; !ok {
			fit.dropped = append(fit.dropped, i)
		}
	}
	return fit
}

func (ls *leastSquares) fitWithGaps(coefficients, samples []float64, start float64) (missing int, ok bool) {
	clear(coefficients)
	gram, present := mat.DenseCopyOf(ls.gram), slices.Clone(samples)
	for k, v := range samples {
		present[k] = v - start
		if math.IsNaN(v) {
			present[k] = 0
			missing++
			kernel.Gemm(kernel.Add|kernel.TransA, -1, kernel.Sub(ls.design, k, 0, 1, ls.design.Cols), kernel.Sub(ls.weighted, k, 0, 1, ls.design.Cols), gram.RawMatrix())
		}
	}
	root, err := inverseRoot(gram)
	// A gap that multiplies the variance this much would spoil the fit along the face.
	const worstInflation = 10
	if err != nil || inflation(root, ls.gram) > worstInflation {
		return missing, false
	}
	kernel.Gemv(kernel.TransA, 1, ls.weighted, present, coefficients)
	solveInPlace(root, coefficients)
	return missing, true
}

// inflation returns the mean ratio of the variances with and without gaps, tr(L⁻¹·gram·L⁻ᵀ)/n.
func inflation(root kernel.Matrix, gram *mat.Dense) float64 {
	product := kernel.NewMatrix(root.Rows, root.Cols)
	kernel.Gemm(kernel.LowerA, 1, root, gram.RawMatrix(), product)
	return floats.Dot(product.Data, root.Data) / float64(root.Rows)
}

// samples returns a series up to the horizon, sharing its storage.
func (sp *space) samples(d *Data, s series) kernel.Matrix {
	return kernel.Sub(s.of(d).RawMatrix(), 0, 0, d.positions(), len(sp.times))
}

// lateralWeights returns the trapezoid rule on a face.
func (sp *space) lateralWeights() []float64 {
	var rules [][]float64
	for i, axis := range sp.geometry.lateral() {
		rules = append(rules, tensor.Trapezoid(sp.inward(i, axis.Nodes)))
	}
	return tensor.Outer(rules...)
}

// lateralFit prepares least squares along a face, without the dropped positions.
func (sp *space) lateralFit(dropped []int) (*leastSquares, error) {
	weights := sp.lateralWeights()
	for _, i := range dropped {
		weights[i] = 0
	}
	return newLeastSquares(tensor.Kronecker(sp.lateralValues(sp.geometry.lateral())...).RawMatrix(), weights)
}

// surface is the fit of one series in the tensor basis, in the data's units.
type surface struct {
	coefficients *mat.Dense // lateral function × function of time
	missing      int
}

// fitSurface fits a series in time, and then along the face.
func (sp *space) fitSurface(d *Data, s series, inTime, along *leastSquares, start []float64) (surface, error) {
	samples := sp.samples(d, s)
	rows := inTime.fitRows(samples, start)
	if size := floats.Norm(rows.coefficients.Data, 1); !(size < maxMagnitude) || rows.missing > 0 {
		for row := range samples.Rows {
			if _, err := d.countMissing(s, row, samples.Cols); err != nil {
				return surface{}, err
			}
		}
	}
	if err := checkMissing(s, rows.missing, samples.Rows*samples.Cols); err != nil {
		return surface{}, err
	}
	if len(rows.dropped) > 0 {
		var err error
		if along, err = sp.lateralFit(rows.dropped); err != nil || 4*len(rows.dropped) > samples.Rows {
			return surface{}, fmt.Errorf("carleman: %v has long gaps at %d positions, the first at x = %g: supply them, or drop the positions or times that were not measured",
				s, len(rows.dropped), d.X[rows.dropped[0]/max(1, len(d.Y))])
		}
	}
	transposed := mat.NewDense(sp.time.Len(), sp.lateral.Len(), nil)
	kernel.Gemm(kernel.TransA, 1, rows.coefficients, along.weighted, transposed.RawMatrix())
	for n := range sp.time.Len() {
		solveInPlace(along.root, transposed.RawRowView(n))
	}
	return surface{mat.DenseCopyOf(transposed.T()), rows.missing}, nil
}

// synthesise returns along·coefficients·inTimeᵀ: a fit at the samples.
func synthesise(along, coefficients, inTime kernel.Matrix) kernel.Matrix {
	series := kernel.NewMatrix(inTime.Cols, inTime.Rows)
	kernel.Transpose(series, inTime)
	rows := kernel.NewMatrix(along.Rows, coefficients.Cols)
	kernel.Gemm(kernel.Set, 1, along, coefficients, rows)
	out := kernel.View(make([]float64, along.Rows*inTime.Rows), inTime.Rows)
	kernel.Gemm(kernel.Set, 1, rows, series, out)
	return out
}
