package refine

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"

	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tensor"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
)

// Heat blurs, so over half of the combinations of the bins show nothing of any c. The rest hold all that is known.

// visible returns orthonormal rows that span the combinations in which a q of some height shows above the noise.
func (p *Problem) visible(byNode kernel.Matrix, height float64, given basis) kernel.Matrix {
	n := byNode.Cols
	white := kernel.NewMatrix(byNode.Rows, n)
	for node, area := range tensor.Outer(p.widths()...) {
		floats.ScaleTo(kernel.Row(white, node), height/math.Sqrt(area), kernel.Row(byNode, node))
	}
	gram := kernel.NewMatrix(n, n)
	kernel.ParallelGemm(kernel.TransA|kernel.UpperC, 1, white, white, gram)
	return leading(gram, tuned.UnseenVariance, given)
}

// leading returns orthonormal rows that span the columns of the Cholesky factor of a covariance, with pivoting,
// up to where the variance left is unseen. It overwrites the covariance. Each row is orthogonal to the given rows,
// and is as long as they are. There is at least one.
func leading(gram kernel.Matrix, unseen float64, given basis) kernel.Matrix {
	const rounding = 1e-15
	n := gram.Cols
	tolerance := max(unseen, rounding*kernel.Trace(gram))
	pivots := make([]int, n)
	symmetric := blas64.Symmetric{Uplo: blas.Upper, N: n, Stride: gram.Stride, Data: gram.Data}
	_, rank, _ := lapack64.Pstrf(symmetric, pivots, tolerance, make([]float64, 2*n))

	all := basis{rows: slices.Clone(given.rows), length: given.length}
	for k := range rank {
		row := make([]float64, given.length)
		for i := k; i < n; i++ {
			row[pivots[i]] = kernel.Row(gram, k)[i]
		}
		all.add(row)
	}
	for bin := 0; len(all.rows) == len(given.rows); bin++ {
		// Nothing shows, so any bin will do.
		row := make([]float64, given.length)
		row[bin] = 1
		all.add(row)
	}
	return kernel.View(all.rows[len(given.rows):], given.length)
}

// basis is a list of orthonormal rows of one length.
type basis struct {
	rows   []float64
	length int
}

// add appends what is new in a row, which it overwrites, by Gram–Schmidt. A second pass removes the rounding.
func (b *basis) add(row []float64) {
	known := kernel.View(b.rows, b.length)
	along := make([]float64, known.Rows)
	for pass := 0; pass < 2 && known.Rows > 0; pass++ {
		kernel.Gemv(kernel.Set, 1, known, row, along)
		kernel.Gemv(kernel.Add|kernel.TransA, -1, known, along, row)
	}
	const negligible = 1e-8
	norm := floats.Norm(row, 2)
	if norm > negligible {
		floats.Scale(1/norm, row)
		b.rows = append(b.rows, row...)
	}
}
