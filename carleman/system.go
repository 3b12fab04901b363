package carleman

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"

	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/cauchy"
	"github.com/carlemanlab/carlemanlab/carleman/internal/diagnose"
	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
	"github.com/carlemanlab/carlemanlab/carleman/internal/reduce"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// System is the reduced problem v″ + Sv + F(v) = 0, with v = P and v′ = Q on
// the faces, and the factored matrix that every Picard step shares. Package
// cauchy takes its steps. It is safe for concurrent use.
type System struct {
	reduced *reduce.System
	binning *measure.Binning // that of its boundary
}

// NewSystem assembles and factors the system. It takes the weights as they
// are: get them from SelectWeights or PaperWeights, and change any of them.
func NewSystem(ctx context.Context, b *Boundary, w Weights) (*System, error) {
	boundary, err := b.reduced()
	if err != nil {
		return nil, err
	}
	reduced, err := reduce.NewSystem(ctx, reduce.NewEquation(boundary.Space), boundary, w)
	if err != nil {
		return nil, err
	}
	return &System{reduced: reduced, binning: b.binning}, nil
}

// WithData returns the system of another data set on the same grid and with
// the same p. It shares the factorisation, and so keeps this system's
// weights and its assumption about the noise.
func (s *System) WithData(ctx context.Context, d *Data) (*System, error) {
	if s.empty() {
		return nil, errNoSystem
	}
	binned, err := s.binning.Apply(d)
	if err != nil {
		return nil, err
	}
	reduced, err := s.reduced.WithData(ctx, binned)
	if err != nil {
		return nil, err
	}
	return &System{reduced: reduced, binning: s.binning}, nil
}

// InitialGuess returns v⁽⁰⁾: the minimiser of J with F left out.
func (s *System) InitialGuess() *Iterate {
	if s.empty() {
		return &Iterate{}
	}
	return s.wrap(s.reduced.Solver().InitialGuess())
}

// RandomGuess returns a start with the given H² norm that knows nothing of
// the data: every coefficient is a random series of four cosines in z.
func (s *System) RandomGuess(norm float64, seed uint64) *Iterate {
	if s.empty() {
		return &Iterate{}
	}
	return s.wrap(s.reduced.Solver().RandomGuess(norm, seed))
}

// Picard takes one Carleman–Picard step: it minimises J over the ball with F
// frozen at the previous iterate.
func (s *System) Picard(ctx context.Context, previous *Iterate) (*Iterate, error) {
	return s.step(ctx, previous, (*cauchy.System).Picard)
}

// Newton takes one Carleman–Newton step: it minimises J over the ball with F
// linearised at the previous iterate, and halves the step until J falls. Each
// step factors a new matrix.
func (s *System) Newton(ctx context.Context, previous *Iterate) (*Iterate, error) {
	return s.step(ctx, previous, (*cauchy.System).Newton)
}

type solverStep func(*cauchy.System, context.Context, *cauchy.Iterate) (*cauchy.Iterate, error)

func (s *System) step(ctx context.Context, previous *Iterate, take solverStep) (*Iterate, error) {
	from, err := s.unwrap(previous)
	if err != nil {
		return nil, err
	}
	next, err := take(s.reduced.Solver(), ctx, from)
	if err != nil {
		return nil, err
	}
	return s.wrap(next), nil
}

// Iteration says how to iterate. Its zero value is the default.
type Iteration struct {
	Method Method
	// Tolerance is the paper's κ₀: stop once a step moves v by no more than
	// this in L². Zero means 1e-3.
	Tolerance float64
	// MaxSteps is the most steps to take. Zero means 100, or 2000 for the descent methods.
	MaxSteps int
}

const paperTolerance = 1e-3

// Steps yields the iterates that follow start, which is first moved into the
// ball if it lies outside. The last iterate carries the reason for stopping.
// An error, such as that of a cancelled context, also ends the sequence.
func (s *System) Steps(ctx context.Context, start *Iterate, how Iteration) iter.Seq2[*Iterate, error] {
	return func(yield func(*Iterate, error) bool) {
		from, err := s.unwrap(start)
		if err = cmp.Or(err, cauchy.Iteration(how).Validate()); err != nil {
			yield(nil, err)
			return
		}
		scaled := cauchy.Iteration(how)
		scaled.Tolerance = cmp.Or(how.Tolerance, paperTolerance) * s.space().DistanceUnit()
		for it, err := range s.reduced.Solver().Steps(ctx, from, scaled) {
			if err != nil {
				yield(nil, err)
				return
			}
			if !yield(s.wrap(it), nil) {
				return
			}
		}
	}
}

// Assess simulates from an iterate's c, compares the result with the measured
// f, and looks for common mistakes in the data.
func (s *System) Assess(ctx context.Context, d *Data, noise Noise, it *Iterate) (Verdict, error) {
	solved, err := s.unwrap(it)
	if err != nil {
		return Verdict{}, err
	}
	if !s.binning.IsBinned(d) {
		noise = s.binning.Noise(noise)
	}
	binned, err := s.binning.Apply(d)
	if err != nil {
		return Verdict{}, err
	}
	return diagnose.Assess(ctx, s.reduced, binned, noise, solved)
}

// Objective returns J at an iterate, with F taken at the same iterate.
func (s *System) Objective(it *Iterate) (float64, error) {
	solved, err := s.unwrap(it)
	if err != nil {
		return 0, err
	}
	return s.reduced.Solver().Objective(solved)
}

// S returns a copy of the matrix S: the lateral Laplacian less the time
// derivative, in the basis. Functions of time vary fastest along its rows.
func (s *System) S() *mat.Dense {
	if s.empty() {
		return &mat.Dense{}
	}
	return mat.DenseCopyOf(s.reduced.Equation.S)
}

// F returns the nonlinear term of an iterate, laid out as Iterate.Modes is.
func (s *System) F(it *Iterate) (*mat.Dense, error) {
	solved, err := s.unwrap(it)
	if err != nil {
		return nil, err
	}
	return s.reduced.Equation.F(solved), nil
}

// Weights returns the weights, with the radius that is in force.
func (s *System) Weights() Weights {
	if s.empty() {
		return Weights{}
	}
	w := s.reduced.Weights
	w.Radius = s.reduced.Radius
	return w
}

// Cutoff returns the truncation.
func (s *System) Cutoff() Cutoff {
	if s.empty() {
		return Cutoff{}
	}
	return s.space().Cutoff
}

func (s *System) String() string {
	if s.empty() {
		return "an empty system"
	}
	return fmt.Sprintf("%d equations on %d nodes; %v", s.space().Len(), s.Cutoff().Nodes, s.reduced.Weights)
}

var errNoSystem = errors.New("carleman: the system is empty: make it with NewSystem")

func (s *System) empty() bool          { return s == nil || s.reduced == nil }
func (s *System) space() *reduce.Space { return s.reduced.Boundary.Space }

// wrap gives one of the solver's iterates its meaning as a v in this space.
func (s *System) wrap(it *cauchy.Iterate) *Iterate {
	return &Iterate{
		Step: it.Step, Method: it.Method, Distance: it.Distance / s.space().DistanceUnit(), Change: it.Change,
		Norm: it.Norm, OnBall: it.OnBall, Stop: it.Stop, space: s.space(), solved: it,
	}
}

// unwrap undoes wrap, and refuses an iterate of another space.
func (s *System) unwrap(it *Iterate) (*cauchy.Iterate, error) {
	switch {
	case s.empty():
		return nil, errNoSystem
	case it.empty():
		return nil, errNoIterate
	case !number.Finite(it.solved.Norm):
		return nil, errors.New("carleman: the iterate is not finite: " +
			"start from InitialGuess, or from a RandomGuess of finite norm")
	}
	if err := it.space.Match(s.space()); err != nil {
		return nil, err
	}
	solved := *it.solved
	solved.Step = it.Step
	return &solved, nil
}
