//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

const avx512Cols = 24

// engines lists what this processor can run, fastest first.
func engines() []engine {
	if !cpu.X86.HasAVX2 || !cpu.X86.HasFMA {
		return []engine{portable}
	}
	avx2 := engine{
		name: "AVX2", tileRows: 6, tileCols: 8,
		dot4: func(a []float64, stride int, x []float64) (sums [4]float64) {
			dot4AVX2(&a[0], stride, &x[0], len(x), &sums)
			return sums
		},
		axpy4: func(a []float64, stride int, scale [4]float64, y []float64) {
			axpy4AVX2(&a[0], stride, &y[0], len(y), &scale)
		},
		stencil: byArms(stencil2AVX2, stencil3AVX2),
	}
	if !cpu.X86.HasAVX512F {
		return []engine{avx2, portable}
	}
	// Products with a vector wait for memory, and gain nothing from wider registers.
	avx512 := avx2
	avx512.name, avx512.tileRows, avx512.tileCols = "AVX-512", 8, avx512Cols
	avx512.stencil = byArms(stencil2AVX512, stencil3AVX512)
	return []engine{avx512, avx2, portable}
}

func tile(t *tileArgs, rows, cols int) {
	if active.tileCols == avx512Cols {
		t.lastLanesInUse = (cols-1)%8 + 1
		tileAVX512(t, rows, (cols+7)/8)
		return
	}
	t.lastLanesInUse = (cols-1)%4 + 1
	tileAVX2(t, rows, (cols+3)/4)
}

//go:noescape
func tileAVX2(t *tileArgs, rows, vectors int)

//go:noescape
func tileAVX512(t *tileArgs, rows, vectors int)

//go:noescape
func dot4AVX2(a *float64, stride int, x *float64, n int, four *[4]float64)

//go:noescape
func axpy4AVX2(a *float64, stride int, x *float64, n int, four *[4]float64)

//go:noescape
func stencil2AVX2(dst, centre, u *float64, n int, arms *Arm)

//go:noescape
func stencil3AVX2(dst, centre, u *float64, n int, arms *Arm)

//go:noescape
func stencil2AVX512(dst, centre, u *float64, n int, arms *Arm)

//go:noescape
func stencil3AVX512(dst, centre, u *float64, n int, arms *Arm)

// peakAVX2 and peakAVX512 run 12 independent fused multiply-adds, n times.
func peakAVX2(n int)
func peakAVX512(n int)
