package reduce

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/field"
	"github.com/carlemanlab/carlemanlab/carleman/internal/fit"
	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/parallel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tensor"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// Boundary is the Cauchy data of the reduced system. Its arrays follow measure.AllSeries.
type Boundary struct {
	Space *Space
	// Rates holds P and Q, the dimensionless coefficients of f_t and g_t. A row
	// is a lateral function, and a column a function of time. A series that is not known has nil.
	Rates [4]*mat.Dense
	// Missing counts the samples that were left out of the fit.
	Missing int
	// AsPrinted says that the fit was differentiated, as in the paper.
	AsPrinted bool

	along  *fit.LeastSquares
	inTime [4]*fit.LeastSquares
	covers [4]coverage
	// swings holds what least squares adds to Rates where sensors are missing, or nil. See coverage.
	swings [4]*mat.Dense
	// spread is the variance that noise of variance 1 gives a lateral coefficient, per unit of breadth.
	spread float64
}

// Project fits f − p and g − p_z by the integrals ∫₀ᵗψₙ, each time weighted by the inverse
// of its noise variance. The coefficients of that fit are those of f_t and g_t in ψₙ.
func Project(d *measure.Data, cutoff Cutoff, noise measure.Noise) (*Boundary, error) {
	return project(d, cutoff, noise, 1)
}

// Scan is Project at a cut-off at which no system will be built, so that none has to fit in memory.
func Scan(d *measure.Data, cutoff Cutoff, noise measure.Noise) (*Boundary, error) {
	return project(d, cutoff, noise, 0)
}

func project(d *measure.Data, cutoff Cutoff, noise measure.Noise, factors float64) (*Boundary, error) {
	if err := noise.Validate(); err != nil {
		return nil, err
	}
	b, err := newBoundary(d, cutoff, factors)
	if err != nil {
		return nil, err
	}
	sp := b.Space
	d, noise = sp.WithoutTransient(d, noise)
	rule := b.along.Weights
	b.spread = max(1, noise.Redundancy) * floats.Dot(rule, rule) / floats.Sum(rule) / sp.Breadth()

	// The variance of relative noise depends on the signal, so a plain fit measures that first.
	integrals := sp.Time.Integrals(sp.Times...)
	var signals [4]signal
	err = sp.forEachMeasured(func(s measure.Series) (err error) {
		signals[s.Index()], err = sp.measureSignal(d, s, integrals)
		return err
	})
	if err != nil {
		return nil, err
	}
	err = sp.forEachMeasured(func(s measure.Series) (err error) {
		b.inTime[s.Index()], err = sp.timeFit(d, s, integrals, b.timeWeights(s, signals, noise))
		return err
	})
	if err != nil {
		return nil, err
	}
	return b.refit(d, false)
}

// ProjectAsPrinted fits f and g in the basis, and differentiates the fit.
func ProjectAsPrinted(d *measure.Data, cutoff Cutoff) (*Boundary, error) {
	b, err := newBoundary(d, cutoff, 1)
	if err != nil {
		return nil, err
	}
	err = b.Space.forEachMeasured(func(s measure.Series) (err error) {
		b.inTime[s.Index()], err = b.Space.valueFit(d, s)
		return err
	})
	if err != nil {
		return nil, err
	}
	b.AsPrinted = true
	return b.Refit(d)
}

// newBoundary refuses a cut-off at which that many factors of the normal matrix would not fit.
func newBoundary(d *measure.Data, cutoff Cutoff, factors float64) (*Boundary, error) {
	sp, err := newSpace(d, cutoff)
	if err != nil {
		return nil, err
	}
	if err := CheckMemory(sp.Cutoff, factors); err != nil {
		return nil, err
	}
	along, err := sp.lateralFit()
	if err != nil {
		return nil, err
	}
	b := &Boundary{Space: sp, along: along}
	for i, s := range measure.AllSeries() {
		if sp.sources[i] != fixed {
			continue
		}
		b.Rates[i], err = b.fixedRates(d, s)
		if err != nil {
			return nil, err
		}
	}
	return b, nil
}

// fitExactly returns the coefficients of the rate of samples that have no noise and no gaps.
func (b *Boundary) fitExactly(samples *mat.Dense, start []float64, unit float64) (*mat.Dense, error) {
	sp := b.Space
	inTime, err := fit.New(sp.Time.Integrals(sp.Times...), nil)
	if err != nil {
		return nil, err
	}
	rows := inTime.Rows(kernel.Sub(samples.RawMatrix(), 0, 0, len(start), len(sp.Times)), start)
	floats.Scale(1/unit, rows.Coefficients.Data)
	return b.along.Columns(rows.Coefficients), nil
}

func (sp *Space) forEachMeasured(task func(measure.Series) error) error {
	series := sp.MeasuredSeries()
	errs := make([]error, len(series))
	parallel.For(len(errs), func(i int) { errs[i] = task(series[i]) })
	return cmp.Or(errs...)
}

// Refit returns the boundary of other samples that the space holds, fitted with the same weights.
func (b *Boundary) Refit(d *measure.Data) (*Boundary, error) {
	d, _ = b.Space.WithoutTransient(d, measure.Noise{})
	return b.refit(d, false)
}

// refit fits new samples or, with isChange, a small change in the old ones, which keep their gaps.
func (b *Boundary) refit(d *measure.Data, isChange bool) (*Boundary, error) {
	sp := b.Space
	out := *b
	var missing [4]int
	err := sp.forEachMeasured(func(s measure.Series) error {
		i := s.Index()
		var start []float64
		if !isChange && !b.AsPrinted {
			start = sp.Geometry.Start(s)
		}
		rows, err := sp.fitRows(d, s, b.inTime[i], start, isChange)
		if err != nil {
			return err
		}
		missing[i] = rows.Missing
		if !isChange {
			out.covers[i] = newCoverage(b.along, rows.Shares)
		}
		floats.Scale(1/sp.Units.Of(s.Quantity), rows.Coefficients.Data)
		out.Rates[i], out.swings[i] = out.covers[i].fit(sp, b.along, rows.Coefficients)
		if b.AsPrinted {
			out.Rates[i].Mul(mat.DenseCopyOf(out.Rates[i]), sp.Time.Inner(0, 1).T())
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	out.Missing = missing[0] + missing[1] + missing[2] + missing[3]
	for i, s := range measure.AllSeries() {
		switch {
		case sp.sources[i] == derived:
			partner := s.Partner().Index()
			out.Rates[i] = scaled(sp.ratio(s), out.Rates[partner])
			out.swings[i] = scaled(sp.ratio(s), out.swings[partner])
		case sp.sources[i] == fixed && isChange:
			out.Rates[i] = scaled(0, b.Rates[i])
		}
	}
	return &out, nil
}

// scaled returns a multiple of a matrix, or nil for nil.
func scaled(factor float64, m *mat.Dense) *mat.Dense {
	if m == nil {
		return nil
	}
	var out mat.Dense
	out.Scale(factor, m)
	return &out
}

// sameGaps reports whether the information of another fit with the same weights is that of this one.
func (b *Boundary) sameGaps(other *Boundary) bool {
	return slices.EqualFunc(b.covers[:], other.covers[:], func(one, two coverage) bool {
		return slices.Equal(one.shares, two.shares)
	})
}

// Values returns a copy of P or Q on one face, row by row, as the solver numbers its equations.
// It is nil for a series that is not known.
func (b *Boundary) Values(s measure.Series) []float64 {
	if !b.Space.Known(s) {
		return nil
	}
	return mat.DenseCopyOf(b.Rates[s.Index()]).RawMatrix().Data
}

// information returns the inverse covariance of P or Q, as cauchy.End takes it, times the face's breadth.
func (b *Boundary) information(s measure.Series) *mat.Dense {
	if b.Space.sources[s.Index()] == derived {
		ratio := b.Space.ratio(s)
		return scaled(1/(ratio*ratio), b.information(s.Partner()))
	}
	var out mat.Dense
	out.Scale(1/b.spread, b.inTime[s.Index()].Gram)
	return b.covers[s.Index()].information(&out)
}

// RateField returns f_t or g_t at the samples, in the data's units, or nil if it is not known.
func (b *Boundary) RateField(s measure.Series) *field.Field {
	sp := b.Space
	if !sp.Known(s) {
		return nil
	}
	rates := synthesise(b.along.Design, b.Rates[s.Index()].RawMatrix(), sp.Time.At(0, sp.Times...).RawMatrix())
	if sp.HasTransient() {
		for k, t := range sp.Times {
			rate := sp.TransientRate(s.Quantity, float64(2*s.Face-1), t)
			for i := k; i < len(rates); i += len(sp.Times) {
				rates[i] += rate
			}
		}
	}
	floats.Scale(sp.Units.Of(s.Quantity)/sp.Units.Time, rates)
	return field.New(s.Quantity.String()+"_t", rates, sp.Geometry.FaceAxes(len(sp.Times))...)
}

// Whitened returns P or Q in coordinates in which the noise gives each entry a variance
// of 1, and leading entries are those of the smaller fits. lateral holds that map for each axis.
func (b *Boundary) Whitened(s measure.Series, lateral []*mat.Dense) []float64 {
	matrices := append(lateral[:len(lateral):len(lateral)], b.inTime[s.Index()].Whitening())
	values := tensor.Apply(b.Values(s), matrices...)
	floats.Scale(math.Sqrt(b.covers[s.Index()].mean/(b.spread*b.Space.Breadth())), values)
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
		if !sp.Known(s) {
			continue
		}
		out.Rates[i] = mat.NewDense(sp.Lateral.Len(), sp.Time.Len(), tensor.Apply(b.Values(s), keep...))
		if b.swings[i] == nil {
			continue
		}
		out.swings[i] = mat.NewDense(sp.Lateral.Len(), sp.Time.Len(), tensor.Apply(b.swings[i].RawMatrix().Data, keep...))
		var err error
		out.covers[i], err = b.covers[i].truncate(tensor.Kronecker(keep[:len(keep)-1]...))
		if err != nil {
			return nil, err
		}
	}
	return &out, nil
}
