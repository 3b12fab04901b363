package tensor

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Modes diagonalises ∫v′² + Σ pin·v(end)² against ∫v², which is 1 for each mode. On even nodes with no
// pins they are cosines. It returns their squared wavenumbers, ascending, and a column for each.
func Modes(nodes []float64, pins [2]float64) (squares []float64, modes *mat.Dense) {
	n, widths := len(nodes), Trapezoid(nodes)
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
