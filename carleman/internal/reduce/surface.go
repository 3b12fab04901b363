package reduce

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/internal/fault"
	"github.com/carlemanlab/carlemanlab/carleman/internal/fit"
	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tensor"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// samples returns a series up to the horizon, sharing its storage.
func (sp *Space) samples(d *measure.Data, s measure.Series) kernel.Matrix {
	return kernel.Sub(d.Samples(s).RawMatrix(), 0, 0, sp.Geometry.Positions(), len(sp.Times))
}

// lateralFit prepares least squares along a face, by the trapezoid rule, without the dropped positions.
func (sp *Space) lateralFit(dropped []int) (*fit.LeastSquares, error) {
	axes := sp.Geometry.Lateral()
	var rules [][]float64
	for i, axis := range axes {
		rules = append(rules, tensor.Trapezoid(sp.Inward(i, axis.Nodes)))
	}
	weights := tensor.Outer(rules...)
	for _, i := range dropped {
		weights[i] = 0
	}
	return fit.New(tensor.Kronecker(sp.LateralValues(axes)...), weights)
}

// valueFit prepares least squares by the functions of time themselves.
func (sp *Space) valueFit() (*fit.LeastSquares, error) {
	return fit.New(sp.Time.At(0, sp.Times...), tensor.Trapezoid(sp.Times))
}

// surface is the fit of one series in the tensor basis, in the data's units.
type surface struct {
	coefficients *mat.Dense // lateral function × function of time
	missing      int
}

// fitSurface fits a series, less its start, in time and then along the face.
func (sp *Space) fitSurface(
	d *measure.Data, s measure.Series, inTime, along *fit.LeastSquares, start []float64,
) (surface, error) {
	samples := sp.samples(d, s)
	rows := inTime.Rows(samples, start)
	// Only a fit that looks wrong is worth a pass over the samples.
	if !(floats.Norm(rows.Coefficients.Data, 1) < number.Huge) || rows.Missing > 0 {
		if _, err := d.CountMissing(s, samples.Cols); err != nil {
			return surface{}, err
		}
	}
	const remedy = "supply them, or drop the positions or times that were not measured"
	total := samples.Rows * samples.Cols
	if float64(rows.Missing) > tuned.MostMissing*float64(total) {
		return surface{}, fault.Errorf(measure.ErrUnsupported,
			"carleman: %v lacks %d of its %d samples, more than a quarter: %s", s, rows.Missing, total, remedy)
	}
	if len(rows.Dropped) > 0 {
		var err error
		along, err = sp.lateralFit(rows.Dropped)
		if err != nil || float64(len(rows.Dropped)) > tuned.MostMissing*float64(samples.Rows) {
			return surface{}, fault.Errorf(measure.ErrUnsupported,
				"carleman: %v has long gaps at %d positions, the first at x = %g: %s",
				s, len(rows.Dropped), sp.Geometry.XOf(rows.Dropped[0]), remedy)
		}
	}
	return surface{coefficients: along.Columns(rows.Coefficients), missing: rows.Missing}, nil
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
