package cauchy

import "gonum.org/v1/gonum/floats"

// band is a symmetric pentadiagonal matrix with a row for each cell: band[k][i] is entry (i, i+k).
type band [3][]float64

// newSobolev returns the matrix H of vᵀHv = ∫(v² + v′² + v″²)dz, as layout.norm takes that integral.
func newSobolev(g Grid) band {
	cells, h := g.cells(), g.spacing()
	b := band{make([]float64, cells), make([]float64, cells), make([]float64, cells)}
	for node := range g.nodes() {
		b.addSquare(node, g.trapezoid(node), -1/h, 1/h)
	}
	for i := 1; i < cells-1; i++ {
		b.addSquare(i, h, 1)
		b.addSquare(i-1, h, 1/(h*h), -2/(h*h), 1/(h*h))
	}
	return b
}

// addSquare adds weight·(Σ stencil[k]·v[first+k])².
func (b band) addSquare(first int, weight float64, stencil ...float64) {
	for i, left := range stencil {
		for k, right := range stencil[i:] {
			b[k][first+i] += weight * left * right
		}
	}
}

// at returns entry (i, k), where |i − k| ≤ 2.
func (b band) at(i, k int) float64 { return b[max(i-k, k-i)][min(i, k)] }

// addProduct adds scale·(b ⊗ I)·v to dst.
func (b band) addProduct(dst []float64, scale float64, v []float64) {
	cells := len(b[0])
	n := len(v) / cells
	for i := range cells {
		for k := max(0, i-2); k < min(cells, i+3); k++ {
			floats.AddScaled(dst[i*n:][:n], scale*b.at(i, k), v[k*n:][:n])
		}
	}
}
