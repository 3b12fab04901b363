package cauchy

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/field"
)

// System is a Problem that is ready to iterate: it holds the factored matrix
// that every Picard step shares. It is safe for concurrent use if F is.
type System struct {
	j      *functional
	factor factor
	radius float64 // +Inf for no ball
	guess  *Iterate
}

// NewSystem checks a problem, factors its matrix, and finds the initial guess.
// It copies what it needs, so the problem may be changed afterwards.
func NewSystem(ctx context.Context, p Problem) (*System, error) {
	j, err := newFunctional(p)
	if err != nil {
		return nil, err
	}
	s := &System{j: j, radius: cmp.Or(p.Radius, math.Inf(1))}
	s.factor, err = j.picardMatrix().factor(ctx)
	if err != nil {
		return nil, err
	}
	if err := s.findGuess(ctx); err != nil {
		return nil, err
	}
	if err := j.verifyDerivatives(s.guess.v); err != nil {
		return nil, err
	}
	return s, nil
}

// findGuess minimises J with F left out.
func (s *System) findGuess(ctx context.Context) error {
	zero := s.j.newVector()
	_, gradient := s.j.evaluate(zero, withoutF)
	v, onBall, err := s.minimise(ctx, quadratic{at: zero, gradient: gradient, factor: s.factor, matrix: s.j.picardMatrix})
	if err != nil {
		return err
	}
	s.guess = s.newIterate(v)
	s.guess.OnBall = onBall
	if !s.guess.finite() {
		return fmt.Errorf("%w: the initial guess overflows: check the units of the data", ErrIllConditioned)
	}
	return nil
}

// clone returns a system that shares the factor, and whose other fields may be replaced.
func (s *System) clone() *System {
	out, j := *s, *s.j
	out.j = &j
	return &out
}

// WithData returns the system with other values and slopes, given at the same
// places. It shares the factor, and so keeps this system's trust and information.
func (s *System) WithData(ctx context.Context, lower, upper End) (*System, error) {
	if err := s.check(); err != nil {
		return nil, err
	}
	data, err := s.j.replaceData(lower, upper)
	if err != nil {
		return nil, err
	}
	out := s.clone()
	out.j.data = data
	if err := out.findGuess(ctx); err != nil {
		return nil, err
	}
	return out, nil
}

// replaceData returns the terms of the misfit with the values of other ends, and their own weights.
func (j *functional) replaceData(lower, upper End) ([]datum, error) {
	if err := checkEnds(lower, upper, j.n); err != nil {
		return nil, err
	}
	data := newData(j.grid, lower, upper)
	samePlace := func(a, b datum) bool { return a.cell == b.cell && a.stencil == b.stencil }
	if !slices.EqualFunc(data, j.data, samePlace) {
		return nil, invalid("the new data are not given where the old were: give the same of Value and Slope at each end")
	}
	for i, old := range j.data {
		data[i].weight = old.weight
		data[i].exact = old.exact
	}
	return data, nil
}

// WithRadius returns the system with another ball, or with none for a radius of 0. It shares the factor.
func (s *System) WithRadius(ctx context.Context, radius float64) (*System, error) {
	if err := cmp.Or(s.check(), checkRadius(radius)); err != nil {
		return nil, err
	}
	out := s.clone()
	out.radius = cmp.Or(radius, math.Inf(1))
	if !s.guess.OnBall && s.guess.Norm <= out.radius {
		return out, nil // neither ball touches the guess
	}
	if err := out.findGuess(ctx); err != nil {
		return nil, err
	}
	return out, nil
}

// WithF returns the system with another F, at no cost: neither the factor nor the
// initial guess depends on it. The derivatives may be nil. Only NewSystem checks them.
func (s *System) WithF(f Func, jacobian Jacobian, adjoint Adjoint) *System {
	if s.check() != nil {
		return &System{}
	}
	out := s.clone()
	out.j.nonlinearity = nonlinearity{f: f, jacobian: jacobian, adjoint: adjoint, concurrent: s.j.concurrent}
	return out
}

// Objective returns J at an iterate, with F taken at the same iterate.
func (s *System) Objective(it *Iterate) (float64, error) {
	value, _, err := s.evaluate(it, frozenF)
	return value, err
}

// Gradient returns the derivative of Objective by each entry of Iterate.Values.
func (s *System) Gradient(it *Iterate) (*mat.Dense, error) {
	_, half, err := s.evaluate(it, exactF)
	if err != nil {
		return nil, err
	}
	floats.Scale(2, half)
	return mat.NewDense(s.j.grid.cells(), s.j.n, half), nil
}

func (s *System) evaluate(it *Iterate, mode treatment) (float64, []float64, error) {
	if err := s.accepts(it); err != nil {
		return 0, nil, err
	}
	value, gradient := s.j.evaluate(it.v, mode)
	if math.IsNaN(value) {
		return 0, nil, cmp.Or(s.j.checkF(it.v), errOverflow)
	}
	return value, gradient, nil
}

// Weight returns W as J uses it, at the centres of the inner cells.
func (s *System) Weight() *field.Field {
	if s.check() != nil {
		return nil
	}
	last := s.j.grid.cells() - 1
	z := field.Axis{Name: "z", Nodes: s.j.grid.Centres()[1:last]}
	return field.New("W", slices.Clone(s.j.weight[1:last]), z)
}

func (s *System) String() string {
	if s.check() != nil {
		return "an empty system"
	}
	w := s.Weight().Values
	return fmt.Sprintf("%s; W runs from %.3g to %.3g; ε = %.3g", describe(s.j.layout), w[0], w[len(w)-1], s.j.epsilon)
}
