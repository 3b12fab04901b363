package kernel

// portable has no tile: its products are those of packedGemm. Its loops cut
// all their slices to one length first, so that the compiler drops the bounds checks.
var portable = engine{name: "portable", dot4: portableDot4, axpy4: portableAxpy4, stencil: portableStencil}

func portableDot4(a []float64, stride int, x []float64) [4]float64 {
	n := len(x)
	a0, a1, a2, a3 := a[:n], a[stride:][:n], a[2*stride:][:n], a[3*stride:][:n]
	var s0, s1, s2, s3 float64
	for i, v := range x {
		s0 += a0[i] * v
		s1 += a1[i] * v
		s2 += a2[i] * v
		s3 += a3[i] * v
	}
	return [4]float64{s0, s1, s2, s3}
}

func portableAxpy4(a []float64, stride int, scale [4]float64, y []float64) {
	n := len(y)
	a0, a1, a2, a3 := a[:n], a[stride:][:n], a[2*stride:][:n], a[3*stride:][:n]
	s0, s1, s2, s3 := scale[0], scale[1], scale[2], scale[3]
	for i := range y {
		y[i] += s0*a0[i] + s1*a1[i] + s2*a2[i] + s3*a3[i]
	}
}

// portableStencil takes the first two arms in one pass, and a third in another.
func portableStencil(dst, centre, u []float64, at int, arms []Arm) {
	n := len(dst)
	centre = centre[:n]
	here := u[at:][:n]
	before0, after0, weight0 := u[at-arms[0].Offset:][:n], u[at+arms[0].Offset:][:n], arms[0].Weight
	before1, after1, weight1 := u[at-arms[1].Offset:][:n], u[at+arms[1].Offset:][:n], arms[1].Weight
	for i := range dst {
		dst[i] = centre[i]*here[i] + weight0*(before0[i]+after0[i]) + weight1*(before1[i]+after1[i])
	}
	for _, arm := range arms[2:] {
		before, after := u[at-arm.Offset:][:n], u[at+arm.Offset:][:n]
		for i := range dst {
			dst[i] += arm.Weight * (before[i] + after[i])
		}
	}
}
