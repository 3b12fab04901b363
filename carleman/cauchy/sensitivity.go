package cauchy

import (
	"cmp"
	"context"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Evidence returns the two numbers by which weights can be compared when J is
// read as a negative log probability: the least value of J with F frozen at an
// iterate, and the logarithm of the determinant of its matrix. A nil iterate
// leaves F out. The ball plays no part.
func (p Problem) Evidence(ctx context.Context, frozen *Iterate) (least, logDet float64, _ error) {
	j, err := newFunctional(p)
	if err != nil {
		return 0, 0, err
	}
	v, mode := j.newVector(), withoutF
	if frozen != nil {
		if err := j.accepts(frozen); err != nil {
			return 0, 0, err
		}
		v, mode = frozen.v, frozenF
	}
	factor, err := j.picardMatrix().factor(ctx)
	if err != nil {
		return 0, 0, err
	}
	// A quadratic falls by gradientᵀA⁻¹gradient on the way to its minimum.
	value, gradient := j.evaluate(v, mode)
	return value - square(factor.forward(gradient)), factor.LogDet(), nil
}

// Response takes a small change in the data to the change that it causes in
// the solution, laid out as Iterate.Values is. It is safe for concurrent use.
type Response func(lower, upper End) (*mat.Dense, error)

// Linearise returns the response of a solution that lies inside the ball.
func (p Problem) Linearise(ctx context.Context, solution *Iterate) (Response, error) {
	j, err := newFunctional(p)
	if err != nil {
		return nil, err
	}
	const factors = 1.5 // this one, and the Jacobians
	if err := cmp.Or(j.accepts(solution), j.checkMemory(factors)); err != nil {
		return nil, err
	}
	factor, err := j.newtonMatrix(solution.v).factor(ctx)
	if err != nil {
		return nil, err
	}
	zero := j.newVector()
	return func(lower, upper End) (*mat.Dense, error) {
		changes, err := j.replaceData(lower, upper)
		if err != nil {
			return nil, err
		}
		// Only the misfit's part of the gradient changes, and δv = −A⁻¹·δgradient.
		gradient := j.newVector()
		for _, d := range changes {
			d.addGradient(gradient, zero)
		}
		change := factor.solve(gradient)
		floats.Scale(-1, change)
		return mat.NewDense(j.grid.cells(), j.n, change), nil
	}, nil
}
