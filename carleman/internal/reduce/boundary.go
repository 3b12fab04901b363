package reduce

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/field"
	"github.com/carlemanlab/carlemanlab/carleman/internal/fit"
	"github.com/carlemanlab/carlemanlab/carleman/internal/parallel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tensor"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// Boundary is the Cauchy data of the reduced system. Its arrays follow measure.AllSeries.
type Boundary struct {
	Space *Space
	// Rates holds P and Q, the dimensionless coefficients of f_t and g_t. A row
	// is a lateral function, and a column a function of time.
	Rates [4]*mat.Dense
	// Missing counts the samples that were left out of the fit.
	Missing int
	// AsPrinted says that the fit was differentiated, as in the paper.
	AsPrinted bool

	along  *fit.LeastSquares
	inTime [4]*fit.LeastSquares
	// spread is the variance that noise of variance 1 gives a lateral coefficient, per unit of breadth.
	spread float64
}

// Project fits f − p and g − p_z by the integrals ∫₀ᵗψₙ, each time weighted by the inverse
// of its noise variance. The coefficients of that fit are those of f_t and g_t in ψₙ.
func Project(d *measure.Data, cutoff Cutoff, noise measure.Noise) (*Boundary, error) {
	if err := noise.Validate(); err != nil {
		return nil, err
	}
	b, err := newBoundary(d, cutoff)
	if err != nil {
		return nil, err
	}
	sp := b.Space
	rule := b.along.Weights
	b.spread = max(1, noise.Redundancy) * floats.Dot(rule, rule) / floats.Sum(rule) / sp.Breadth()

	// The variance of relative noise depends on the signal, so a plain fit measures that first.
	integrals := sp.Time.Integrals(sp.Times...)
	plain, err := fit.New(integrals, nil)
	if err != nil {
		return nil, err
	}
	var signals [4]signal
	parallel.For(len(signals), func(i int) { signals[i] = sp.measureSignal(d, measure.AllSeries()[i], plain) })
	err = forEachSeries(func(s measure.Series) (err error) {
		b.inTime[s.Index()], err = fit.New(integrals, b.timeWeights(s, signals, noise))
		return err
	})
	if err != nil {
		return nil, err
	}
	return b.Refit(d)
}

// ProjectAsPrinted fits f and g in the basis, and differentiates the fit.
func ProjectAsPrinted(d *measure.Data, cutoff Cutoff) (*Boundary, error) {
	b, err := newBoundary(d, cutoff)
	if err != nil {
		return nil, err
	}
	inTime, err := b.Space.valueFit()
	if err != nil {
		return nil, err
	}
	b.AsPrinted = true
	b.inTime = [4]*fit.LeastSquares{inTime, inTime, inTime, inTime}
	return b.Refit(d)
}

func newBoundary(d *measure.Data, cutoff Cutoff) (*Boundary, error) {
	sp, err := newSpace(d, cutoff)
	if err != nil {
		return nil, err
	}
	if err := CheckMemory(sp.Cutoff, 1); err != nil {
		return nil, err
	}
	along, err := sp.lateralFit(nil)
	return &Boundary{Space: sp, along: along}, err
}

func forEachSeries(task func(measure.Series) error) error {
	var errs [4]error
	parallel.For(len(errs), func(i int) { errs[i] = task(measure.AllSeries()[i]) })
	return cmp.Or(errs[:]...)
}

// Refit returns the boundary of other samples that the space holds, fitted with the same weights.
func (b *Boundary) Refit(d *measure.Data) (*Boundary, error) { return b.refit(d, !b.AsPrinted) }

// refit fits the samples themselves or, with fromStart, their departure from t = 0.
func (b *Boundary) refit(d *measure.Data, fromStart bool) (*Boundary, error) {
	sp := b.Space
	var fits [4]surface
	err := forEachSeries(func(s measure.Series) (err error) {
		var start []float64
		if fromStart {
			start = sp.Geometry.Start(s)
		}
		fits[s.Index()], err = sp.fitSurface(d, s, b.inTime[s.Index()], b.along, start)
		return err
	})
	if err != nil {
		return nil, err
	}
	out := *b
	out.Missing = 0
	for i, s := range measure.AllSeries() {
		rates := fits[i].coefficients
		rates.Scale(1/sp.Units.Of(s.Quantity), rates)
		if b.AsPrinted {
			derivative := sp.Time.Inner(0, 1)
			rates.Mul(mat.DenseCopyOf(rates), derivative.T())
		}
		out.Rates[i] = rates
		out.Missing += fits[i].missing
	}
	return &out, nil
}

// Values returns a copy of P or Q on one face, row by row, as the solver numbers its equations.
func (b *Boundary) Values(s measure.Series) []float64 {
	return mat.DenseCopyOf(b.Rates[s.Index()]).RawMatrix().Data
}

// information returns the inverse covariance of one row of P or Q, times the face's breadth.
func (b *Boundary) information(s measure.Series) *mat.Dense {
	var out mat.Dense
	out.Scale(1/b.spread, b.inTime[s.Index()].Gram)
	return &out
}

// RateField returns f_t or g_t at the samples, in the data's units.
func (b *Boundary) RateField(s measure.Series) *field.Field {
	sp := b.Space
	rates := synthesise(b.along.Design, b.Rates[s.Index()].RawMatrix(), sp.Time.At(0, sp.Times...).RawMatrix())
	floats.Scale(sp.Units.Of(s.Quantity)/sp.Units.Time, rates)
	return field.New(s.Quantity.String()+"_t", rates, sp.Geometry.FaceAxes(len(sp.Times))...)
}

// Whitened returns P or Q in coordinates in which the noise gives each entry a variance
// of 1, and leading entries are those of the smaller fits. lateral holds that map for each axis.
func (b *Boundary) Whitened(s measure.Series, lateral []*mat.Dense) []float64 {
	matrices := append(lateral[:len(lateral):len(lateral)], b.inTime[s.Index()].Whitening())
	values := tensor.Apply(b.Values(s), matrices...)
	floats.Scale(1/math.Sqrt(b.spread*b.Space.Breadth()), values)
	return values
}

// Truncate returns the boundary at a cut-off with no more lateral functions, and
// the same in time. It serves a system, and cannot be refitted.
func (b *Boundary) Truncate(cutoff Cutoff) (*Boundary, error) {
	sp := *b.Space
	sp.Cutoff = cutoff
	if err := sp.buildLateral(); err != nil {
		return nil, err
	}
	var keep []*mat.Dense
	for i, n := range Sizes(cutoff) {
		keep = append(keep, tensor.Leading(n, Sizes(b.Space.Cutoff)[i]))
	}
	out := *b
	out.Space = &sp
	out.along = nil
	for i, s := range measure.AllSeries() {
		out.Rates[i] = mat.NewDense(sp.Lateral.Len(), sp.Time.Len(), tensor.Apply(b.Values(s), keep...))
	}
	return &out, nil
}
