package kernel

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func eachEngine(t *testing.T, test func(t *testing.T, rng *rand.Rand)) {
	defer func(saved engine) { active = saved }(active)
	for _, active = range engines() {
		t.Run(active.name, func(t *testing.T) { test(t, rand.New(rand.NewPCG(1, 2))) })
	}
}

// random fills the padding too, so that reading or writing it shows.
func random(rng *rand.Rand, rows, cols int) Matrix {
	a := NewMatrix(rows, cols)
	for i := range a.Data {
		a.Data[i] = rng.NormFloat64()
	}
	return a
}

func dense(a Matrix) *mat.Dense {
	var d mat.Dense
	d.SetRawMatrix(a)
	return &d
}

func lower(a Matrix) {
	for i := range a.Rows {
		clear(Row(a, i)[min(i+1, a.Cols):])
	}
}

func TestGemmMatchesGonum(t *testing.T) {
	eachEngine(t, func(t *testing.T, rng *rand.Rand) {
		for trial := range 400 {
			limit := 40
			if trial%40 == 0 {
				limit = 600
			}
			m, n, k := 1+rng.IntN(limit), 1+rng.IntN(limit), 1+rng.IntN(limit)
			form := Form(rng.IntN(64)) & (Add | TransA | LowerA | LowerB | UpperC)
			a, b, c := random(rng, m, k), random(rng, k, n), random(rng, m, n)
			left := mat.Matrix(dense(a))
			if form&TransA != 0 {
				a = random(rng, k, m)
				left = dense(a).T()
			}
			if form&LowerA != 0 {
				lower(a)
			}
			if form&LowerB != 0 {
				lower(b)
			}
			var product mat.Dense
			product.Mul(left, dense(b))
			want := slices.Clone(c.Data)
			if form&(LowerA|LowerB) == 0 && m <= n {
				ParallelGemm(form, -0.5, a, b, c)
			} else {
				Gemm(form, -0.5, a, b, c)
			}
			for i := range m {
				for j := range n {
					switch at := i*c.Stride + j; {
					case form&UpperC != 0 && j < i:
						want[at] = c.Data[at]
					case form&Add != 0:
						want[at] -= product.At(i, j) / 2
					default:
						want[at] = -product.At(i, j) / 2
					}
				}
			}
			if !floats.EqualApprox(c.Data, want, 1e-14*float64(k)) {
				t.Fatalf("form %06b, %d×%d×%d differs", form, m, n, k)
			}
		}
	})
}

func TestGemvMatchesGonum(t *testing.T) {
	eachEngine(t, func(t *testing.T, rng *rand.Rand) {
		for n := 1; n < 30; n++ {
			for _, form := range []Form{Set, Add, TransA, Add | TransA, LowerA, Add | LowerA | TransA} {
				a, x, y := random(rng, n, n), Row(random(rng, 1, n), 0), Row(random(rng, 1, n), 0)
				if form&LowerA != 0 {
					lower(a)
				}
				left := mat.Matrix(dense(a))
				if form&TransA != 0 {
					left = left.T()
				}
				var want mat.VecDense
				want.MulVec(left, mat.NewVecDense(n, x))
				want.ScaleVec(3, &want)
				if form&Add != 0 {
					want.AddVec(&want, mat.NewVecDense(n, y))
				}
				if Gemv(form, 3, a, x, y); !floats.EqualApprox(y, want.RawVector().Data, 1e-13) {
					t.Fatalf("form %06b, n = %d differs", form, n)
				}
			}
		}
	})
}

func TestInverseCholesky(t *testing.T) {
	eachEngine(t, func(t *testing.T, rng *rand.Rand) {
		for _, n := range []int{1, 5, 8, 9, 17, 70, 150, 301} {
			if n > 100 && testing.Short() {
				continue // slow under emulation
			}
			root, a, inv := dense(random(rng, 3*n, n)), NewMatrix(n, n), NewMatrix(n, n)
			dense(a).Mul(root.T(), root)
			if !InverseCholesky(inv, a) {
				t.Fatalf("n = %d: refused a positive matrix", n)
			}
			var identity mat.Dense
			identity.Product(dense(inv), root.T(), root, dense(inv).T())
			if !mat.EqualApprox(&identity, mat.NewDiagDense(n, slices.Repeat([]float64{1}, n)), 1e-14*float64(n)) {
				t.Errorf("n = %d: L⁻¹ A L⁻ᵀ is not the identity", n)
			}
			dense(a).Mul(root.T(), root)
			if dense(a).Set(n-1, n-1, -1); InverseCholesky(NewMatrix(n, n), a) {
				t.Errorf("n = %d: accepted an indefinite matrix", n)
			}
		}
	})
}

func TestStencilMatchesDefinition(t *testing.T) {
	eachEngine(t, func(t *testing.T, rng *rand.Rand) {
		arms := []Arm{{20, -0.3}, {9, 0.1}, {1, 0.2}}
		for n := 1; n < 20; n++ {
			for count := 2; count <= 3; count++ {
				u, centre, got := random(rng, 1, 60).Data, random(rng, 1, n).Data, make([]float64, n+4)
				want := make([]float64, n+4)
				for i := range n {
					want[i] = centre[i] * u[20+i]
					for _, arm := range arms[3-count:] {
						want[i] += arm.Weight * (u[20+i-arm.Offset] + u[20+i+arm.Offset])
					}
				}
				if Stencil(got[:n], centre, u, 20, arms[3-count:]); !floats.EqualApprox(got, want, 1e-14) {
					t.Fatalf("n = %d, %d arms: got %v, want %v", n, count, got, want)
				}
			}
		}
	})
}

func BenchmarkGemm(b *testing.B) {
	defer func(saved engine) { active = saved }(active)
	rng := rand.New(rand.NewPCG(1, 2))
	for _, n := range []int{150, 512} {
		x, y, z := random(rng, n, n), random(rng, n, n), NewMatrix(n, n)
		run := func(name string, multiply func()) {
			b.Run(fmt.Sprint(name, "/", n), func(b *testing.B) {
				for b.Loop() {
					multiply()
				}
				b.ReportMetric(2*float64(n*n*n*b.N)/float64(b.Elapsed().Nanoseconds()), "GFLOP/s")
			})
		}
		for _, active = range engines() {
			run(active.name, func() { Gemm(TransA, 1, x, y, z) })
		}
		run("gonum", func() { dense(z).Mul(dense(x).T(), dense(y)) })
	}
}

func BenchmarkGemv(b *testing.B) {
	defer func(saved engine) { active = saved }(active)
	const n = 150
	a, x, y := random(rand.New(rand.NewPCG(1, 2)), n, n), slices.Repeat([]float64{1}, n), make([]float64, n)
	for _, active = range engines() {
		for name, form := range map[string]Form{"plain": Set, "transposed": TransA} {
			b.Run(active.name+"/"+name, func(b *testing.B) {
				for b.Loop() {
					Gemv(form, 1, a, x, y)
				}
			})
		}
	}
}

func BenchmarkStencil(b *testing.B) {
	defer func(saved engine) { active = saved }(active)
	const row = 248
	grid, arms := slices.Repeat([]float64{1}, 5*row), []Arm{{row, 0.1}, {1, 0.1}}
	for _, active = range engines() {
		b.Run(active.name, func(b *testing.B) {
			for b.Loop() {
				Stencil(grid[3*row:4*row], grid[4*row:], grid, row, arms)
			}
		})
	}
}
