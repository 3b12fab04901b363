package penta

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
)

// toeplitz repeats three blocks, with an outer multiple that varies by row.
type toeplitz struct {
	blocks int
	band   [3]kernel.Matrix
}

func newToeplitz(blocks, n int, shift float64) toeplitz {
	rng := rand.New(rand.NewPCG(3, 4))
	a := toeplitz{blocks, [3]kernel.Matrix{kernel.NewMatrix(n, n), kernel.NewMatrix(n, n), kernel.NewMatrix(n, n)}}
	for i := range n {
		for j := range n {
			kernel.Row(a.band[2], i)[j] = rng.Float64() - 0.5
			kernel.Row(a.band[1], i)[j] = 1 / float64(1+i+j)
		}
		kernel.Row(a.band[1], i)[i] += shift
	}
	kernel.Transpose(a.band[0], a.band[2])
	return a
}

func (a toeplitz) Dims() (int, int)                  { return a.blocks, a.band[0].Rows }
func (a toeplitz) Block(dst kernel.Matrix, i, j int) { copy(dst.Data, a.band[j-i+1].Data) }
func (a toeplitz) Outer(i int) float64               { return 1 + float64(i%3) }

func (a toeplitz) dense() *mat.Dense {
	blocks, n := a.Dims()
	d := mat.NewDense(blocks*n, blocks*n, nil)
	d.Apply(func(r, c int, _ float64) float64 {
		switch apart := c/n - r/n; {
		case apart*apart <= 1:
			return kernel.Row(a.band[apart+1], r%n)[c%n]
		case apart*apart == 4 && r%n == c%n:
			return a.Outer(min(r, c) / n)
		}
		return 0
	}, d)
	return d
}

func TestSolveInvertsTheMatrix(t *testing.T) {
	for _, blocks := range []int{6, 7, 12} {
		for _, n := range []int{1, 7, 50} {
			a := newToeplitz(blocks, n, 20)
			want := make([]float64, blocks*n)
			floats.Span(want, -1, 2)
			var b mat.VecDense
			b.MulVec(a.dense(), mat.NewVecDense(len(want), want))
			f, err := New(t.Context(), a)
			if err != nil {
				t.Fatal(err)
			}
			got := slices.Clone(b.RawVector().Data)
			columns := kernel.View(slices.Clone(got), 1)
			f.ForwardColumns(columns)
			if f.Backward(columns.Data); !floats.EqualApprox(columns.Data, want, 1e-13) {
				t.Errorf("%d blocks of %d: ForwardColumns differs from Forward", blocks, n)
			}
			if logDet, _ := mat.LogDet(a.dense()); math.Abs(f.LogDet()/logDet-1) > 1e-12 {
				t.Errorf("%d blocks of %d: log det %g, want %g", blocks, n, f.LogDet(), logDet)
			}
			if f.Solve(got); !floats.EqualApprox(got, want, 1e-13) {
				t.Errorf("%d blocks of %d: error %g", blocks, n, floats.Distance(got, want, 2))
			}
		}
	}
}

func TestFailuresAreReported(t *testing.T) {
	if _, err := New(t.Context(), newToeplitz(8, 5, -1)); !errors.Is(err, ErrIndefinite) {
		t.Errorf("indefinite matrix: got %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := New(ctx, newToeplitz(8, 5, 20)); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: got %v", err)
	}
}

func BenchmarkFactor(b *testing.B) {
	const blocks, n = 82, 150
	a := newToeplitz(blocks, n, 30)
	for b.Loop() {
		if _, err := New(b.Context(), a); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(4*float64(blocks*n*n*n*b.N)/float64(b.Elapsed().Nanoseconds()), "GFLOP/s")
}

func BenchmarkSolve(b *testing.B) {
	f, err := New(b.Context(), newToeplitz(82, 150, 30))
	if err != nil {
		b.Fatal(err)
	}
	x := make([]float64, 82*150)
	for b.Loop() {
		f.Solve(x)
	}
}
