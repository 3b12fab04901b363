package refine

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
)

// Linearise returns the response of the result to the data, with its weight held fixed.
func (r *Result) Linearise(ctx context.Context) (carleman.Response, error) {
	if r.empty() || r.Stop != carleman.Converged {
		return nil, errors.New("refine: only a converged result can be linearised: call Run first")
	}
	p, it := r.problem, r.Last()
	_, u := p.model.solve(it.q)
	j, err := p.newJacobian(ctx, it.q, u, it.background())
	if err != nil {
		return nil, err
	}
	l, err := newLinear(ctx, j, p.newPenalty(it.q, it.background(), roundness(it.Step-1), true), kernel.NewMatrix(j.byNode.Rows, j.byNode.Cols))
	if err != nil {
		return nil, err
	}
	w, err := l.at(it.Weight)
	if err != nil {
		return nil, err
	}
	return func(change *carleman.Data) (*carleman.Field, error) {
		if err := change.CheckCauchy(); err != nil {
			return nil, err
		}
		if err := p.geometry.Match(change.Geometry()); err != nil {
			return nil, fmt.Errorf("refine: these are not the data that were refined (%w): pass those", err)
		}
		y := p.sensors.average(p.sensors.read(change, p.scales), func(t float64) float64 { return math.Exp(-it.background() * t) })
		floats.Div(y, p.noise)
		q, background, _ := w.solve(y)
		return p.field("change in c", q, background), nil
	}, nil
}
