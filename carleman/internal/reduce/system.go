package reduce

import (
	"cmp"
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/cauchy"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// System is the paper's problem, ready to iterate.
type System struct {
	Boundary *Boundary
	Equation *Equation
	Weights  Weights // as they were given
	Radius   float64 // the M that is in force

	// linear is the solver's system without F. Since it holds no function, a notebook can keep it on disk.
	linear *cauchy.System
}

// NewSystem hands the problem to the solver, which factors it.
func NewSystem(ctx context.Context, e *Equation, b *Boundary, w Weights) (*System, error) {
	if err := CheckWeights(w); err != nil {
		return nil, err
	}
	switch {
	case b.AsPrinted && w.Trust > 0:
		return nil, errors.New("carleman: ProjectAsPrinted gives no information matrix to trust: " +
			"use Project, or set Trust to 0")
	case w.Trust == 0 && math.Pow(w.Lambda, 4) == 0:
		return nil, errors.New("carleman: with λ = 0 and no trust the data have no weight: raise either")
	}
	w = b.Space.Orient(w)
	problem := e.Problem(b, w)
	problem.F = nil
	linear, err := cauchy.NewSystem(ctx, problem)
	if err != nil {
		return nil, err
	}
	return System{Boundary: b, Equation: e, Weights: w}.withBall(ctx, linear)
}

// withBall completes a system, and gives it the default ball if it has none.
func (s System) withBall(ctx context.Context, linear *cauchy.System) (*System, error) {
	s.Radius = cmp.Or(s.Weights.Radius, tuned.RadiusFactor*max(linear.InitialGuess().Norm, 1))
	s.linear = linear
	if s.Weights.Radius != 0 {
		return &s, nil
	}
	var err error
	s.linear, err = linear.WithRadius(ctx, s.Radius)
	return &s, err
}

// WithData returns the system of other samples that the space holds. It shares the factor, unless their gaps differ.
func (s *System) WithData(ctx context.Context, d *measure.Data) (*System, error) {
	if err := s.Boundary.Space.Holds(d); err != nil {
		return nil, err
	}
	b, err := s.Boundary.Refit(d)
	if err != nil {
		return nil, err
	}
	if s.Weights.Trust > 0 && !b.sameGaps(s.Boundary) {
		return NewSystem(ctx, s.Equation, b, s.Weights)
	}
	// The default ball belongs to the old data.
	linear, err := s.linear.WithRadius(ctx, s.Weights.Radius)
	if err != nil {
		return nil, err
	}
	linear, err = linear.WithData(ctx, b.data(measure.Lower, s.Weights), b.data(measure.Upper, s.Weights))
	if err != nil {
		return nil, err
	}
	return System{Boundary: b, Equation: s.Equation, Weights: s.Weights}.withBall(ctx, linear)
}

// Solver returns the solver's system, with F.
func (s *System) Solver() *cauchy.System { return s.linear.WithF(s.Equation.f.functions()) }

// DistanceUnit is the solver's distance for one unit of the paper's, which is taken per breadth of face.
func (sp *Space) DistanceUnit() float64 { return math.Sqrt(sp.Breadth()) }

// F returns the nonlinear term of an iterate, with a row for each inner cell.
func (e *Equation) F(it *cauchy.Iterate) *mat.Dense {
	f, _, _ := e.f.functions()
	v, centres := it.Values(), it.Grid().Centres()
	out := mat.NewDense(e.space.innerCells(), e.space.Len(), nil)
	for i := range e.space.innerCells() {
		f(out.RawRowView(i), centres[i+1], v.RawRowView(i+1), nil)
	}
	return out
}
