package penta

import "github.com/carlemanlab/carlemanlab/carleman/internal/kernel"

// bandRows is the height of a band. A band stays in the first-level cache between its two uses in a sweep.
const bandRows = 8

// triangle is a lower triangular matrix without most of its zeros: bands of rows
// that end at the diagonal, one after another in memory. A solve waits for memory, so less is faster.
type triangle []kernel.Matrix

// newTriangle returns a copy of a lower triangular matrix.
func newTriangle(a kernel.Matrix) triangle {
	n := a.Rows
	t := make(triangle, 0, n/bandRows+1)
	storage := make([]float64, n*(n+bandRows)/2)
	for lo := 0; lo < n; lo += bandRows {
		hi := min(n, lo+bandRows)
		band := kernel.View(storage[:(hi-lo)*hi], hi)
		storage = storage[len(band.Data):]
		kernel.Copy(band, kernel.Sub(a, lo, 0, hi-lo, hi))
		t = append(t, band)
	}
	return t
}

// rowsOf returns the rows of the triangle that a band holds, from lo up to hi. It has hi columns.
func rowsOf(band kernel.Matrix) (lo, hi int) { return band.Cols - band.Rows, band.Cols }

// expand sets the lower triangle of dst.
func (t triangle) expand(dst kernel.Matrix) {
	for _, band := range t {
		lo, hi := rowsOf(band)
		kernel.Copy(kernel.Sub(dst, lo, 0, hi-lo, hi), band)
	}
}

// diagonal returns entry (i, i).
func (t triangle) diagonal(i int) float64 { return kernel.Row(t[i/bandRows], i%bandRows)[i] }
