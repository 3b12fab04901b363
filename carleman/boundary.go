package carleman

import (
	"errors"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
	"github.com/carlemanlab/carlemanlab/carleman/internal/reduce"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// Boundary is the Cauchy data of the reduced system: the coefficients of f_t
// and g_t in the basis, on each face.
type Boundary struct {
	// P and Q are the dimensionless coefficients of f_t and g_t on each face.
	// A row is a lateral function and a column a function of time. A series that
	// was not measured, and that the condition of its face does not imply, has nil.
	P, Q [2]*mat.Dense
	// Missing counts the samples that were left out of the fit.
	Missing int

	fitted  *reduce.Boundary
	binning *measure.Binning // of the data, if Reconstruct binned them before the fit
}

// Project finds P and Q from the known initial state: it fits f − p and
// g − p_z by the integrals ∫₀ᵗψₙ, each time weighted by the inverse of its
// noise variance. That gives the coefficients of the derivatives directly,
// with the information matrix that says how well each is known.
//
// A series that the condition of its face fixes is taken from the condition, as
// exact. On a convective face either series gives the other. If a condition
// makes g jump at t = 0, what the jump alone would cause is subtracted first, and
// P and Q describe the rest. A jump that varies along the face is an ErrUnsupported.
func Project(d *Data, cutoff Cutoff, noise Noise) (*Boundary, error) {
	return newBoundary(reduce.Project(d, cutoff, noise))
}

// ProjectAsPrinted finds P and Q as the paper does: it fits f and g in the
// basis and differentiates the fit. It does not use p, and gives no
// information matrix, so it goes with a Trust of zero.
func ProjectAsPrinted(d *Data, cutoff Cutoff) (*Boundary, error) {
	return newBoundary(reduce.ProjectAsPrinted(d, cutoff))
}

func newBoundary(fitted *reduce.Boundary, err error) (*Boundary, error) {
	if err != nil {
		return nil, err
	}
	b := &Boundary{Missing: fitted.Missing, fitted: fitted}
	for i, s := range measure.AllSeries() {
		*b.slot(s) = fitted.Rates[i]
	}
	return b, nil
}

// setBinning records that the fit is of binned pixels, and counts the samples that are missing among those.
func (b *Boundary) setBinning(binning *measure.Binning, pixels *Data) error {
	if binning == nil {
		return nil
	}
	b.binning = binning
	b.Missing = 0
	for _, s := range b.fitted.Space.MeasuredSeries() {
		missing, err := pixels.CountMissing(s, len(b.fitted.Space.Times))
		if err != nil {
			return err
		}
		b.Missing += missing
	}
	return nil
}

func (b *Boundary) slot(s measure.Series) **mat.Dense {
	if s.Quantity == measure.G {
		return &b.Q[s.Face]
	}
	return &b.P[s.Face]
}

// reduced returns the fit with copies of P and Q as they now are: the user may have changed them.
func (b *Boundary) reduced() (*reduce.Boundary, error) {
	if b == nil || b.fitted == nil {
		return nil, errors.New("carleman: the boundary is empty: make it with Project")
	}
	out := *b.fitted
	out.Missing = b.Missing
	for i, s := range measure.AllSeries() {
		if !out.Space.Known(s) {
			continue
		}
		rates := *b.slot(s)
		if !hasShape(rates, out.Space.Lateral.Len(), out.Space.Time.Len()) || !number.Finite(mat.Sum(rates)) {
			return nil, fmt.Errorf("carleman: the coefficients of %v are not finite, "+
				"or not of the size that Project gave them: project again", s)
		}
		out.Rates[i] = mat.DenseCopyOf(rates)
	}
	return &out, nil
}

func hasShape(m *mat.Dense, rows, cols int) bool {
	return m != nil && m.RawMatrix().Rows == rows && m.RawMatrix().Cols == cols
}

// Cutoff returns the cut-off of the projection, with its defaults filled in.
func (b *Boundary) Cutoff() Cutoff {
	if b.fitted == nil {
		return Cutoff{}
	}
	return b.fitted.Space.Cutoff
}

// Geometry returns a copy of the experiment that was projected, as it was before any binning.
func (b *Boundary) Geometry() measure.Geometry {
	if b.binning != nil {
		return b.binning.Pixels()
	}
	if b.fitted == nil {
		return measure.Geometry{}
	}
	return b.fitted.Space.Geometry.Clone()
}

// Rates returns f_t and g_t on the Lower or Upper face, as P and Q give them.
// Each is nil if it is absent, or if P and Q are not valid.
func (b *Boundary) Rates(face int) (ft, gt *Field) {
	reduced, err := b.reduced()
	if err != nil {
		return nil, nil
	}
	ft = reduced.RateField(measure.Series{Face: face, Quantity: measure.F})
	gt = reduced.RateField(measure.Series{Face: face, Quantity: measure.G})
	return ft, gt
}

func (b *Boundary) String() string {
	if b.fitted == nil {
		return "an empty boundary"
	}
	where := "both faces"
	switch {
	case !b.fitted.Space.HasCauchyData(Lower):
		where = "the upper face"
	case !b.fitted.Space.HasCauchyData(Upper):
		where = "the lower face"
	}
	return fmt.Sprintf("P and Q on %s, %d coefficients each", where, b.fitted.Space.Len())
}
