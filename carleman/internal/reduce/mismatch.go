package reduce

import (
	"fmt"
	"math"

	"github.com/carlemanlab/carlemanlab/carleman/field"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// Mismatch is the paper's φ: how far f is from its fit in the truncated basis.
type Mismatch struct {
	Cutoff Cutoff
	// Faces holds φ on each face. It is NaN where a sample is missing, and nil where f was not measured.
	Faces [2]*field.Field
	// Max and RMS are the largest and the root mean square φ on each face.
	Max, RMS [2]float64
}

// NewMismatch fits f by least squares on the samples.
func NewMismatch(d *measure.Data, cutoff Cutoff) (*Mismatch, error) {
	sp, err := newSpace(d, cutoff)
	if err != nil {
		return nil, err
	}
	along, err := sp.lateralFit()
	if err != nil {
		return nil, err
	}
	d, _ = sp.WithoutTransient(d, measure.Noise{})
	m := &Mismatch{Cutoff: sp.Cutoff}
	times := len(sp.Times)
	for face := range m.Faces {
		series := measure.Series{Face: face, Quantity: measure.F}
		if d.Samples(series) == nil {
			continue
		}
		inTime, err := sp.valueFit(d, series)
		if err != nil {
			return nil, err
		}
		rows, err := sp.fitRows(d, series, inTime, nil, false)
		if err != nil {
			return nil, err
		}
		fitted, _ := newCoverage(along, rows.Shares).fit(sp, along, rows.Coefficients)
		phi := synthesise(along.Design, fitted.RawMatrix(), inTime.Design)
		squares := 0.0
		for row := range sp.Geometry.Positions() {
			own := phi[row*times:][:times]
			for k, f := range d.F[face].RawRowView(row)[:times] {
				own[k] = math.Abs(f - own[k])
				if !math.IsNaN(f) {
					m.Max[face] = max(m.Max[face], own[k])
					squares += own[k] * own[k]
				}
			}
		}
		m.RMS[face] = math.Sqrt(squares / float64(len(phi)-rows.Missing))
		m.Faces[face] = field.New("φ", phi, sp.Geometry.FaceAxes(times)...)
	}
	return m, nil
}

func (m *Mismatch) String() string {
	lower, upper := m.Max[measure.Lower], m.Max[measure.Upper]
	switch {
	case m.Faces == [2]*field.Field{}:
		return fmt.Sprintf("at %v there is no mismatch, since f was not measured", m.Cutoff)
	case m.Faces[measure.Lower] == nil:
		return fmt.Sprintf("at %v the largest mismatch is %.2g on the upper face", m.Cutoff, upper)
	case m.Faces[measure.Upper] == nil:
		return fmt.Sprintf("at %v the largest mismatch is %.2g on the lower face", m.Cutoff, lower)
	}
	return fmt.Sprintf("at %v the largest mismatch is %.2g on the lower face and %.2g on the upper",
		m.Cutoff, lower, upper)
}
