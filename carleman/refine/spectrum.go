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
		values, modes := tensor.Modes(nodes, pins)
		squares = append(squares, values)
		s.modes = append(s.modes, modes)
		s.transposed = append(s.transposed, mat.DenseCopyOf(modes.T()))
	}
	s.deviations = tensor.OuterSum(squares...)
	for i, square := range s.deviations {
		if prior == Smooth {
			s.deviations[i] = 1 / (square + 1/(tuned.CorrelationLength*tuned.CorrelationLength))
		} else {
			s.deviations[i] = 1 / math.Sqrt(square)
		}
	}
	return s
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
