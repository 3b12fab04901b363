package carleman

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/penta"
)

// System is the reduced problem v″ + Sv + F(v) = 0, with v = P and v′ = Q on
// the faces, and the factored matrix that every Picard step shares. It is
// safe for concurrent use.
type System struct {
	j       *functional
	weights Weights
	factor  *penta.Factor
	guess   *Iterate
	radius  float64
}

// radiusFactor is the default M, in norms of the initial guess.
const radiusFactor = 10

// NewSystem assembles and factors the system. It takes the weights as they
// are: get them from SelectWeights or PaperWeights, and change any of them.
func NewSystem(ctx context.Context, b *Boundary, w Weights) (*System, error) {
	if err := errors.Join(b.check(), w.check()); err != nil {
		return nil, err
	}
	switch {
	case b.asPrinted && w.Trust > 0:
		return nil, errors.New("carleman: ProjectAsPrinted gives no information matrix to trust: use Project, or set Trust to 0")
	case w.Trust == 0 && w.Lambda == 0:
		return nil, errors.New("carleman: with λ = 0 and no trust the data have no weight: raise either")
	}
	s := &System{j: newFunctional(b, w), weights: w}
	var err error
	if s.factor, err = s.j.picardMatrix().factor(ctx); err != nil {
		return nil, err
	}
	return s, s.solveLinear(ctx)
}

// solveLinear finds the initial guess, and from it the default ball.
func (s *System) solveLinear(ctx context.Context) error {
	zero := make([]float64, s.j.cells()*s.j.block())
	_, gradient := s.j.evaluate(zero, withoutF)
	v := s.descend(zero, gradient, s.factor)
	if s.radius = s.weights.Radius; s.radius == 0 {
		s.radius = radiusFactor * max(s.j.norm(v), 1)
	}
	v, onBall, err := s.confine(ctx, zero, gradient, v, s.j.picardMatrix)
	if err != nil {
		return err
	}
	s.guess = s.newIterate(v, onBall)
	if !finite(s.guess.Norm) {
		return fmt.Errorf("%w: the initial guess overflows: check the units of f, g and p", ErrIllConditioned)
	}
	return nil
}

// WithData returns the system of another data set on the same grid and with
// the same p. It shares the factorisation, and so keeps this system's
// weights and its assumption about the noise.
func (s *System) WithData(ctx context.Context, d *Data) (*System, error) {
	if err := s.j.holds(d); err != nil {
		return nil, err
	}
	b, err := s.j.boundary.refit(d, d.start)
	if err != nil {
		return nil, err
	}
	out, j := *s, *s.j
	j.boundary, out.j = b, &j
	return &out, out.solveLinear(ctx)
}

// Weights returns the weights, with the radius that is in force.
func (s *System) Weights() Weights {
	w := s.weights
	w.Radius = s.radius
	return w
}

// Cutoff returns the truncation.
func (s *System) Cutoff() Cutoff { return s.j.cutoff }

// S returns a copy of the matrix S: the lateral Laplacian less the time
// derivative, in the basis. Functions of time vary fastest along its rows.
func (s *System) S() *mat.Dense {
	var view mat.Dense
	view.SetRawMatrix(s.j.s)
	return mat.DenseCopyOf(&view)
}

// F returns the nonlinear term of an iterate, laid out as Iterate.Modes is.
func (s *System) F(it *Iterate) (*mat.Dense, error) {
	if err := s.accepts(it); err != nil {
		return nil, err
	}
	out, at := mat.NewDense(s.j.cells()-2, s.j.block(), nil), s.j.nonlinearity.newLocal()
	for j := 1; j < s.j.cells()-1; j++ {
		at.load(j, s.j.cell(it.v, j))
		at.addValue(out.RawRowView(j - 1))
	}
	return out, nil
}

// Objective returns J at an iterate, with F taken at the same iterate.
func (s *System) Objective(it *Iterate) (float64, error) {
	if err := s.accepts(it); err != nil {
		return 0, err
	}
	value, _ := s.j.evaluate(it.v, exactF)
	return value, nil
}

// InitialGuess returns v⁽⁰⁾: the minimiser of J with F left out.
func (s *System) InitialGuess() *Iterate {
	guess := *s.guess
	return &guess
}

// RandomGuess returns a start with the given H² norm that knows nothing of
// the data: every coefficient is a random series of four cosines in z.
func (s *System) RandomGuess(norm float64, seed uint64) *Iterate {
	const terms = 4
	rng, n := rand.New(rand.NewPCG(seed, 0)), s.j.block()
	amplitudes, cosines := kernel.NewMatrix(terms, n), kernel.NewMatrix(s.j.cells(), terms)
	for k := range terms {
		for i := range n {
			kernel.Row(amplitudes, k)[i] = rng.NormFloat64() / float64(1+k*k)
		}
		for j := range s.j.cells() {
			kernel.Row(cosines, j)[k] = math.Cos(float64(k) * math.Pi * (s.j.centre(j) + 1) / 2)
		}
	}
	v := make([]float64, s.j.cells()*n)
	kernel.Gemm(kernel.Set, 1, cosines, amplitudes, kernel.View(v, n))
	floats.Scale(norm/s.j.norm(v), v)
	return s.newIterate(v, false)
}

func (s *System) String() string {
	return fmt.Sprintf("%d equations on %d nodes; %v", s.j.block(), s.j.cutoff.Nodes, s.weights)
}

func (s *System) accepts(it *Iterate) error {
	switch {
	case s == nil || s.j == nil:
		return errors.New("carleman: the system is empty: make it with NewSystem")
	case it == nil || it.space == nil:
		return errors.New("carleman: the iterate is empty: start from InitialGuess")
	case !it.space.sameAs(s.j.space):
		return errors.New("carleman: the iterate belongs to another grid or cut-off: start from this system's InitialGuess")
	case !finite(it.Norm):
		return errors.New("carleman: the iterate is not finite: start from InitialGuess, or from a RandomGuess of finite norm")
	}
	return nil
}
