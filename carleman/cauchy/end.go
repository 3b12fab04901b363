package cauchy

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tensor"
)

// End is what is known at one end of the interval. Its zero value is nothing.
type End struct {
	// Value is v and Slope is v′ (not the outward derivative). Either may be nil.
	Value, Slope []float64
	// Robin, if not zero, makes Slope the value of v′ + Robin·v: a condition of the third kind.
	Robin float64
	// Trust is the weight of their squared misfit in J. Zero imposes them exactly.
	Trust float64
	// ValueInformation and SlopeInformation, if given, say how well each component
	// is known. Each is a symmetric k × k matrix A, where k divides n, and makes the
	// weight Trust·(I ⊗ A). The inverse of the noise's covariance is the natural choice.
	ValueInformation, SlopeInformation *mat.Dense
}

func checkEnds(lower, upper End, n int) error {
	given := 0
	for _, values := range [][]float64{lower.Value, lower.Slope, upper.Value, upper.Slope} {
		if len(values) > 0 {
			given++
		}
	}
	if given < 2 {
		return invalid("a second-order equation needs two conditions, and has %d: give Value and Slope at an end", given)
	}
	return cmp.Or(lower.check("lower", n), upper.check("upper", n))
}

func (e End) check(name string, n int) error {
	for _, values := range [][]float64{e.Value, e.Slope} {
		if len(values) != 0 && len(values) != n || !number.AllFinite(values...) {
			return invalid("the data at the %s end have %d values, or are not finite: "+
				"give one finite number for each of the %d equations", name, len(values), n)
		}
	}
	if !number.Finite(e.Robin) {
		return invalid("Robin at the %s end is %g: give a finite number", name, e.Robin)
	}
	if !(e.Trust >= 0) || !number.Finite(e.Trust) {
		return invalid("the trust at the %s end is %g: give a positive number, or 0 for exact data", name, e.Trust)
	}
	if e.Trust == 0 && (e.ValueInformation != nil || e.SlopeInformation != nil) {
		return invalid("the %s end has an information matrix but no trust: set Trust, for example to 1", name)
	}
	return cmp.Or(
		checkPenalty("the information of the "+name+" value", e.ValueInformation, n),
		checkPenalty("the information of the "+name+" slope", e.SlopeInformation, n),
	)
}

// datum is one term of the misfit: δᵀ(I ⊗ weight)δ, where δ = Σ stencil[k]·v[cell+k] − values.
type datum struct {
	cell    int
	stencil [2]float64
	values  []float64
	weight  *mat.Dense
	exact   bool // the weight is set by stiffen
}

// newData lists the values and slopes that are given.
func newData(g Grid, lower, upper End) []datum {
	h := g.spacing()
	var data []datum
	add := func(e End, cell int, stencil [2]float64, values []float64, information *mat.Dense) {
		if len(values) == 0 {
			return
		}
		d := datum{cell: cell, stencil: stencil, values: slices.Clone(values), weight: &mat.Dense{}, exact: e.Trust == 0}
		d.weight.Scale(e.Trust, cmp.Or(information, tensor.Identity(1)))
		data = append(data, d)
	}
	mean := [2]float64{0.5, 0.5}
	slope := func(e End) [2]float64 { return [2]float64{e.Robin/2 - 1/h, e.Robin/2 + 1/h} }
	add(lower, 0, mean, lower.Value, lower.ValueInformation)
	add(lower, 0, slope(lower), lower.Slope, lower.SlopeInformation)
	add(upper, g.cells()-2, mean, upper.Value, upper.ValueInformation)
	add(upper, g.cells()-2, slope(upper), upper.Slope, upper.SlopeInformation)
	return data
}

// stiffen weighs each exact datum far above the rest of J near it. What gives
// way is then lost in rounding, and the matrix keeps its shape.
func (j *functional) stiffen() {
	const stiffness = 1e6
	h := j.grid.spacing()
	operator := 1/(h*h) + floats.Norm(j.s.Data, 2) // about the size of v ↦ v″ + Sv
	smoothing := floats.Norm(j.smoothing.Data, 2)
	j.data = slices.Clone(j.data)
	for i, d := range j.data {
		if !d.exact {
			continue
		}
		weight := j.weight[d.cell] + j.weight[d.cell+1] // one of the two is the outer cell, with 0
		rest := h*weight*operator*operator + j.epsilon*(h+1/(h*h*h)) + smoothing
		j.data[i].weight = mat.NewDense(1, 1, []float64{stiffness * rest / square(d.stencil[:])})
	}
}

// addGradient adds half the gradient of the term to dst, and returns its value.
func (d datum) addGradient(dst, v []float64) float64 {
	n := len(d.values)
	misfit := floats.ScaleTo(make([]float64, n), -1, d.values)
	for k, share := range d.stencil {
		floats.AddScaled(misfit, share, v[(d.cell+k)*n:][:n])
	}
	pull := make([]float64, n)
	run, _ := d.weight.Dims()
	kernel.Gemm(kernel.Set, 1, kernel.View(misfit, run), d.weight.RawMatrix(), kernel.View(pull, run))
	for k, share := range d.stencil {
		floats.AddScaled(dst[(d.cell+k)*n:][:n], share, pull)
	}
	return floats.Dot(misfit, pull)
}
