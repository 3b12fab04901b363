package kernel

import "gonum.org/v1/gonum/floats"

// Mirror copies the upper triangle of a square matrix into the lower.
func Mirror(a Matrix) {
	for i := range a.Rows {
		row := Row(a, i)
		for k := range i {
			row[k] = a.Data[k*a.Stride+i]
		}
	}
}

// Trace returns the sum of the diagonal.
func Trace(a Matrix) (sum float64) {
	for i := range a.Rows {
		sum += Row(a, i)[i]
	}
	return sum
}

// ProjectOut removes from every column of a its part along a unit vector.
func ProjectOut(a Matrix, unit []float64) {
	along := make([]float64, a.Cols)
	Gemv(TransA, 1, a, unit, along)
	for i, weight := range unit {
		floats.AddScaled(Row(a, i), -weight, along)
	}
}
