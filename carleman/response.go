package carleman

import (
	"context"
	"errors"

	"gonum.org/v1/gonum/floats"
)

// Response takes a small change in f and g, on the grid of the data, to the
// change that it causes in c. It is safe for concurrent use.
type Response func(change *Data) (*Field, error)

// Linearise returns the response of the reconstruction, with its N and weights held fixed.
func (r *Result) Linearise(ctx context.Context) (Response, error) {
	if r == nil || r.Stop != Converged {
		return nil, errors.New("carleman: only a converged result can be linearised: run Reconstruct first")
	}
	j, final := newFunctional(r.Boundary, r.Weights.Weights), last(r.Steps)
	if err := j.cutoff.checkMemory(1.5); err != nil {
		return nil, err
	}
	factor, err := j.newtonMatrix(final.v).factor(ctx)
	if err != nil {
		return nil, err
	}
	axes := final.axes()
	p, _ := j.initial(axes)
	floats.Scale(-j.units.time, p) // the solve below gives −δv
	return func(change *Data) (*Field, error) {
		if err := j.holds(change); err != nil {
			return nil, err
		}
		b, err := r.Boundary.refit(change, fromZero)
		if err != nil {
			return nil, err
		}
		zero, v := make([]float64, len(final.v)), make([]float64, len(final.v))
		for i, term := range j.faces {
			term.addGradient(v, zero, b.of(allSeries[i]).RawMatrix())
		}
		factor.Solve(v)
		c := j.evaluateOn(v, axes, j.time.At(0, 0))
		floats.Div(c, p)
		return &Field{"change in c", axes, c}, nil
	}, nil
}
