package reduce

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tensor"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// newBackground returns a v that gives c = 0, or nil if that is v = 0. The
// penalties act on the departure from it, so that they smooth c and not Δp.
// It starts as Δp, and decays as Δp would if it were a single heat mode.
// gradient is the matrix of ‖∇′·‖² in the box.
func (e *Equation) newBackground(gradient *mat.Dense) *mat.Dense {
	sp := e.space
	if len(sp.Geometry.P.Axes) == 0 {
		return nil
	}
	start := e.projectLaplacian()
	rate := decayRate(start, gradient, sp.spacing())

	// The coefficients of exp(−rate·t).
	nodes, weights := sp.Time.Quadrature(sp.Time.Len() + 20)
	for k, t := range nodes {
		weights[k] *= math.Exp(-rate * t)
	}
	decay := make([]float64, sp.Time.Len())
	kernel.Gemv(kernel.TransA, 1, sp.Time.At(0, nodes...).RawMatrix(), weights, decay)
	return mat.NewDense(start.Rows, sp.Len(), tensor.Outer(start.Data, decay))
}

// projectLaplacian returns the lateral coefficients of Δp, with a row for each cell.
func (e *Equation) projectLaplacian() kernel.Matrix {
	inner, modes := e.space.innerCells(), e.space.Lateral.Len()
	out := kernel.View(make([]float64, (inner+2)*modes), modes)
	kernel.Gemm(kernel.TransA, 1, e.f.laplacian, e.f.weighted, kernel.Sub(out, 1, 0, inner, modes))
	// The cells beyond the faces continue the parabola through the three inside.
	extrapolate := func(outer, inward int) {
		for k, share := range []float64{3, -3, 1} {
			floats.AddScaled(kernel.Row(out, outer), share, kernel.Row(out, outer+(k+1)*inward))
		}
	}
	extrapolate(0, 1)
	extrapolate(inner+1, -1)
	return out
}

// decayRate returns the Rayleigh quotient ‖∇w‖²/‖w‖², for a w with a row of lateral coefficients for each cell.
func decayRate(w kernel.Matrix, gradient *mat.Dense, spacing float64) float64 {
	size := 1e-12 // keeps the quotient finite where Δp = 0
	slopes := 0.0
	for i := 1; i < w.Rows-1; i++ {
		row := mat.NewVecDense(w.Cols, kernel.Row(w, i))
		across := floats.Distance(kernel.Row(w, i+1), kernel.Row(w, i-1), 2) / (2 * spacing)
		size += mat.Dot(row, row)
		slopes += mat.Inner(row, gradient, row) + across*across
	}
	return slopes / size
}

// Unforced returns the part of P or Q that a varying p would cause with c = 0, laid out as Boundary.Values.
func (e *Equation) Unforced(s measure.Series) []float64 {
	out := make([]float64, e.space.Len())
	if e.background == nil {
		return out
	}
	first := s.Face * e.space.innerCells() // of the two cells around the face
	below, above := e.background.RawRowView(first), e.background.RawRowView(first+1)
	if s.Quantity == measure.G {
		floats.Scale(1/e.space.spacing(), floats.SubTo(out, above, below))
	} else {
		floats.Scale(0.5, floats.AddTo(out, above, below))
	}
	return out
}
