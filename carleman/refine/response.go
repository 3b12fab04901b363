package refine

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
)

// Linearise returns the response of the result to the data, with its weight held fixed.
func (r *Result) Linearise(ctx context.Context) (carleman.Response, error) {
	if r == nil || r.Stop != carleman.Converged {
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
		if change == nil || !slices.Equal(change.X, p.output[0].Nodes) || len(change.T) < len(p.sensors.times) {
			return nil, errors.New("refine: the change is not on the grid of the data: give one sample for each of theirs")
		}
		y := p.sensors.average(p.sensors.read(change, p.scales), func(t float64) float64 { return math.Exp(-it.background() * t) })
		floats.Div(y, p.noise)
		q, background := w.solve(y)
		return p.field("change in c", q, background), nil
	}, nil
}
