package refine

import (
	"context"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman/internal/levelset"
)

// linearInclusions is a result that is made of inclusions, linearised in them too.
type linearInclusions struct {
	*reduced
	model levelset.Linear
}

func (p *Problem) newLinearInclusions(ctx context.Context, it *Iterate) (*linearInclusions, error) {
	if p.solid() {
		defer func() { _ = reportParts(ctx, linearising, 1, 1) }()
	}
	l, err := p.newReduced(p.withBeats(ctx, linearising, 0, 1), it)
	if err != nil {
		return nil, err
	}
	model, err := l.problem.Linearise(it.choice.inclusions)
	if err != nil {
		return nil, err
	}
	return &linearInclusions{reduced: l, model: model}, nil
}

// invert returns the change in q and the extras that a change y in the data causes.
func (l *linearInclusions) invert(y []float64) ([]float64, extras) {
	q := l.model.Solve(l.project(y))
	return q, l.extrasFor(y, q)
}

// draw is as weighted.draw.
func (l *linearInclusions) draw(rng *rand.Rand) ([]float64, extras) {
	noise := normals(rng, l.kept.Cols)
	floats.Scale(l.noise, noise)
	miss := l.model.Miss(rng, l.project(noise))
	return miss, l.extrasFor(noise, miss)
}
