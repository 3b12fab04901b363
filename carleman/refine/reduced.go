package refine

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/levelset"
	"github.com/carlemanlab/carlemanlab/carleman/internal/memory"
	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
)

// reduced is the linear problem y = J·q + B·e + noise with the extras e eliminated, as package levelset takes it.
// The prior of each extra counts as one more datum, which says that it is 0.
type reduced struct {
	jacobian
	y             []float64
	noise         float64               // its deviation: above 1 if the smooth prior could not fit the data
	kept          kernel.Matrix         // the combinations of the data that show q, and nothing of the extras
	pseudoInverse [extraCount][]float64 // of B, by rows; nil for an extra that is not fitted
	mimicked      [extraCount][]float64 // pseudoInverse·J: how much of each extra a q looks like
	problem       *levelset.Problem
}

func (p *Problem) newReduced(ctx context.Context, it *Iterate) (*reduced, error) {
	j, residual, err := p.newJacobian(ctx, it.q, it.extras())
	if err != nil {
		return nil, err
	}
	if it.pinned {
		j.byExtra[delay] = nil
	}
	y := j.dataAt(it, residual)
	l := &reduced{jacobian: j, y: y, noise: math.Sqrt(max(1, it.choice.smooth.ChiSquare))}
	l.kept, err = p.informative(ctx, it, l)
	if err != nil {
		return nil, err
	}
	const copies, bytes = 3, 8 // the matrix, and what the fit makes of it on two cores
	size := copies * bytes * float64(l.kept.Rows) * float64(len(it.q))
	err = memory.Check(size, "refine: the fit of inclusions", "use fewer nodes, or the smooth or edges prior")
	if err != nil {
		return nil, err
	}
	for i, row := range l.pseudoInverse {
		if row != nil {
			column := j.ofCombinations(ctx, kernel.View(row[:len(y)], len(y)))
			l.mimicked[i] = kernel.Row(transposed(column), 0)
		}
	}
	byNode := j.ofCombinations(ctx, kernel.Sub(l.kept, 0, 0, l.kept.Rows, len(y)))
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	floats.Scale(1/l.noise, byNode.Data)
	l.problem = levelset.New(p.grid(), append(p.halves(), 1), byNode, l.project(y))
	return l, nil
}

// dataAt returns the y of the linear problem at an iterate that leaves this residual.
func (j jacobian) dataAt(it *Iterate, residual []float64) []float64 {
	y := j.times(it.q)
	floats.Add(y, residual)
	j.addExtras(y, 1, it.others)
	return y
}

// reduce is newReduced for a step. In three dimensions the Jacobian takes most of the time,
// so that of the step before is kept while it is fresh. The residual is always the true one.
func (p *Problem) reduce(ctx context.Context, it *Iterate, s *shortcut) (*reduced, error) {
	if !p.solid() {
		return p.newReduced(ctx, it)
	}
	residual, at := p.predict(it.q, it.extras())
	u := number.Last(at.u)
	if s.age(p, u, it.extras()) < tuned.StaleJacobian {
		l := *s.reduced
		l.y = l.dataAt(it, residual)
		l.problem = l.problem.WithData(l.project(l.y))
		return &l, nil
	}
	s.u, s.reduced = nil, nil // frees the old one first
	l, err := p.newReduced(ctx, it)
	if err == nil {
		s.u, s.extras, s.reduced = u, it.extras(), l
	}
	return l, err
}

// informative returns the combinations of the data to keep. In three dimensions the sketch chooses them.
func (p *Problem) informative(ctx context.Context, it *Iterate, l *reduced) (kernel.Matrix, error) {
	explained := l.eliminateExtras()
	if !p.solid() {
		height := max(1e-3, floats.Norm(it.q, math.Inf(1))) // even a flat q leaves something to look for
		return p.visible(l.byNode, height/l.noise, explained), nil
	}
	s, err := p.sketchAt(ctx, Smooth, it.extras())
	if err != nil {
		return kernel.Matrix{}, err
	}
	unseen := tuned.SolidUnseenVariance * it.choice.smooth.Weight * l.noise * l.noise
	gram := kernel.NewMatrix(s.gram.Rows, s.gram.Cols)
	kernel.Copy(gram, s.gram)
	return leading(gram, unseen, explained), nil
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

// extrasFor returns the extras that best explain what q leaves of y. The background is a change.
func (l *reduced) extrasFor(y, q []float64) (e extras) {
	for i, row := range l.pseudoInverse {
		if row != nil {
			e[i] = floats.Dot(row[:len(y)], y) - floats.Dot(l.mimicked[i], q)
		}
	}
	return e
}

func (l *reduced) chiSquare(q []float64, e extras) float64 {
	left := floats.SubTo(make([]float64, len(l.y)), l.y, l.times(q))
	l.addExtras(left, -1, e)
	return meanSquare(left)
}
