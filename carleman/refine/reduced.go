package refine

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/levelset"
)

// reduced is the linear problem y = J·q + B·e + noise with the extras e eliminated, as package levelset takes it.
// The prior of each extra counts as one more datum, which says that it is 0.
type reduced struct {
	jacobian
	y             []float64
	noise         float64               // its deviation: above 1 if the smooth prior could not fit the data
	kept          kernel.Matrix         // the combinations of the data that show q, and nothing of the extras
	pseudoInverse [extraCount][]float64 // of B, by rows; nil for an extra that is not fitted
	problem       *levelset.Problem
}

func (p *Problem) newReduced(ctx context.Context, it *Iterate) (*reduced, error) {
	j, y, err := p.newJacobian(ctx, it.q, it.extras())
	if err != nil {
		return nil, err
	}
	if it.pinned {
		j.byExtra[delay] = nil
	}
	kernel.Gemv(kernel.Add|kernel.TransA, 1, j.byNode, it.q, y)
	j.addExtras(y, 1, it.others)
	l := &reduced{jacobian: j, y: y, noise: math.Sqrt(max(1, it.choice.smooth.ChiSquare))}
	// Even a flat q leaves something to look for.
	height := max(1e-3, floats.Norm(it.q, math.Inf(1)))
	l.kept = p.visible(j.byNode, height/l.noise, l.eliminateExtras())

	byNode := kernel.NewMatrix(j.byNode.Rows, l.kept.Rows)
	ofBins := transposed(kernel.Sub(l.kept, 0, 0, l.kept.Rows, len(y)))
	kernel.ParallelGemm(kernel.Set, 1/l.noise, j.byNode, ofBins, byNode)
	l.problem = levelset.New(p.x, p.z, p.halves()[0], byNode, l.project(y))
	return l, ctx.Err()
}

// eliminateExtras sets pseudoInverse, and returns a basis of what the extras can explain.
func (l *reduced) eliminateExtras() basis {
	explained := basis{length: len(l.y) + extraCount}
	var fitted []int
	var columns []float64
	for i, column := range l.byExtra {
		if column == nil {
			continue
		}
		var prior extras
		prior[i] = l.noise * math.Sqrt(l.precisions[i])
		whole := slices.Concat(column, prior[:])
		fitted, columns = append(fitted, i), append(columns, whole...)
		explained.add(whole)
	}
	if fitted == nil {
		return explained
	}
	b := mat.NewDense(len(fitted), explained.length, columns)
	var normal, inverse mat.Dense
	normal.Mul(b, b.T())
	_ = inverse.Solve(&normal, b) // only a warning that the extras have very different scales
	for row, i := range fitted {
		l.pseudoInverse[i] = inverse.RawRowView(row)
	}
	return explained
}

// project returns the data of the reduced problem. y may leave out the priors of the extras.
func (l *reduced) project(y []float64) []float64 {
	out := make([]float64, l.kept.Rows)
	kernel.Gemv(kernel.Set, 1/l.noise, kernel.Sub(l.kept, 0, 0, l.kept.Rows, len(y)), y, out)
	return out
}

// left returns y − J·q.
func (l *reduced) left(y, q []float64) []float64 {
	y = slices.Clone(y)
	kernel.Gemv(kernel.Add|kernel.TransA, -1, l.byNode, q, y[:l.byNode.Cols])
	return y
}

// extrasFor returns the extras that best explain what q leaves of y. The background is a change.
func (l *reduced) extrasFor(y, q []float64) (e extras) {
	left := l.left(y, q)
	for i, row := range l.pseudoInverse {
		if row != nil {
			e[i] = floats.Dot(row[:len(left)], left)
		}
	}
	return e
}

func (l *reduced) chiSquare(q []float64, e extras) float64 {
	left := l.left(l.y, q)
	l.addExtras(left, -1, e)
	return meanSquare(left)
}

// linearInclusions is a result that is made of inclusions, linearised in them too.
type linearInclusions struct {
	*reduced
	model levelset.Linear
}

func (p *Problem) newLinearInclusions(ctx context.Context, it *Iterate) (linearInclusions, error) {
	l, err := p.newReduced(ctx, it)
	if err != nil {
		return linearInclusions{}, err
	}
	model, err := l.problem.Linearise(it.choice.inclusions)
	return linearInclusions{reduced: l, model: model}, err
}

// invert returns the change in q and the extras that a change y in the data causes.
func (l linearInclusions) invert(y []float64) ([]float64, extras) {
	q := l.model.Solve(l.project(y))
	return q, l.extrasFor(y, q)
}

// draw is as weighted.draw.
func (l linearInclusions) draw(rng *rand.Rand) ([]float64, extras) {
	truth := l.model.Sample(rng)
	y := normals(rng, l.kept.Cols)
	floats.Scale(l.noise, y)
	kernel.Gemv(kernel.Add|kernel.TransA, 1, l.byNode, truth, y[:l.byNode.Cols])
	q, e := l.invert(y)
	floats.Sub(q, truth)
	return q, e
}
