package levelset

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
)

// gaussian is a prior that is a sum of terms. With the noise, the data have the covariance C = I + Σ gram = LLᵀ.
type gaussian struct {
	terms []term
	root  kernel.Matrix // L⁻¹
}

func newGaussian(terms ...term) (*gaussian, error) {
	n := terms[0].gram.Rows
	covariance := kernel.NewMatrix(n, n)
	for _, t := range terms {
		floats.AddScaled(covariance.Data, t.scale*t.scale, t.gram.Data)
	}
	kernel.AddDiagonal(covariance, 1)
	g := &gaussian{terms: terms, root: kernel.NewMatrix(n, n)}
	if !kernel.InverseCholesky(g.root, covariance) {
		return nil, errSingular
	}
	return g, nil
}

func (g *gaussian) whiten(y []float64) []float64 {
	white := make([]float64, len(y))
	kernel.Gemv(kernel.LowerA, 1, g.root, y, white)
	return white
}

// weigh returns C⁻¹y.
func (g *gaussian) weigh(y []float64) []float64 {
	weighed := make([]float64, len(y))
	kernel.Gemv(kernel.LowerA|kernel.TransA, 1, g.root, g.whiten(y), weighed)
	return weighed
}

// misfit returns yᵀC⁻¹y.
func (g *gaussian) misfit(y []float64) float64 {
	white := g.whiten(y)
	return floats.Dot(white, white)
}

func (g *gaussian) logDeterminant() (sum float64) {
	for i := range g.root.Rows {
		sum -= 2 * math.Log(kernel.Row(g.root, i)[i])
	}
	return sum
}

// score is −2 log evidence.
func (g *gaussian) score(y []float64) float64 { return g.misfit(y) + g.logDeterminant() }

// solve returns the likeliest q.
func (g *gaussian) solve(y []float64) []float64 {
	weighed := g.weigh(y)
	q := make([]float64, len(g.terms[0].factor))
	for _, t := range g.terms {
		t.addNodes(q, t.likeliest(weighed))
	}
	return q
}

// sample returns a random sum of the terms.
func sample(rng *rand.Rand, terms []term) []float64 {
	q := make([]float64, len(terms[0].factor))
	for _, t := range terms {
		xi := make([]float64, t.effect.Rows)
		for i := range xi {
			xi[i] = rng.NormFloat64()
		}
		t.addNodes(q, xi)
	}
	return q
}

// Linear is a model, linearised in its inclusions. It is safe for concurrent use.
type Linear struct {
	problem *Problem
	prior   *gaussian
	truths  []term // what Miss draws from
}

// Linearise returns the Gaussian prior that stands for a model near its fit.
func (p *Problem) Linearise(m *Model) (Linear, error) {
	l := p.expand(m.inclusions)
	remainder := p.smooth.scaled(m.variance)
	prior, err := newGaussian(l.terms(remainder)...)
	if len(p.axes) == 3 {
		l.texture = l.texture.scaled(tuned.SolidTrueTexture / tuned.Texture)
	}
	return Linear{problem: p, prior: prior, truths: l.terms(remainder)}, err
}

// Solve returns the change in q that a change in the data causes.
func (l Linear) Solve(change []float64) []float64 { return l.prior.solve(change) }

// Miss draws a truth, and returns how far the fit of its data lies from it, given their noise.
func (l Linear) Miss(rng *rand.Rand, noise []float64) []float64 {
	truth := sample(rng, l.truths)
	y := l.problem.apply(truth)
	floats.Add(y, noise)
	q := l.prior.solve(y)
	floats.Sub(q, truth)
	return q
}
