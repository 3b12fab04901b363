package levelset

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
)

// term is one Gaussian part of q. It is scale·factor times a random field, or times one random number,
// and so is linear in a few numbers ξ of variance 1.
type term struct {
	grid       *grid
	scale      float64
	factor     []float64 // on the nodes
	deviations []float64 // of the field's modes; nil for a number
	held       []float64 // a unit ξ that has no effect, or nil
	// At scale 1: what each ξ adds to the data, as ξ × datum, and the covariance that this gives them.
	effect, gram kernel.Matrix
}

// newField takes J·diag(factor) to the modes: along z for each column of nodes, and then along x.
func (p *Problem) newField(factor, deviations, held []float64) term {
	columns, rows, data := len(p.x.nodes), len(p.z.nodes), len(p.data)
	modes := len(p.z.squares)
	alongZ := kernel.NewMatrix(columns, modes*data)
	weighted := kernel.NewMatrix(rows, modes)
	for i := range columns {
		own := factor[i*rows:][:rows]
		if floats.Norm(own, 1) == 0 {
			continue
		}
		for j, value := range own {
			floats.ScaleTo(kernel.Row(weighted, j), value, p.z.values.RawRowView(j))
		}
		column := kernel.Sub(p.jacobian, i*rows, 0, rows, data)
		kernel.Gemm(kernel.TransA, 1, weighted, column, kernel.View(kernel.Row(alongZ, i), data))
	}
	values := make([]float64, len(deviations)*data)
	kernel.Gemm(kernel.TransA, 1, p.x.values.RawMatrix(), alongZ, kernel.View(values, modes*data))
	effect := kernel.View(values, data)
	for mode, deviation := range deviations {
		floats.Scale(deviation, kernel.Row(effect, mode))
	}
	if held != nil {
		kernel.ProjectOut(effect, held)
	}
	return term{
		grid: p.grid, scale: 1, factor: factor, deviations: deviations, held: held,
		effect: effect, gram: gramOf(effect),
	}
}

// newNumber returns the term that is a pattern times a number.
func (p *Problem) newNumber(pattern []float64, deviation float64) term {
	effect := kernel.View(p.apply(pattern), len(p.data))
	return term{scale: deviation, factor: pattern, effect: effect, gram: gramOf(effect)}
}

func gramOf(effect kernel.Matrix) kernel.Matrix {
	gram := kernel.NewMatrix(effect.Cols, effect.Cols)
	kernel.Gemm(kernel.TransA, 1, effect, effect, gram)
	return gram
}

// scaled returns the term with its variance multiplied.
func (t term) scaled(variance float64) term {
	t.scale *= math.Sqrt(variance)
	return t
}

// addData adds what ξ does to the data.
func (t term) addData(y, xi []float64) {
	kernel.Gemv(kernel.Add|kernel.TransA, t.scale, t.effect, xi, y)
}

// likeliest returns the ξ that goes with C⁻¹y, where C is the covariance of the data.
func (t term) likeliest(weighedData []float64) []float64 {
	xi := make([]float64, t.effect.Rows)
	kernel.Gemv(kernel.Set, t.scale, t.effect, weighedData, xi)
	return xi
}

// free returns ξ without the part that is held.
func (t term) free(xi []float64) []float64 {
	xi = slices.Clone(xi)
	if t.held != nil {
		floats.AddScaled(xi, -floats.Dot(xi, t.held), t.held)
	}
	return xi
}

// addNodes adds what ξ does to q.
func (t term) addNodes(q, xi []float64) {
	if t.deviations == nil {
		floats.AddScaled(q, t.scale*xi[0], t.factor)
		return
	}
	coefficients := t.free(xi)
	floats.Mul(coefficients, t.deviations)
	values := t.grid.synthesise(coefficients)
	floats.Mul(values, t.factor)
	floats.AddScaled(q, t.scale, values)
}
