package basis

import (
	"fmt"

	"gonum.org/v1/gonum/mat"
)

// Tensor is a product of bases, one for each coordinate: the paper's
// Pₙ(x′, t) is Tensor{Ψ, ψ}. Functions are numbered with the last factor fastest.
type Tensor []*Basis

// Len returns the number of functions.
func (t Tensor) Len() int {
	n := 1
	for _, b := range t {
		n *= b.Len()
	}
	return n
}

// At returns a mixed derivative of every function on a grid. Coordinate i has
// the points grid[i] and is differentiated orders[i] times; nil orders give
// values. Rows are grid points, with the last coordinate fastest.
func (t Tensor) At(orders []uint, grid ...[]float64) (*mat.Dense, error) {
	if len(grid) != len(t) || orders != nil && len(orders) != len(t) {
		return nil, fmt.Errorf("basis: %d factors, %d orders and %d coordinates: give one of each for every factor", len(t), len(orders), len(grid))
	}
	product := mat.NewDense(1, 1, []float64{1})
	for i, b := range t {
		if len(grid[i]) == 0 {
			return nil, fmt.Errorf("basis: coordinate %d has no points: give at least one", i)
		}
		var order uint
		if orders != nil {
			order = orders[i]
		}
		var next mat.Dense
		next.Kronecker(product, b.At(order, grid[i]...))
		product = &next
	}
	return product, nil
}
