package carleman

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/internal/parallel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tensor"
)

// Boundary is the Cauchy data of the reduced system: the coefficients of f_t
// and g_t in the basis, on each face.
type Boundary struct {
	// P and Q are the dimensionless coefficients of f_t and g_t on each face.
	// A row is a lateral function and a column a function of time.
	P, Q [2]*mat.Dense
	// Missing counts the samples that were left out of the fit.
	Missing int

	space     *space
	asPrinted bool
	along     *leastSquares
	inTime    [4]*leastSquares
	// information is the inverse covariance of one row of P or Q, times the face's breadth.
	information [4]*mat.Dense
}

// Project finds P and Q from the known initial state: it fits f − p and
// g − p_z by the integrals ∫₀ᵗψₙ, each time weighted by the inverse of its
// noise variance. That gives the coefficients of the derivatives directly,
// with the information matrix that says how well each is known.
func Project(d *Data, cutoff Cutoff, noise Noise) (*Boundary, error) {
	if err := noise.check(); err != nil {
		return nil, err
	}
	b, err := newBoundary(d, cutoff)
	if err != nil {
		return nil, err
	}
	sp := b.space
	plain, err := newLeastSquares(sp.time.Integrals(sp.times...).RawMatrix(), slices.Repeat([]float64{1}, len(sp.times)))
	if err != nil {
		return nil, err
	}
	// Noise of variance 1 gives each lateral coefficient this variance, per unit of breadth.
	spread := max(1, noise.Redundancy) * floats.Dot(b.along.weights, b.along.weights) / floats.Sum(b.along.weights) / sp.breadth()
	var signals [4]signal
	parallel.For(4, func(i int) { signals[i] = sp.measureSignal(d, allSeries[i], plain) })
	err = forEachSeries(func(i int, s series) (err error) {
		if b.inTime[i], err = newLeastSquares(plain.design, sp.timeWeights(s, signals, noise, spread)); err != nil {
			return err
		}
		b.information[i] = &mat.Dense{}
		b.information[i].Scale(1/spread, b.inTime[i].gram)
		return nil
	})
	if err != nil {
		return nil, err
	}
	return b.refit(d, d.start)
}

// ProjectAsPrinted finds P and Q as the paper does: it fits f and g in the
// basis and differentiates the fit. It does not use p, and gives no
// information matrix, so it goes with a Trust of zero.
func ProjectAsPrinted(d *Data, cutoff Cutoff) (*Boundary, error) {
	b, err := newBoundary(d, cutoff)
	if err != nil {
		return nil, err
	}
	inTime, err := b.space.valueFit()
	if err != nil {
		return nil, err
	}
	b.asPrinted, b.inTime = true, [4]*leastSquares{inTime, inTime, inTime, inTime}
	return b.refit(d, fromZero)
}

func newBoundary(d *Data, cutoff Cutoff) (*Boundary, error) {
	sp, err := newSpace(d, cutoff)
	if err != nil {
		return nil, err
	}
	if err := sp.cutoff.checkMemory(1); err != nil {
		return nil, err
	}
	along, err := sp.lateralFit(nil)
	return &Boundary{space: sp, along: along}, err
}

// valueFit prepares least squares by the functions of time themselves.
func (sp *space) valueFit() (*leastSquares, error) {
	return newLeastSquares(sp.time.At(0, sp.times...).RawMatrix(), tensor.Trapezoid(sp.times))
}

func forEachSeries(task func(i int, s series) error) error {
	var errs [4]error
	parallel.For(4, func(i int) { errs[i] = task(i, allSeries[i]) })
	return cmp.Or(errs[:]...)
}

func fromZero(series) []float64 { return nil }

// refit returns the boundary of other samples on the same grid, with the same
// weights. start gives each series at t = 0.
func (b *Boundary) refit(d *Data, start func(series) []float64) (*Boundary, error) {
	if b.asPrinted {
		start = fromZero
	}
	out, sp := *b, b.space
	var fits [4]surface
	err := forEachSeries(func(i int, s series) (err error) {
		if fits[i], err = sp.fitSurface(d, s, b.inTime[i], b.along, start(s)); err != nil {
			return err
		}
		c := fits[i].coefficients
		if c.Scale(1/sp.units.of(s), c); b.asPrinted {
			c.Mul(mat.DenseCopyOf(c), sp.time.Inner(0, 1).T())
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	out.P = [2]*mat.Dense{fits[0].coefficients, fits[2].coefficients}
	out.Q = [2]*mat.Dense{fits[1].coefficients, fits[3].coefficients}
	out.Missing = fits[0].missing + fits[1].missing + fits[2].missing + fits[3].missing
	return &out, nil
}

func (b *Boundary) of(s series) *mat.Dense {
	if s.flux {
		return b.Q[s.face]
	}
	return b.P[s.face]
}

func (b *Boundary) check() error {
	if b == nil || b.space == nil {
		return errors.New("carleman: the boundary is empty: make it with Project")
	}
	for _, s := range allSeries {
		c := b.of(s)
		if c == nil || c.RawMatrix().Rows != b.space.lateral.Len() || c.RawMatrix().Cols != b.space.time.Len() || !finite(mat.Sum(c)) {
			return fmt.Errorf("carleman: the coefficients of %v are not finite, or not of the size that Project gave them: project again", s)
		}
	}
	return nil
}

// Cutoff returns the cut-off of the projection, with its defaults filled in.
func (b *Boundary) Cutoff() Cutoff { return b.space.cutoff }

// Rates returns f_t and g_t on the Lower or Upper face, as P and Q give them.
func (b *Boundary) Rates(face int) (ft, gt *Field) {
	sp := b.space
	values := sp.time.At(0, sp.times...).RawMatrix()
	field := func(name string, s series) *Field {
		rates := synthesise(b.along.design, b.of(s).RawMatrix(), values).Data
		floats.Scale(sp.units.of(s)/sp.units.time, rates)
		return &Field{name, append(sp.geometry.lateral(), Axis{"t", sp.geometry.T[:len(sp.times)]}), rates}
	}
	return field("f_t", series{face, false}), field("g_t", series{face, true})
}

func (b *Boundary) String() string {
	return fmt.Sprintf("P and Q on both faces, %d coefficients each", b.space.block())
}
