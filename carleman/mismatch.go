package carleman

import (
	"fmt"
	"math"
)

// Mismatch is the paper's φ: how far f is from its fit in the truncated basis.
type Mismatch struct {
	Cutoff Cutoff
	// Faces holds φ on each face. It is NaN where a sample is missing.
	Faces [2]*Field
	// Max and RMS are the largest and the root mean square φ on each face.
	Max, RMS [2]float64
}

// NewMismatch fits f by least squares on the samples. The trapezoid rule for
// the Fourier integrals would be far less accurate than the truncation.
func NewMismatch(d *Data, cutoff Cutoff) (*Mismatch, error) {
	sp, err := newSpace(d, cutoff)
	if err != nil {
		return nil, err
	}
	along, err := sp.lateralFit(nil)
	if err != nil {
		return nil, err
	}
	inTime, err := sp.valueFit()
	if err != nil {
		return nil, err
	}
	m := &Mismatch{Cutoff: sp.cutoff}
	for face := range m.Faces {
		fit, err := sp.fitSurface(d, series{face: face}, inTime, along, nil)
		if err != nil {
			return nil, err
		}
		phi := synthesise(along.design, fit.coefficients.RawMatrix(), inTime.design).Data
		for row := range d.positions() {
			for k, f := range d.F[face].RawRowView(row)[:len(sp.times)] {
				at := &phi[row*len(sp.times)+k]
				if *at = math.Abs(f - *at); *at > m.Max[face] {
					m.Max[face] = *at
				}
				if !math.IsNaN(f) {
					m.RMS[face] += *at * *at
				}
			}
		}
		m.RMS[face] = math.Sqrt(m.RMS[face] / float64(len(phi)-fit.missing))
		m.Faces[face] = &Field{"φ", append(d.lateral(), Axis{"t", d.T[:len(sp.times)]}), phi}
	}
	return m, nil
}

func (m *Mismatch) String() string {
	return fmt.Sprintf("at %v the largest mismatch is %.2g on the lower face and %.2g on the upper", m.Cutoff, m.Max[Lower], m.Max[Upper])
}
