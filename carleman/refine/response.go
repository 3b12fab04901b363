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
	j, _, err := p.newJacobian(ctx, it.q, it.extras())
	if err != nil {
		return nil, err
	}
	l, err := newLinear(ctx, j, p.newPenalty(it.q, it.background(), roundness(it.Step-1), true), j.scratch())
	if err != nil {
		return nil, err
	}
	w, err := l.at(it.Weight)
	if err != nil {
		return nil, err
	}
	return func(change *carleman.Data) (*carleman.Field, error) {
		if err := p.checkChange(change); err != nil {
			return nil, err
		}
		y := p.sensors.average(p.sensors.read(change, p.scales), p.discount(it.extras()))
		floats.Sub(y, p.driven(change))
		q, e := w.solver.invert(w, p.whitened(y))
		return p.field("change in c", q, e[background]), nil
	}, nil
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
