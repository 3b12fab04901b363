package refine

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/internal/tensor"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
)

// spectrum is a prior that is diagonal in products of one mode of each axis: R₀⁻¹ = V·diag(deviations²)·Vᵀ.
// It is the smooth prior exactly, or the total variation of a flat q with δ = 1.
type spectrum struct {
	modes, transposed []*mat.Dense // V and Vᵀ along each axis
	deviations        []float64
}

func (p *Problem) newSpectrum(prior Prior) spectrum {
	var s spectrum
	var squares [][]float64
	grid := p.grid()
	for axis, nodes := range grid {
		var pins [2]float64
		if prior != Smooth && axis == len(grid)-1 {
			pins = [2]float64{jumpSharpness * p.facePin(0), jumpSharpness * p.facePin(1)}
		}
		values, modes := gridModes(nodes, pins)
		squares = append(squares, values)
		s.modes = append(s.modes, modes)
		s.transposed = append(s.transposed, mat.DenseCopyOf(modes.T()))
	}
	s.deviations = outerSum(squares)
	for i, square := range s.deviations {
		if prior == Smooth {
			s.deviations[i] = 1 / (square + 1/(tuned.CorrelationLength*tuned.CorrelationLength))
		} else {
			s.deviations[i] = 1 / math.Sqrt(square)
		}
	}
	return s
}

// gridModes diagonalises ∫v′² + Σ pin·v(end)² against ∫v², which is 1 for each mode.
func gridModes(nodes []float64, pins [2]float64) (squares []float64, modes *mat.Dense) {
	n, widths := len(nodes), tensor.Trapezoid(nodes)
	scaled := mat.NewSymDense(n, nil)
	add := func(i, k int, value float64) {
		scaled.SetSym(i, k, scaled.At(i, k)+value/math.Sqrt(widths[i]*widths[k]))
	}
	add(0, 0, pins[0])
	add(n-1, n-1, pins[1])
	for i := range n - 1 {
		stiffness := 1 / (nodes[i+1] - nodes[i])
		add(i, i, stiffness)
		add(i+1, i+1, stiffness)
		add(i, i+1, -stiffness)
	}
	var eigen mat.EigenSym
	eigen.Factorize(scaled, true) // always succeeds on a finite tridiagonal matrix
	modes = &mat.Dense{}
	eigen.VectorsTo(modes)
	for i, width := range widths {
		floats.Scale(1/math.Sqrt(width), modes.RawRowView(i))
	}
	return eigen.Values(nil), modes
}

// colour takes numbers of variance 1, which it overwrites, to a q of covariance R₀⁻¹.
func (s spectrum) colour(white []float64) []float64 {
	floats.Mul(white, s.deviations)
	return tensor.Apply(white, s.modes...)
}

// solve returns R₀⁻¹·v.
func (s spectrum) solve(v []float64) []float64 {
	white := tensor.Apply(v, s.transposed...)
	floats.Mul(white, s.deviations)
	return s.colour(white)
}
