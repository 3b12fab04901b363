package kernel

// Gemv computes y = alpha·a·x, as modified by form, which may hold Add, TransA and LowerA.
func Gemv(form Form, alpha float64, a Matrix, x, y []float64) {
	if form&Add == 0 {
		clear(y)
	}
	for i := 0; i < a.Rows; i += 4 {
		width := a.Cols
		if form&LowerA != 0 {
			width = min(width, i+4)
		}
		// A short last group repeats a row, by a stride of 0, for each of its rows.
		if i+4 > a.Rows {
			for ; i < a.Rows; i++ {
				if form&TransA != 0 {
					active.axpy4(Row(a, i), 0, [4]float64{alpha * x[i]}, y[:width])
				} else {
					y[i] += alpha * active.dot4(Row(a, i), 0, x[:width])[0]
				}
			}
			return
		}
		group := a.Data[i*a.Stride : (i+3)*a.Stride+width]
		if form&TransA != 0 {
			active.axpy4(group, a.Stride, [4]float64{alpha * x[i], alpha * x[i+1], alpha * x[i+2], alpha * x[i+3]}, y[:width])
			continue
		}
		for k, sum := range active.dot4(group, a.Stride, x[:width]) {
			y[i+k] += alpha * sum
		}
	}
}
