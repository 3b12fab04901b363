package figure

import (
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman"
)

// Heat draws a field that has two axes.
func Heat(title string, f *carleman.Field) Panel {
	if problem := needAxes(f, 2); problem != "" {
		return Panel{Title: title, Problem: problem}
	}
	x, y := f.Axes[0], f.Axes[1]
	return Panel{Title: title, XLabel: x.Name, YLabel: y.Name, Map: &Map{X: x.Nodes, Y: y.Nodes, Values: f.Values, Stretch: y.Name == "t"}}
}

func needAxes(f *carleman.Field, n int) (problem string) {
	if err := f.Validate(); err != nil {
		return err.Error()
	}
	if len(f.Axes) != n {
		return fmt.Sprintf("the field has %d axes and this view needs %d: take a Slice of it, or choose another view", len(f.Axes), n)
	}
	return ""
}

// Matrix draws the entries of a matrix, numbered from 1.
func Matrix(title string, m mat.Matrix) Panel {
	rows, cols := m.Dims()
	if rows == 0 || cols == 0 {
		return Panel{Title: title, Problem: "the matrix is empty: give it a row and a column"}
	}
	values := mat.DenseCopyOf(m.T()).RawMatrix().Data
	return Panel{Title: title, XLabel: "column", YLabel: "row", Map: &Map{X: counting(cols), Y: counting(rows), Values: values, Stretch: rows != cols, Downward: true}}
}

func counting(n int) []float64 {
	list := make([]float64, n)
	for i := range list {
		list[i] = float64(i + 1)
	}
	return list
}

// Lines draws curves on linear axes.
func Lines(title, xLabel, yLabel string, curves ...Curve) Panel {
	return Panel{Title: title, XLabel: xLabel, YLabel: yLabel, Curves: curves}
}

// SemiLog draws curves with a logarithmic y axis.
func SemiLog(title, xLabel, yLabel string, curves ...Curve) Panel {
	return Panel{Title: title, XLabel: xLabel, YLabel: yLabel, Curves: curves, LogY: true}
}

// LogLog draws curves on two logarithmic axes.
func LogLog(title, xLabel, yLabel string, curves ...Curve) Panel {
	return Panel{Title: title, XLabel: xLabel, YLabel: yLabel, Curves: curves, LogX: true, LogY: true}
}

// Line returns the curve through the points. A nil x counts 1, 2, 3, …
func Line(name string, x, y []float64) Curve {
	if x == nil {
		x = counting(len(y))
	}
	const few = 16
	return Curve{Name: name, X: x, Y: y, Markers: len(x) <= few}
}

// Dashes returns a dashed line through the points, such as a bound or a guide for the eye.
func Dashes(name string, x, y []float64) Curve {
	c := Line(name, x, y)
	c.Dashed = true
	c.Markers = false
	return c
}

// Dots returns the points, with no line through them.
func Dots(name string, x, y []float64) Curve {
	c := Line(name, x, y)
	c.Dots = true
	return c
}

// Graph returns the curve of f at the points x.
func Graph(name string, x []float64, f func(float64) float64) Curve {
	y := make([]float64, len(x))
	for i := range x {
		y[i] = f(x[i])
	}
	return Line(name, x, y)
}

// Columns returns one unnamed curve for each column of m.
func Columns(x []float64, m mat.Matrix) (curves []Curve) {
	_, cols := m.Dims()
	for j := range cols {
		curves = append(curves, Line("", x, mat.Col(nil, j, m)))
	}
	return curves
}
