package kernel

import "github.com/carlemanlab/carlemanlab/carleman/internal/parallel"

// Form says how Gemm and Gemv read their operands. Triangular operands must hold their
// zeros: the flags only let Gemm skip them.
type Form uint8

// The flags of a Form.
const (
	Set    Form = 0         // overwrite the result
	Add    Form = 1 << iota // add the product to it
	TransA                  // multiply by aᵀ
	LowerA                  // a, as stored, is lower triangular
	LowerB                  // b is lower triangular
	UpperC                  // only the upper triangle of c is wanted; the rest becomes arbitrary
)

// A slab of b this large stays in the second-level cache.
const slabDepth, slabWidth = 256, 264

// tileArgs describes one register tile: c = alpha·a·b, plus c if add is set.
// The generated assembly reads it by field name. Function tile is no field of
// an engine, since a call through a field would have to copy this for each tile.
type tileArgs struct {
	a, b, c        []float64
	aRow, aCol     int
	bRow, cRow     int
	depth          int
	alpha          float64
	add            bool
	lastLanesInUse int
}

// Gemm computes c = alpha·a·b, as modified by form.
func Gemm(form Form, alpha float64, a, b, c Matrix) {
	rows, depth, aRow, aCol := a.Rows, a.Cols, a.Stride, 1
	if form&TransA != 0 {
		rows, depth, aRow, aCol = a.Cols, a.Rows, 1, a.Stride
	}
	if rows != c.Rows || depth != b.Rows || b.Cols != c.Cols {
		panic("kernel: mismatched shapes")
	}
	if rows == 0 || depth == 0 || c.Cols == 0 {
		return
	}
	if active.tileRows == 0 {
		packedGemm(form, alpha, a.Data, aRow, aCol, b, c)
		return
	}
	// The assembly does not check bounds.
	_, _, _ = Row(a, a.Rows-1), Row(b, b.Rows-1), Row(c, c.Rows-1)

	t := tileArgs{aRow: aRow, aCol: aCol, bRow: b.Stride, cRow: c.Stride, alpha: alpha}
	for k0 := 0; k0 < depth; k0 += slabDepth {
		t.add = form&Add != 0 || k0 > 0
		for j0 := 0; j0 < c.Cols; j0 += slabWidth {
			for i := 0; i < rows; {
				height := tileHeight(rows - i)
				first, end := j0, min(c.Cols, j0+slabWidth)
				if form&UpperC != 0 {
					first = max(j0, i&^7) // the cache line of the diagonal
				}
				for j := first; j < end; j += active.tileCols {
					width := min(active.tileCols, end-j)
					lo, hi := form.nonzero(i, height, j, k0, min(depth, k0+slabDepth))
					t.a, t.b, t.c = a.Data[i*aRow+lo*aCol:], b.Data[lo*b.Stride+j:], c.Data[i*c.Stride+j:]
					t.depth = hi - lo
					tile(&t, height, width)
				}
				i += height
			}
		}
	}
}

// nonzero narrows [lo, hi) to the terms that can matter for the tile at (i, j).
func (f Form) nonzero(i, height, j, lo, hi int) (int, int) {
	start := lo
	if f&LowerB != 0 {
		lo = max(lo, j)
	}
	switch f & (LowerA | TransA) {
	case LowerA:
		hi = min(hi, i+height)
	case LowerA | TransA:
		lo = max(lo, i)
	}
	if lo >= hi {
		return start, start
	}
	return lo, hi
}

func tileHeight(left int) int {
	switch {
	case left >= active.tileRows:
		return active.tileRows
	case left >= 4:
		return 4
	}
	return min(left, 2)
}

// ParallelGemm is Gemm with the rows of c spread over the cores. Of the
// triangular forms it takes UpperC alone.
func ParallelGemm(form Form, alpha float64, a, b, c Matrix) {
	parallel.Ranges(c.Rows, 96, func(lo, hi int) {
		var part Matrix
		if form&TransA != 0 {
			part = Sub(a, 0, lo, a.Rows, hi-lo)
		} else {
			part = Sub(a, lo, 0, hi-lo, a.Cols)
		}
		first := 0
		if form&UpperC != 0 {
			first = lo
		}
		Gemm(form, alpha, part, Sub(b, 0, first, b.Rows, b.Cols-first), Sub(c, lo, first, hi-lo, c.Cols-first))
	})
}
