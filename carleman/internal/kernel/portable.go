package kernel

var portable = engine{
	name: "portable", tileRows: 4, tileCols: 4,
	tile: portableTile, dot4: portableDot4, axpy4: portableAxpy4, stencil: portableStencil,
}

func portableTile(t tileArgs, rows, cols int) {
	var sums [4][4]float64
	if rows == 4 && cols == 4 {
		portableHalfTile(&t, 0, &sums)
		portableHalfTile(&t, 2, &sums)
	} else {
		for k := range t.depth {
			for i := range rows {
				a := t.a[i*t.aRow+k*t.aCol]
				for j, b := range t.b[k*t.bRow : k*t.bRow+cols] {
					sums[i][j] += a * b
				}
			}
		}
	}
	for i := range rows {
		c := t.c[i*t.cRow : i*t.cRow+cols]
		if !t.add {
			clear(c)
		}
		for j := range c {
			c[j] += t.alpha * sums[i][j]
		}
	}
}

// portableHalfTile keeps its eight sums in named variables, so that they stay in registers.
func portableHalfTile(t *tileArgs, row int, sums *[4][4]float64) {
	var p0, p1, p2, p3, q0, q1, q2, q3 float64
	a, b, aRow, aCol, bRow := t.a, t.b, t.aRow, t.aCol, t.bRow
	for k, ia, ib := t.depth, row*aRow, 0; k > 0; k, ia, ib = k-1, ia+aCol, ib+bRow {
		p, q, v := a[ia], a[ia+aRow], b[ib:ib+4:ib+4]
		p0, p1, p2, p3 = p0+p*v[0], p1+p*v[1], p2+p*v[2], p3+p*v[3]
		q0, q1, q2, q3 = q0+q*v[0], q1+q*v[1], q2+q*v[2], q3+q*v[3]
	}
	sums[row], sums[row+1] = [4]float64{p0, p1, p2, p3}, [4]float64{q0, q1, q2, q3}
}

func portableDot4(a []float64, stride int, x []float64) [4]float64 {
	var s0, s1, s2, s3 float64
	for i, v := range x {
		s0, s1, s2, s3 = s0+a[i]*v, s1+a[stride+i]*v, s2+a[2*stride+i]*v, s3+a[3*stride+i]*v
	}
	return [4]float64{s0, s1, s2, s3}
}

func portableAxpy4(a []float64, stride int, scale [4]float64, y []float64) {
	for i := range y {
		y[i] += scale[0]*a[i] + scale[1]*a[stride+i] + scale[2]*a[2*stride+i] + scale[3]*a[3*stride+i]
	}
}

func portableStencil(dst, centre, u []float64, at int, arms []Arm) {
	n := len(dst)
	for i, v := range u[at : at+n] {
		dst[i] = centre[i] * v
	}
	for _, arm := range arms {
		before, after := u[at-arm.Offset:][:n], u[at+arm.Offset:][:n]
		for i := range dst {
			dst[i] += arm.Weight * (before[i] + after[i])
		}
	}
}
