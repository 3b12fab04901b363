package refine

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// read returns the rows of the readout for functions of z, given their values (order 0) and slopes (order 1).
func read(nodes []float64, at func(z []float64, order int) *mat.Dense) *mat.Dense {
	var values []float64
	for _, s := range measure.AllSeries() {
		values = append(values, at([]float64{float64(2*s.Face - 1)}, int(s.Quantity)).RawRowView(0)...)
	}
	onNodes := at(nodes, 0).RawMatrix()
	return mat.NewDense(seriesCount+len(nodes), onNodes.Cols, append(values, onNodes.Data...))
}

func (s *slab) setReadout(nodes []float64) {
	s.readout = read(nodes, s.z.at)
	for face := range 2 {
		s.gains[face] = slices.Clone(s.readout.RawRowView(2 * face))
		if math.IsInf(s.z.cooling[face], 1) {
			floats.ScaleTo(s.gains[face], float64(1-2*face), s.readout.RawRowView(2*face+1)) // −∂φ/∂n
		}
		s.setTails(face, nodes)
	}
}

// setTails sums the modes beyond the last. They follow the drive at once:
//
//	a = gain·r/(kz² + 1) − gain·(r′ + (kx² − 1)·r)/(kz² + 1)² + …
//
// Over all modes, gain/(kz² + κ²) sums to the steady state of u″ = κ²u, and the square to minus its derivative by κ².
func (s *slab) setTails(face int, nodes []float64) {
	const step = 1e-4
	first := s.steady(face, 1, nodes)
	second := s.steady(face, 1-step, nodes)
	floats.Sub(second, s.steady(face, 1+step, nodes))
	floats.Scale(1/(2*step), second)
	s.tails[face] = [2][]float64{first, second}
	coefficients := slices.Clone(s.gains[face])
	for _, tail := range s.tails[face] {
		for n, k := range s.z.wavenumbers {
			coefficients[n] /= k*k + 1
		}
		kernel.Gemv(kernel.Add, -1, s.readout.RawMatrix(), coefficients, tail)
	}
}

// steady returns the readout of the solution of u″ = κ²u with r = 1 on one face, and r = 0 at the other end.
func (s *slab) steady(face int, square float64, nodes []float64) []float64 {
	kappa := math.Sqrt(square)
	// What the condition of an end makes of an exponential that is 1 there, and has this outward slope.
	condition := func(end int, slope float64) float64 {
		if math.IsInf(s.z.cooling[end], 1) {
			return 1
		}
		return slope + s.z.cooling[end]
	}
	// u = near·(e^(−κ·distance) + far·e^(−κ·(length − distance))), with the distance from the face.
	length := s.z.hi - s.z.lo
	across := math.Exp(-kappa * length)
	far := -across * condition(1-face, -kappa) / condition(1-face, kappa)
	near := 1 / (condition(face, kappa) + far*across*condition(face, -kappa))
	outward := float64(2*face - 1)
	return read(nodes, func(z []float64, order int) *mat.Dense {
		out := mat.NewDense(len(z), 1, nil)
		for i := range z {
			distance := math.Abs(z[i] - [2]float64{s.z.lo, s.z.hi}[face])
			falling, rising := math.Exp(-kappa*distance), far*math.Exp(-kappa*(length-distance))
			out.Set(i, 0, near*[2]float64{falling + rising, outward * kappa * (falling - rising)}[order])
		}
		return out
	}).RawMatrix().Data
}
