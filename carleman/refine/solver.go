package refine

import (
	"context"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
)

// solver is all that the linear problem does on the nodes. It is dense in two dimensions, and iterative in three.
//
// The first four methods describe one Gaussian model, on which the evidence and the deviations rest. In two
// dimensions that is the linear problem itself, and in three its sketch. The others hold for the problem itself.
type solver interface {
	// apply returns J·q.
	apply(q []float64) []float64
	// lift returns R⁻¹·Jᵀ·y.
	lift(y []float64) []float64
	// root returns L⁻¹, where LLᵀ = I + J·R⁻¹·Jᵀ/weight, and whether that could be factored.
	root(weight float64) (kernel.Matrix, bool)
	// sample returns a q of covariance R⁻¹.
	sample(rng *rand.Rand) []float64

	// weigh chooses the weight of the prior. The answer means nothing if the context has ended.
	weigh(ctx context.Context, l *linear, y []float64, guess float64) float64
	// minimise returns the best q and extras, and the residual that they leave. y comes from linear.target.
	// It may begin at the given q and extras.
	minimise(ctx context.Context, w *weighted, y, q []float64, e extras) ([]float64, extras, []float64, error)
	// invert returns the change in q and the extras that a change y in the data causes.
	invert(w *weighted, y []float64) ([]float64, extras)
}

// draw returns one sample of the posterior error of q and the extras: a truth from the prior and noise are
// pushed through the solve. Its variance is multiplied by the inflation, as that of Problem.spread is.
// The envelope multiplies the truth.
func (w *weighted) draw(rng *rand.Rand, inflation float64, envelope []float64) ([]float64, extras) {
	truth := w.solver.sample(rng)
	floats.Mul(truth, envelope)
	floats.Scale(1/math.Sqrt(w.weight), truth)
	var others extras // one with no prior is recovered whatever it is, so 0 will do
	for i, precision := range w.precisions {
		if w.byExtra[i] != nil && precision > 0 {
			others[i] = rng.NormFloat64() / math.Sqrt(precision)
		}
	}
	y := w.solver.apply(truth)
	w.addExtras(y, 1, others)
	floats.Add(y, normals(rng, len(y)))
	q, e, _ := w.solve(y)
	floats.Sub(q, truth)
	floats.Sub(e[:], others[:])
	floats.Scale(math.Sqrt(inflation), q)
	floats.Scale(math.Sqrt(inflation), e[:])
	return q, e
}

func normals(rng *rand.Rand, n int) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = rng.NormFloat64()
	}
	return values
}

// inverseRoot returns L⁻¹, where LLᵀ = I + gram/weight, and whether that could be factored.
func inverseRoot(gram kernel.Matrix, weight float64) (kernel.Matrix, bool) {
	root, covariance := kernel.NewMatrix(gram.Rows, gram.Rows), kernel.NewMatrix(gram.Rows, gram.Rows)
	floats.ScaleTo(covariance.Data, 1/weight, gram.Data)
	kernel.AddDiagonal(covariance, 1)
	return root, kernel.InverseCholesky(root, covariance)
}

// dense is the solver that holds J as a matrix, and the factor of R.
type dense struct{ *linear }

func (d dense) apply(q []float64) []float64 { return d.times(q) }

func (d dense) lift(y []float64) []float64 {
	q := make([]float64, d.byNode.Rows)
	kernel.Gemv(kernel.Set, 1, d.byNode, y, q)
	d.prior.Solve(q)
	return q
}

func (d dense) root(weight float64) (kernel.Matrix, bool) { return inverseRoot(d.gram, weight) }

func (d dense) sample(rng *rand.Rand) []float64 {
	q := normals(rng, d.byNode.Rows)
	d.prior.Backward(q)
	return q
}

func (dense) weigh(_ context.Context, l *linear, y []float64, guess float64) float64 {
	return l.choose(y, guess)
}

func (dense) minimise(
	_ context.Context, w *weighted, y, _ []float64, _ extras,
) ([]float64, extras, []float64, error) {
	q, e, residual := w.solveClosely(y)
	floats.Add(q, w.mean)
	return q, e, residual, nil
}

func (dense) invert(w *weighted, y []float64) ([]float64, extras) {
	q, e, _ := w.solve(y)
	return q, e
}
