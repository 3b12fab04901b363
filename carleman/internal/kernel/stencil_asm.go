//go:build (amd64 || arm64) && !purego

package kernel

// fixedStencil is assembly for one number of arms.
type fixedStencil func(dst, centre, u *float64, n int, arms *Arm)

// byArms returns the stencil that chooses between those for two and for three arms.
func byArms(two, three fixedStencil) func(dst, centre, u []float64, at int, arms []Arm) {
	return func(dst, centre, u []float64, at int, arms []Arm) {
		if len(arms) == 2 {
			two(&dst[0], &centre[0], &u[at], len(dst), &arms[0])
		} else {
			three(&dst[0], &centre[0], &u[at], len(dst), &arms[:3][0])
		}
	}
}
