package cauchy

import (
	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/penta"
)

// pairedMatrix is a normal matrix in blocks of two cells. Where F depends on
// v′, the blocks two cells apart are full; in pairs, the matrix is tridiagonal.
// Cells that only fill up the last pairs get the identity.
type pairedMatrix struct{ normalMatrix }

func (m pairedMatrix) Dims() (blocks, size int) {
	return max(penta.MinBlocks, (m.j.grid.cells()+1)/2), 2 * m.j.n
}

func (m pairedMatrix) Outer(int) float64 { return 0 }

func (m pairedMatrix) Block(dst kernel.Matrix, row, column int) {
	clear(dst.Data)
	n := m.j.n
	for a := range 2 {
		for b := range 2 {
			m.addCells(kernel.Sub(dst, a*n, b*n, n, n), 2*row+a, 2*column+b)
		}
	}
}

// addCells adds the block of cells i and k: the sum over the equations e that
// involve both of w[e]·(∂r[e]/∂v[i])ᵀ(∂r[e]/∂v[k]), and the penalties.
func (m pairedMatrix) addCells(dst kernel.Matrix, i, k int) {
	first, last := min(i, k), max(i, k)
	if last >= m.j.grid.cells() {
		if i == k {
			kernel.AddDiagonal(dst, 1)
		}
		return
	}
	if last-first > 2 {
		return
	}
	for e := last - 1; e <= first+1; e++ {
		if m.weight(e) != 0 {
			kernel.Gemm(kernel.Add|kernel.TransA, m.weight(e), m.sensitivity(e, i), m.sensitivity(e, k), dst)
		}
	}
	m.addPenalties(dst, i, k)
}

// sensitivity returns ∂r[e]/∂v[i], where |e − i| ≤ 1.
func (m pairedMatrix) sensitivity(e, i int) kernel.Matrix {
	if e == i {
		return m.a[e]
	}
	n := m.j.n
	out := kernel.View(make([]float64, n*n), n)
	if m.b[e].Rows > 0 {
		floats.ScaleTo(out.Data, float64(i-e)/(2*m.j.grid.spacing()), m.b[e].Data)
	}
	kernel.AddDiagonal(out, m.curvature())
	return out
}
