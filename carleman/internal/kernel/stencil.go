package kernel

// Arm is a symmetric pair of neighbours in a stencil.
type Arm struct {
	Offset int
	Weight float64
}

// Stencil applies a five- or seven-point stencil to a run of a flat grid:
//
//	dst[i] = centre[i]·u[at+i] + Σ Weight·(u[at+i−Offset] + u[at+i+Offset]).
func Stencil(dst, centre, u []float64, at int, arms []Arm) {
	if len(dst) == 0 {
		return
	}
	for _, arm := range arms {
		// The assembly does not check bounds.
		_, _ = u[at-arm.Offset], u[at+len(dst)-1+arm.Offset]
	}
	active.stencil(dst, centre[:len(dst)], u, at, arms)
}
