package kernel

import "sync"

// The portable product works on tiles of 3 × 2. The compiler forms all products of a step before it
// adds any, so six sums are the most that 15 registers hold: a tile of eight runs at half the speed.
type (
	triple = [3]float64
	pair   = [2]float64
)

// packedWidth columns of b, by slabDepth rows, stay in the second-level cache.
const packedWidth = 192

// packing holds copies of the operands in the order in which the tiles read them.
// The inner loop then needs no strides and no bounds checks.
type packing struct {
	a [slabDepth]triple                 // three rows of a
	b [packedWidth / 2 * slabDepth]pair // strips of two columns of b, one after another
}

var packings = sync.Pool{New: func() any { return new(packing) }}

// packedGemm is Gemm in portable Go. Entry (i, k) of the left factor is a[i·aRow + k·aCol].
func packedGemm(form Form, alpha float64, a []float64, aRow, aCol int, b, c Matrix) {
	p := packings.Get().(*packing)
	defer packings.Put(p)
	if form&Add == 0 {
		for i := range c.Rows {
			clear(Row(c, i))
		}
	}
	for k0 := 0; k0 < b.Rows; k0 += slabDepth {
		depth := min(slabDepth, b.Rows-k0)
		for j0 := 0; j0 < c.Cols; j0 += packedWidth {
			width := min(packedWidth, c.Cols-j0)
			p.packB(Sub(b, k0, j0, depth, width))
			for i := 0; i < c.Rows; i += 3 {
				height := min(3, c.Rows-i)
				p.packA(a[i*aRow+k0*aCol:], aRow, aCol, height, depth)
				for j := j0; j < j0+width; j += 2 {
					if form&UpperC != 0 && j+2 <= i {
						continue
					}
					lo, hi := form.nonzero(i, height, j, k0, k0+depth)
					strip := p.b[(j-j0)/2*depth:]
					var sums [3]pair
					multiplyPacked(&sums, p.a[lo-k0:hi-k0], strip[lo-k0:])
					for r := range height {
						out := c.Data[(i+r)*c.Stride+j:]
						out[0] += alpha * sums[r][0]
						if j+1 < c.Cols {
							out[1] += alpha * sums[r][1]
						}
					}
				}
			}
		}
	}
}

// packA copies up to three rows. The last stands in for those that are missing.
func (p *packing) packA(a []float64, aRow, aCol, height, depth int) {
	second, third := min(1, height-1)*aRow, (height-1)*aRow
	for k := range p.a[:depth] {
		at := k * aCol
		p.a[k][0], p.a[k][1], p.a[k][2] = a[at], a[at+second], a[at+third]
	}
}

// packB copies a slab. An odd last column is doubled.
func (p *packing) packB(b Matrix) {
	// Four strips share a cache line of b, so it is read in columns of that width.
	for j0 := 0; j0 < b.Cols; j0 += 8 {
		for k := range b.Rows {
			row := Row(b, k)
			for j := j0; j < min(j0+8, len(row)); j += 2 {
				p.b[j/2*b.Rows+k] = pair{row[j], row[min(j+1, len(row)-1)]}
			}
		}
	}
}

// multiplyPacked sets sums to Σ a[k]·b[k]ᵀ. Named variables stay in registers, where an array would not.
//
// The compiler fuses s += x*y wherever that is one instruction. math.FMA
// gains nothing there, and on amd64 its test of the processor halves the speed.
func multiplyPacked(sums *[3]pair, a []triple, b []pair) {
	var s00, s01, s10, s11, s20, s21 float64
	b = b[:len(a)]
	for k := range a {
		x, y := &a[k], &b[k]
		s00 += x[0] * y[0]
		s01 += x[0] * y[1]
		s10 += x[1] * y[0]
		s11 += x[1] * y[1]
		s20 += x[2] * y[0]
		s21 += x[2] * y[1]
	}
	sums[0], sums[1], sums[2] = pair{s00, s01}, pair{s10, s11}, pair{s20, s21}
}
