package kernel

// Arm is a symmetric pair of neighbours in a stencil.
type Arm struct {
	Offset int
	Weight float64
}

// Stencil applies a five- or seven-point stencil to a run of a flat grid:
//
//	dst[i] = centre[i]·u[at+i] + Σ Weight·(u[at+i−Offset] + u[at+i+Offset]).
//
// The first arm is the longest, and at least 8; the last has an offset of 1.
func Stencil(dst, centre, u []float64, at int, arms []Arm) {
	if len(dst) == 0 {
		return
	}
	// The assembly does not check bounds.
	_, _ = u[at-max(8, arms[0].Offset)], u[at+len(dst)-1+max(8, arms[0].Offset)]
	active.stencil(dst, centre[:len(dst)], u, at, arms)
}
