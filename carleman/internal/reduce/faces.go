package reduce

import (
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// source says where the coefficients of a series come from.
type source int

const (
	absent   source = iota
	measured        // from its samples, with their noise
	fixed           // from the condition of its face, exactly; any samples serve the verdict alone
	derived         // from its partner on a convective face, whose noise it shares
)

func sourcesOf(d *measure.Data) (sources [4]source) {
	for i, s := range measure.AllSeries() {
		condition := d.Conditions[s.Face]
		switch {
		case condition.Fixes(s.Quantity):
			sources[i] = fixed
		case d.Samples(s) != nil:
			sources[i] = measured
		case condition.Kind == measure.Convective && d.Samples(s.Partner()) != nil:
			sources[i] = derived
		}
	}
	return sources
}

// Measured reports whether the coefficients of a series come from its own samples.
func (sp *Space) Measured(s measure.Series) bool { return sp.sources[s.Index()] == measured }

// MeasuredSeries lists the series for which Measured is true.
func (sp *Space) MeasuredSeries() []measure.Series {
	var list []measure.Series
	for _, s := range measure.AllSeries() {
		if sp.Measured(s) {
			list = append(list, s)
		}
	}
	return list
}

// Known reports whether a series has coefficients, measured or not.
func (sp *Space) Known(s measure.Series) bool { return sp.sources[s.Index()] != absent }

// HasCauchyData reports whether v and v′ are both known on a face.
func (sp *Space) HasCauchyData(face int) bool {
	f := measure.Series{Face: face, Quantity: measure.F}
	return sp.Known(f) && sp.Known(f.Partner())
}

// OneFace reports whether the Cauchy data are on one face alone.
func (sp *Space) OneFace() bool {
	return sp.HasCauchyData(measure.Lower) != sp.HasCauchyData(measure.Upper)
}

// Orient turns the weight so that it is heaviest on a face with Cauchy data.
func (sp *Space) Orient(w Weights) Weights {
	w.Mirrored = !sp.HasCauchyData(measure.Lower)
	return w
}

// Robin returns the dimensionless R for which v′ + Rv = 0 on a convective face.
func (sp *Space) Robin(face int) float64 {
	return float64(2*face-1) * sp.Geometry.Conditions[face].H * sp.Units.Length
}

// ratio returns a derived series over its partner.
func (sp *Space) ratio(s measure.Series) float64 {
	if s.Quantity == measure.G {
		return -sp.Robin(s.Face)
	}
	return -1 / sp.Robin(s.Face)
}

// imposesRobin reports a convective face whose condition enters J. With f and g both measured, they enter instead.
func (sp *Space) imposesRobin(face int) bool {
	f := measure.Series{Face: face, Quantity: measure.F}
	both := sp.Measured(f) && sp.Measured(f.Partner())
	return sp.Geometry.Conditions[face].Kind == measure.Convective && !both
}

// imposes reports whether a condition stands in J in the place of a series.
func (sp *Space) imposes(s measure.Series) bool {
	return sp.sources[s.Index()] == fixed || s.Quantity == measure.G && sp.imposesRobin(s.Face)
}

// fixedRates returns the coefficients of a series that its condition fixes. Only a flux can vary in time.
func (b *Boundary) fixedRates(d *measure.Data, s measure.Series) (*mat.Dense, error) {
	sp := b.Space
	if d.Conditions[s.Face].Kind != measure.Flux {
		return mat.NewDense(sp.Lateral.Len(), sp.Time.Len(), nil), nil
	}
	return b.fitExactly(d.Implied(s), initialSlope(sp.Geometry, s.Face), sp.Units.Of(s.Quantity))
}
