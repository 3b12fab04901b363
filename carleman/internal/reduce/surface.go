package reduce

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/internal/fault"
	"github.com/carlemanlab/carlemanlab/carleman/internal/fit"
	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tensor"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// samples returns a series up to the horizon, sharing its storage.
func (sp *Space) samples(d *measure.Data, s measure.Series) kernel.Matrix {
	return kernel.Sub(d.Samples(s).RawMatrix(), 0, 0, sp.Geometry.Positions(), len(sp.Times))
}

// lateralFit prepares least squares along a face, by the trapezoid rule.
func (sp *Space) lateralFit() (*fit.LeastSquares, error) {
	axes := sp.Geometry.Lateral()
	var rules [][]float64
	for i, axis := range axes {
		rules = append(rules, tensor.Trapezoid(sp.Inward(i, axis.Nodes)))
	}
	return fit.New(tensor.Kronecker(sp.LateralValues(axes)...), tensor.Outer(rules...))
}

// timeFit prepares least squares in time for one series. Times at which it was not read get no weight.
func (sp *Space) timeFit(d *measure.Data, s measure.Series, design *mat.Dense, weights []float64) (*fit.LeastSquares, error) {
	kept := make([]float64, len(weights))
	for _, k := range d.Instants(s) {
		if k < len(kept) {
			kept[k] = weights[k]
		}
	}
	ls, err := fit.New(design, kept)
	if err != nil {
		return nil, cmp.Or(d.Validate(), err)
	}
	return ls, nil
}

// valueFit prepares least squares by the functions of time themselves.
func (sp *Space) valueFit(d *measure.Data, s measure.Series) (*fit.LeastSquares, error) {
	return sp.timeFit(d, s, sp.Time.At(0, sp.Times...), tensor.Trapezoid(sp.Times))
}

// fitRows fits each position of a series in time, less its start.
func (sp *Space) fitRows(
	d *measure.Data, s measure.Series, inTime *fit.LeastSquares, start []float64, isChange bool,
) (fit.RowFit, error) {
	samples := sp.samples(d, s)
	rows := inTime.Rows(samples, start)
	// Only a fit that looks wrong is worth a pass over its samples. A change has the gaps that were checked before.
	if !(floats.Norm(rows.Coefficients.Data, 1) < number.Huge) || rows.Missing > 0 && !isChange {
		if err := d.ValidateSeries(s); err != nil {
			return fit.RowFit{}, err
		}
	}
	sensors := d.Sensors(s)
	dropped := slices.DeleteFunc(slices.Clone(sensors), func(row int) bool { return rows.Shares[row] > 0 })
	if 2*len(dropped) > len(sensors) {
		return fit.RowFit{}, fault.Errorf(measure.ErrUnsupported,
			"carleman: %v has long gaps at %d of its %d positions, the first at x = %g: "+
				"supply the samples, or drop the positions or times that were not measured",
			s, len(dropped), len(sensors), sp.Geometry.XOf(dropped[0]))
	}
	if len(sensors)-len(dropped) < measure.MinPositions {
		return fit.RowFit{}, fault.Errorf(measure.ErrUnsupported, "carleman: %v can be used at %d positions: give at least %d",
			s, len(sensors)-len(dropped), measure.MinPositions)
	}
	return rows, nil
}

// synthesise returns along·coefficients·inTimeᵀ, row by row: a fit at the samples.
func synthesise(along, coefficients, inTime kernel.Matrix) []float64 {
	byPosition := kernel.NewMatrix(along.Rows, coefficients.Cols)
	kernel.Gemm(kernel.Set, 1, along, coefficients, byPosition)
	transposed := kernel.NewMatrix(inTime.Cols, inTime.Rows)
	kernel.Transpose(transposed, inTime)
	out := make([]float64, along.Rows*inTime.Rows)
	kernel.Gemm(kernel.Set, 1, byPosition, transposed, kernel.View(out, inTime.Rows))
	return out
}
