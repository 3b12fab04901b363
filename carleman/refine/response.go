package refine

import (
	"context"
	"errors"
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman"
)

// Linearise returns the response of the result to the data, with its weight held fixed.
func (r *Result) Linearise(ctx context.Context) (carleman.Response, error) {
	if r.empty() || r.Stop != carleman.Converged {
		return nil, errors.New("refine: only a converged result can be linearised: call Run first")
	}
	p, it := r.problem, r.Last()
	invert, err := p.newInverse(ctx, it)
	if err != nil {
		return nil, err
	}
	return func(change *carleman.Data) (*carleman.Field, error) {
		change, err := r.used(change)
		if err != nil {
			return nil, err
		}
		y := p.sensors.average(p.sensors.read(change, p.scales), p.discount(it.extras()))
		floats.Sub(y, p.driven(change))
		q, e := invert(p.whitened(y))
		return p.field("change in c", q, e[background]), nil
	}, nil
}

// inverse takes a change in the whitened bins to that in q and the extras.
type inverse func(y []float64) ([]float64, extras)

func (p *Problem) newInverse(ctx context.Context, it *Iterate) (inverse, error) {
	if it.choice.inclusions != nil {
		return p.newAutoInverse(ctx, it)
	}
	j, _, err := p.newJacobian(ctx, it.q, it.extras())
	if err != nil {
		return nil, err
	}
	l, err := newLinear(ctx, j, p.newPenalty(it.q, it.background(), roundness(it.Step-1), true), j.scratch())
	if err != nil {
		return nil, err
	}
	w, err := l.at(it.Weight)
	return func(y []float64) ([]float64, extras) { return w.solver.invert(w, y) }, err
}

func (p *Problem) newAutoInverse(ctx context.Context, it *Iterate) (inverse, error) {
	l, err := p.newLinearInclusions(ctx, it)
	edges := it.choice.edges
	if err != nil || edges == nil {
		return l.invert, err
	}
	byEdges, err := edges.problem.newInverse(ctx, edges)
	return func(y []float64) ([]float64, extras) {
		q, e := l.invert(y)
		otherQ, otherE := byEdges(y)
		return halfway(q, e, otherQ, otherE)
	}, err
}

// used returns a change in the samples as the fit takes it: that of a camera is binned, unless it is already.
func (r *Result) used(change *carleman.Data) (_ *carleman.Data, err error) {
	binning := r.problem.binning
	if change != nil && !binning.IsBinned(change) {
		change, err = r.Screening.Apply(change)
		if err != nil {
			return nil, err
		}
		change, err = binning.ApplyToChange(change)
		if err != nil {
			return nil, err
		}
	}
	return change, r.problem.checkChange(change)
}

// checkChange refuses a change that is not laid out as the data were.
func (p *Problem) checkChange(change *carleman.Data) error {
	if change == nil {
		return change.Validate()
	}
	err := p.geometry.Match(change.Geometry())
	for _, s := range p.measured {
		if err == nil {
			_, err = change.CountMissing(s, 0) // checks the layout, without a pass over the samples
		}
	}
	if err != nil {
		return fmt.Errorf("refine: these are not the data that were refined (%w): pass those", err)
	}
	return nil
}
