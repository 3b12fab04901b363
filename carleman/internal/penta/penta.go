// Package penta solves symmetric positive definite, block pentadiagonal
// systems whose outermost blocks are multiples of the identity.
//
// Blocks are eliminated from both ends towards the middle. The two halves are
// independent, so they run on two cores, in the same order on any machine.
package penta

import (
	"context"
	"errors"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/parallel"
)

// ErrIndefinite reports a matrix that is not positive definite in floating point.
var ErrIndefinite = errors.New("the matrix is not positive definite")

// MinBlocks is the least number of block rows.
const MinBlocks = 6

// Matrix gives the blocks on demand, so that they are never all stored.
// Its methods are called from two goroutines at once.
type Matrix interface {
	// Dims returns the number of block rows, at least MinBlocks, and the size of a block.
	Dims() (blocks, size int)
	// Block sets dst to block (i, j), where |i − j| ≤ 1.
	Block(dst kernel.Matrix, i, j int)
	// Outer returns α, where block (i, i+2) is αI.
	Outer(i int) float64
}

// pivot is one block row of the Cholesky factor: [Lᵀ, coupling, outer·L⁻¹].
type pivot struct {
	row, step int
	inverse   triangle // L⁻¹
	coupling  kernel.Matrix
	outer     float64
}

// Factor is the Cholesky factor of a Matrix. It is safe for concurrent use.
type Factor struct {
	size   int
	halves [2][]pivot
	middle [2]pivot
}

// Bytes returns the memory that a Factor takes.
func Bytes(blocks, size float64) float64 { return 12 * (blocks + 6) * size * (size + 12) }

// front holds what elimination has made of the next two block rows.
type front struct {
	diagonal, upper, following kernel.Matrix
	inverse                    kernel.Matrix // L⁻¹ of the latest pivot, with its zeros
}

func newFront(n int) front {
	return front{
		diagonal:  kernel.NewMatrix(n, n),
		upper:     kernel.NewMatrix(n, n),
		following: kernel.NewMatrix(n, n),
		inverse:   kernel.NewMatrix(n, n),
	}
}

// New factors a, in 4·size³ operations for each block row.
func New(ctx context.Context, a Matrix) (*Factor, error) {
	blocks, n := a.Dims()
	f := &Factor{size: n}
	mid := blocks/2 - 1
	var fronts [2]front
	var errs [2]error
	f.both(func(half int) {
		fr := &fronts[half]
		*fr = newFront(n)
		row, end, step := 0, mid, 1
		if half == 1 {
			row, end, step = blocks-1, mid+1, -1
		}
		a.Block(fr.diagonal, row, row)
		a.Block(fr.upper, row, row+step)
		a.Block(fr.following, row+step, row+step)
		for ; row != end; row += step {
			p := pivot{row: row, step: step, outer: a.Outer(min(row, row+2*step))}
			errs[half] = errors.Join(fr.eliminate(&p), ctx.Err())
			if errs[half] != nil {
				return
			}
			fr.advance(a, &p, half == 1, mid)
			f.halves[half] = append(f.halves[half], p)
		}
	})
	for _, err := range errs {
		if err != nil {
			return nil, err
		}
	}
	top, bottom := &fronts[0], &fronts[1]
	transposed := bottom.inverse // which has served its purpose
	kernel.Transpose(transposed, bottom.upper)
	floats.Add(top.upper.Data, transposed.Data)
	floats.Add(top.diagonal.Data, bottom.following.Data)
	floats.Add(top.following.Data, bottom.diagonal.Data)
	f.middle = [2]pivot{{row: mid, step: 1}, {row: mid + 1}}
	if err := top.eliminate(&f.middle[0]); err != nil {
		return nil, err
	}
	if !kernel.InverseCholesky(top.inverse, top.following) {
		return nil, ErrIndefinite
	}
	f.middle[1].inverse = newTriangle(top.inverse)
	return f, nil
}

func (fr *front) eliminate(p *pivot) error {
	if !kernel.InverseCholesky(fr.inverse, fr.diagonal) {
		return ErrIndefinite
	}
	p.inverse = newTriangle(fr.inverse)
	p.coupling = kernel.NewMatrix(fr.upper.Rows, fr.upper.Cols)
	kernel.Gemm(kernel.LowerA, 1, fr.inverse, fr.upper, p.coupling)
	kernel.Gemm(kernel.Add|kernel.TransA|kernel.UpperC, -1, p.coupling, p.coupling, fr.following)
	return nil
}

// advance moves the front past p. The blocks of the two middle rows are
// loaded by the top half alone, since the halves are added there.
func (fr *front) advance(a Matrix, p *pivot, bottom bool, mid int) {
	near, far := p.row+p.step, p.row+2*p.step
	fr.diagonal, fr.following = fr.following, fr.diagonal
	if bottom && far <= mid+1 {
		clear(fr.following.Data)
	} else {
		a.Block(fr.following, far, far)
	}
	if bottom && far == mid {
		clear(fr.upper.Data)
	} else {
		a.Block(fr.upper, near, far)
	}
	if p.outer == 0 {
		return
	}
	kernel.Gemm(kernel.Add|kernel.TransA|kernel.LowerB, -p.outer, p.coupling, fr.inverse, fr.upper)
	const triangles = kernel.TransA | kernel.LowerA | kernel.LowerB | kernel.UpperC
	kernel.Gemm(kernel.Add|triangles, -p.outer*p.outer, fr.inverse, fr.inverse, fr.following)
}

func (f *Factor) both(task func(half int)) {
	const worthAThread = 48
	if f.size < worthAThread {
		task(0)
		task(1)
		return
	}
	parallel.For(2, task)
}
