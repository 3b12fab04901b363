//go:build !purego

package kernel

// engines lists what this processor can run, fastest first. Every arm64 has NEON.
func engines() []engine {
	neon := engine{
		name: "NEON", tileRows: 6, tileCols: 8,
		dot4: func(a []float64, stride int, x []float64) (sums [4]float64) {
			dot4NEON(&a[0], stride, &x[0], len(x), &sums)
			return sums
		},
		axpy4: func(a []float64, stride int, scale [4]float64, y []float64) {
			axpy4NEON(&a[0], stride, &y[0], len(y), &scale)
		},
		stencil: byArms(stencil2NEON, stencil3NEON),
	}
	return []engine{neon, portable}
}

func tile(t *tileArgs, rows, cols int) { tileNEON(t, rows, cols) }

//go:noescape
func tileNEON(t *tileArgs, rows, cols int)

//go:noescape
func dot4NEON(a *float64, stride int, x *float64, n int, four *[4]float64)

//go:noescape
func axpy4NEON(a *float64, stride int, x *float64, n int, four *[4]float64)

//go:noescape
func stencil2NEON(dst, centre, u *float64, n int, arms *Arm)

//go:noescape
func stencil3NEON(dst, centre, u *float64, n int, arms *Arm)
