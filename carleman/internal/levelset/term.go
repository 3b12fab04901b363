package levelset

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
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

// newField returns the term that is a factor times a random field.
func (p *Problem) newField(factor, deviations, held []float64) term {
	effect := p.inModes(factor)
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

// inModes takes J·diag(factor) to the modes: along z for each column of nodes, and then along the other axes.
func (p *Problem) inModes(factor []float64) kernel.Matrix {
	z, data := number.Last(p.axes), len(p.data)
	rows := len(z.nodes)
	done := len(z.squares) * data // the length of the part that is in modes already
	values := make([]float64, len(factor)/rows*done)
	weighted := kernel.NewMatrix(rows, len(z.squares))
	for i := range len(factor) / rows {
		own := factor[i*rows:][:rows]
		if floats.Norm(own, 1) == 0 {
			continue
		}
		for j, value := range own {
			floats.ScaleTo(kernel.Row(weighted, j), value, z.values.RawRowView(j))
		}
		column := kernel.Sub(p.jacobian, i*rows, 0, rows, data)
		kernel.Gemm(kernel.TransA, 1, weighted, column, kernel.View(values[i*done:][:done], data))
	}
	for _, along := range slices.Backward(p.axes[:len(p.axes)-1]) {
		before, after := len(along.nodes)*done, len(along.squares)*done // the length of one line along the axis
		lines := len(values) / before
		next := make([]float64, lines*after)
		for i := range lines {
			line := kernel.View(values[i*before:][:before], done)
			kernel.Gemm(kernel.TransA, 1, along.values.RawMatrix(), line, kernel.View(next[i*after:][:after], done))
		}
		values, done = next, after
	}
	return kernel.View(values, data)
}

// newNumber returns the term that is a pattern times a number.
func (p *Problem) newNumber(pattern []float64, deviation float64) term {
	effect := kernel.View(p.apply(pattern), len(p.data))
	return term{scale: deviation, factor: pattern, effect: effect, gram: gramOf(effect)}
}

func gramOf(effect kernel.Matrix) kernel.Matrix {
	gram := kernel.NewMatrix(effect.Cols, effect.Cols)
	kernel.ParallelGemm(kernel.TransA|kernel.UpperC, 1, effect, effect, gram)
	kernel.Mirror(gram)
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
