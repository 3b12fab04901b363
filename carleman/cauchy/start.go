package cauchy

import (
	"cmp"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
)

// InitialGuess returns v⁽⁰⁾: the minimiser of J with F left out.
// An empty system gives an empty iterate, which every step refuses.
func (s *System) InitialGuess() *Iterate {
	if s.check() != nil {
		return &Iterate{}
	}
	guess := *s.guess
	return &guess
}

// RandomGuess returns a start with the given H² norm that knows nothing of
// the data: every component is a random series of four cosines in z.
func (s *System) RandomGuess(norm float64, seed uint64) *Iterate {
	if s.check() != nil {
		return &Iterate{}
	}
	const terms = 4
	g := s.j.grid
	rng := rand.New(rand.NewPCG(seed, 0))
	amplitudes := kernel.NewMatrix(terms, s.j.n)
	cosines := kernel.NewMatrix(g.cells(), terms)
	for k := range terms {
		for i := range s.j.n {
			kernel.Row(amplitudes, k)[i] = rng.NormFloat64() / float64(1+k*k)
		}
		for i, z := range g.Centres() {
			kernel.Row(cosines, i)[k] = math.Cos(float64(k) * math.Pi * (z - g.Lo) / (g.Hi - g.Lo))
		}
	}
	v := s.j.newVector()
	kernel.Gemm(kernel.Set, 1, cosines, amplitudes, kernel.View(v, s.j.n))
	floats.Scale(norm/s.j.norm(v), v)
	return s.newIterate(v)
}

// Guess returns the start whose n components at z are what f sets dst to.
// f is called at Grid.Centres, so also half a cell beyond each end.
func (s *System) Guess(f func(dst []float64, z float64)) (*Iterate, error) {
	if err := s.check(); err != nil {
		return nil, err
	}
	if f == nil {
		return nil, invalid("the guess is nil: pass a function of z")
	}
	values := mat.NewDense(s.j.grid.cells(), s.j.n, nil)
	for i, z := range s.j.grid.Centres() {
		f(values.RawRowView(i), z)
	}
	return s.NewIterate(values)
}

// NewIterate returns the iterate with a copy of these values, laid out as Iterate.Values gives them.
func (s *System) NewIterate(values *mat.Dense) (*Iterate, error) {
	if err := s.check(); err != nil {
		return nil, err
	}
	if err := checkShape("the iterate", cmp.Or(values, &mat.Dense{}), s.j.grid.cells(), s.j.n); err != nil {
		return nil, err
	}
	return s.newIterate(flatten(values)), nil
}
