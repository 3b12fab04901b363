package refine

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman/internal/levelset"
	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
)

// The automatic prior first takes the steps of the smooth one. Then it tries to explain the data by a few
// inclusions, each with its own outline, height and sharpness, and keeps them if the evidence favours them.
// If an outline is ragged, the result is their mean with that of the edges prior, which errs in other ways.
// In three dimensions that mean is always taken, since the data say less of each inclusion.

// choice is how far the automatic prior has come.
type choice struct {
	smooth     *Iterate        // where the smooth steps settled; nil before that
	inclusions *levelset.Model // nil unless q is made of them
	edges      *Iterate        // the other half of q, if they are in doubt
	final      bool
}

// inclusionStep fits inclusions to the problem as it is linearised at an iterate.
// If they fail, it returns to the smooth result.
func (p *Problem) inclusionStep(ctx context.Context, previous *Iterate, s *shortcut) (*Iterate, error) {
	l, err := p.reduce(ctx, previous, s)
	if err != nil {
		return nil, err
	}
	model, err := l.problem.Search(ctx, previous.choice.inclusions)
	if err != nil {
		return nil, err
	}
	smooth := previous.choice.smooth
	next := *smooth
	next.choice = choice{smooth: smooth, final: true}
	e := l.extrasFor(l.y, model.Q)
	promised := l.chiSquare(model.Q, e)
	e[background] += previous.background()
	if previous.pinned {
		e[delay] = previous.others[delay]
	}
	fits := promised < tuned.PromiseFactor*max(1, smooth.ChiSquare) // also in the combinations that were dropped
	if model.Explains() && fits && p.withinClock(e) && p.withinBounds(model.Q, e[background]) {
		residual, _ := p.predict(model.Q, e)
		reached := meanSquare(residual)
		settled := reached < promised+tuned.SettledChiSquare*max(1, promised)
		tries := previous.Step + 1 - smooth.Step
		if settled || tries < tuned.InclusionTries && number.Finite(reached) {
			next.set(model.Q, e, residual)
			next.promised, next.bias = promised, extras{}
			next.choice = choice{smooth: smooth, inclusions: model, final: settled}
		}
	}
	if next.choice.final && next.choice.inclusions != nil && (p.solid() || model.Ragged()) {
		if err := p.blendWithEdges(ctx, &next); err != nil {
			return nil, err
		}
	}
	next.problem, next.Step, next.moved = p, previous.Step+1, true
	direction := floats.SubTo(make([]float64, len(next.q)), next.q, previous.q)
	next.Change = p.relativeChange(direction, next.background()-previous.background(), next.q)
	return &next, nil
}

// blendWithEdges moves an iterate halfway to the result of the edges prior, if that can be found.
func (p *Problem) blendWithEdges(ctx context.Context, it *Iterate) error {
	smooth := *it.choice.smooth
	smooth.Step = 1 // the prior sharpens with the steps
	edges, err := p.withPrior(Edges).settle(ctx, &smooth)
	if err != nil || !edges.settled() {
		return err
	}
	q, e := halfway(it.q, it.extras(), edges.q, edges.extras())
	residual, _ := p.predict(q, e)
	it.set(q, e, residual)
	it.choice.edges = edges
	return nil
}

func halfway(q []float64, e extras, otherQ []float64, otherE extras) ([]float64, extras) {
	q = floats.AddTo(make([]float64, len(q)), q, otherQ)
	floats.Add(e[:], otherE[:])
	floats.Scale(0.5, q)
	floats.Scale(0.5, e[:])
	return q, e
}

// withinBounds reports whether cutting c back to the bounds would change it little.
func (p *Problem) withinBounds(q []float64, background float64) bool {
	excess := make([]float64, len(q))
	for i, v := range q {
		excess[i] = v + background - number.Clamp(v+background, p.bounds[0], p.bounds[1])
	}
	return p.relativeChange(excess, 0, q) < tuned.BeyondBounds
}

// Inclusions returns the width of the edge of each inclusion that the Auto prior found, as the standard deviation
// of a blur, in the data's unit. It is 0 for a sharp edge. The list is empty if c is not made of inclusions.
func (r *Result) Inclusions() []float64 {
	if r.empty() || r.Last().choice.inclusions == nil {
		return nil
	}
	widths := r.Last().choice.inclusions.Widths()
	floats.Scale(r.problem.length, widths)
	return widths
}

// describeChoice says what the automatic prior chose.
func (r *Result) describeChoice() string {
	widths := r.Inclusions()
	if widths == nil {
		return "smooth: a few inclusions do not explain the data better"
	}
	spacing := r.problem.length * slices.Min(number.Last(r.problem.widths())) * 2 // the end of an axis has half a cell
	sharp := 0
	for _, width := range widths {
		if width < spacing {
			sharp++
		}
	}
	gain := math.Round(r.Last().choice.inclusions.Gain() / 2)
	text := fmt.Sprintf("inclusions, %d sharp and %d soft; their log evidence exceeds the smooth prior's by %g",
		sharp, len(widths)-sharp, gain)
	switch {
	case r.Last().choice.edges == nil:
		return text
	case r.problem.solid():
		return text + "; in three dimensions c is their mean with the result of edges"
	}
	return text + "; an outline is ragged, so c is their mean with the result of edges"
}
