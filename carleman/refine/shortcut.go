package refine

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
)

// The edges prior solves some thirty linear problems, and two shortcuts more than halve their cost.
// The Jacobian depends on c only through u, which hardly changes once c is roughly right, so it is kept from step
// to step. And it is kept only for the combinations of the bins that show c. The residual is always the true one.

// shortcut is what one step leaves to the next. Its zero value holds nothing.
type shortcut struct {
	u       []float64     // at the last time, where the Jacobian was taken; nil asks for a new one
	extras  extras        // likewise
	height  float64       // of the q for which the combinations were chosen
	kept    kernel.Matrix // combination × bin
	byNode  kernel.Matrix // node × combination, and then spare columns of zeros
	reduced *reduced      // of the last step with inclusions, in three dimensions
	reused  bool          // the last step took an earlier Jacobian
}

// spare combinations hold what the others miss of the extras, the clock and the residual.
const spare = extraCount + 2

// expansion is the model near an iterate, in the bins or in combinations of them.
type expansion struct {
	jacobian
	residual []float64
	byClock  []float64 // nil if D is fitted
}

func (p *Problem) takesShortcuts(q []float64) bool {
	return p.prior == Edges && !p.exact && !p.solid() && !isFlat(q)
}

// expand linearises the model, and updates the shortcut if it takes that.
func (p *Problem) expand(ctx context.Context, q []float64, e extras, s *shortcut) (x expansion, err error) {
	if !p.fitted[logDiffusivity] {
		x.byClock = p.byClock(q, e)
	}
	if !p.takesShortcuts(q) {
		s.reused = false
		x.jacobian, x.residual, err = p.newJacobian(ctx, q, e)
		return x, err
	}
	var at state
	x.residual, at = p.predict(q, e)
	x.jacobian = p.extrasJacobian(q, e, x.residual)
	u := number.Last(at.u)
	age := s.age(p, u, e)
	s.reused = age < tuned.StaleJacobian
	if s.reused {
		return s.compress(x), nil
	}
	byNode := p.byNode(ctx, at)
	if err := ctx.Err(); err != nil {
		return x, err
	}
	height := floats.Norm(q, math.Inf(1))
	if age > tuned.StaleCombinations || height > 2*s.height {
		s.kept, s.height = p.visible(byNode, height, basis{length: byNode.Cols}), height
	}
	s.u, s.extras = u, e
	s.byNode = kernel.NewMatrix(len(q), s.kept.Rows+spare)
	kernel.ParallelGemm(kernel.Set, 1, byNode, transposed(s.kept), kernel.Sub(s.byNode, 0, 0, len(q), s.kept.Rows))
	return s.compress(x), nil
}

// age returns about the largest relative error of the Jacobian that is kept, at this u and these extras.
func (s *shortcut) age(p *Problem, u []float64, e extras) float64 {
	if s.u == nil {
		return math.Inf(1)
	}
	faint := floats.Norm(u, 1) / float64(len(u)) / 10 // a held face keeps u near 0
	change := 0.0
	for i, before := range s.u {
		change = max(change, math.Abs(u[i]-before)/(math.Abs(before)+faint))
	}
	change += math.Abs(e[background]-s.extras[background]) * p.horizon
	change += math.Abs(e[logDiffusivity] - s.extras[logDiffusivity])
	return change + math.Abs(e[delay]-s.extras[delay])/tuned.QuietTime
}

// compress rotates the bins into the combinations. Every vector keeps its length.
func (s *shortcut) compress(x expansion) expansion {
	all := basis{rows: slices.Clone(s.kept.Data), length: s.kept.Cols}
	vectors := []*[]float64{&x.residual, &x.byClock}
	for i := range x.byExtra {
		vectors = append(vectors, &x.byExtra[i])
	}
	vectors = slices.DeleteFunc(vectors, func(v *[]float64) bool { return *v == nil })
	for _, v := range vectors {
		all.add(slices.Clone(*v))
	}
	rotation := kernel.View(all.rows, all.length)
	for _, v := range vectors {
		rotated := make([]float64, s.byNode.Cols)
		kernel.Gemv(kernel.Set, 1, rotation, *v, rotated[:rotation.Rows])
		*v = rotated
	}
	x.byNode = s.byNode
	return x
}
