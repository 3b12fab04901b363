package kernel

import "gonum.org/v1/gonum/floats"

// Copy sets dst to a.
func Copy(dst, a Matrix) {
	for i := range a.Rows {
		copy(Row(dst, i), Row(a, i))
	}
}

// AddDiagonal adds value·I to dst.
func AddDiagonal(dst Matrix, value float64) {
	for i := range dst.Rows {
		dst.Data[i*dst.Stride+i] += value
	}
}

// AddLeftFactor adds scale·(a ⊗ I) to dst.
func AddLeftFactor(dst Matrix, scale float64, a Matrix) {
	run := dst.Rows / a.Rows
	for i := range dst.Rows {
		row := Row(dst, i)[i%run:]
		for k, entry := range Row(a, i/run) {
			row[k*run] += scale * entry
		}
	}
}

// AddRightFactor adds scale·(I ⊗ a) to dst.
func AddRightFactor(dst Matrix, scale float64, a Matrix) {
	run := a.Rows
	for i := range dst.Rows {
		floats.AddScaled(Row(dst, i)[i-i%run:][:run], scale, Row(a, i%run))
	}
}
