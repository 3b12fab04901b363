package cauchy

import (
	"context"
	"errors"
	"fmt"

	"github.com/carlemanlab/carlemanlab/carleman/internal/memory"
	"github.com/carlemanlab/carlemanlab/carleman/internal/penta"
)

// factor is the Cholesky factor L of a normal matrix A = LLᵀ. Its methods leave their argument as it is.
type factor struct {
	*penta.Factor
	length int // of v
	padded int // the size of the matrix, which pairing may have made larger
}

func (m normalMatrix) factor(ctx context.Context) (factor, error) {
	var blocks penta.Matrix = m
	if m.b != nil {
		blocks = pairedMatrix{m}
	}
	f, err := penta.New(ctx, blocks)
	if errors.Is(err, penta.ErrIndefinite) {
		err = fmt.Errorf("%w at ε = %.3g: raise ε, or lower λ, the number of equations or the number of nodes",
			ErrIllConditioned, m.j.epsilon)
	}
	count, size := blocks.Dims()
	return factor{Factor: f, length: m.j.grid.cells() * m.j.n, padded: count * size}, err
}

// solve returns A⁻¹b.
func (f factor) solve(b []float64) []float64 {
	out := f.pad(b)
	f.Solve(out)
	return out[:f.length]
}

// forward returns L⁻¹b.
func (f factor) forward(b []float64) []float64 {
	out := f.pad(b)
	f.Forward(out)
	return out
}

// backward returns L⁻ᵀy.
func (f factor) backward(y []float64) []float64 {
	out := f.pad(y)
	f.Backward(out)
	return out[:f.length]
}

func (f factor) pad(b []float64) []float64 {
	out := make([]float64, f.padded)
	copy(out, b)
	return out
}

// checkMemory refuses a problem at which that many factors would not fit.
func (l layout) checkMemory(factors float64) error {
	const vectors = 20
	cells, n := float64(l.grid.nodes())+1, float64(l.n)
	bytes := factors*penta.Bytes(cells, n) + 8*vectors*cells*n
	return memory.Check(bytes, "cauchy: a system of "+describe(l)+",",
		"use fewer equations (memory grows as the square of their number) or fewer nodes")
}
