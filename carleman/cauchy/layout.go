package cauchy

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
)

// layout says how v is stored: cell by cell, with the n components of a cell together.
// Cells 0 and cells − 1 lie beyond the ends; the others are the inner cells.
type layout struct {
	grid Grid
	n    int
}

func (l layout) newVector() []float64 { return make([]float64, l.grid.cells()*l.n) }

// cell returns the components of v in cell i, sharing its storage.
func (l layout) cell(v []float64, i int) []float64 { return v[i*l.n:][:l.n] }

// rows returns the cells from lo up to hi as the rows of a matrix, sharing its storage.
func (l layout) rows(v []float64, lo, hi int) kernel.Matrix {
	return kernel.View(v[lo*l.n:hi*l.n], l.n)
}

// inner returns the inner cells of v.
func (l layout) inner(v []float64) []float64 { return v[l.n : len(v)-l.n] }

// setSlope sets dst to v′ in inner cell i, by a central difference.
func (l layout) setSlope(dst, v []float64, i int) {
	floats.SubTo(dst, l.cell(v, i+1), l.cell(v, i-1))
	floats.Scale(1/(2*l.grid.spacing()), dst)
}

// length returns ‖v‖ in L².
func (l layout) length(v []float64) float64 { return math.Sqrt(l.grid.spacing() * square(l.inner(v))) }

// distance returns ‖a − b‖ in L².
func (l layout) distance(a, b []float64) float64 { return l.length(difference(a, b)) }

// norm returns ‖v‖ in H². It sums squares of differences, where vᵀHv would lose digits.
func (l layout) norm(v []float64) float64 {
	var slopes, bends float64
	before, rise := make([]float64, l.n), make([]float64, l.n) // h·v′ at two nodes in a row
	for node := range l.grid.nodes() {
		floats.SubTo(rise, l.cell(v, node+1), l.cell(v, node))
		slopes += l.grid.trapezoid(node) * square(rise)
		if node > 0 {
			bends += square(floats.SubTo(before, rise, before))
		}
		before, rise = rise, before
	}
	h := l.grid.spacing()
	return math.Sqrt(number.Square(l.length(v)) + slopes/(h*h) + bends/(h*h*h))
}

func square(v []float64) float64 { return floats.Dot(v, v) }

func difference(a, b []float64) []float64 { return floats.SubTo(make([]float64, len(a)), a, b) }

// largestSize returns ‖v‖ in L∞, or NaN if v holds one. It is several times as fast as floats.Norm.
func largestSize(v []float64) (largest float64) {
	for _, entry := range v {
		if math.Abs(entry) > largest || math.IsNaN(entry) {
			largest = math.Abs(entry)
		}
	}
	return largest
}
