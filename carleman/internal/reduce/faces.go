package reduce

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/field"
	"github.com/carlemanlab/carlemanlab/carleman/internal/fault"
	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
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

// initialSlope returns the g that the condition of a face asks for at t = 0, or nil if it asks for none.
func initialSlope(g measure.Geometry, face int) []float64 {
	condition := g.Conditions[face]
	slope := make([]float64, g.Positions()) // ∂u/∂n
	switch condition.Kind {
	case measure.Insulated:
	case measure.Convective:
		for i, p := range g.Start(measure.Series{Face: face, Quantity: measure.F}) {
			slope[i] = -condition.H * (p - condition.Ambient)
		}
	case measure.Flux:
		slope = initialFlux(g, condition.Flux)
	default:
		return nil
	}
	floats.Scale(float64(2*face-1), slope)
	return slope
}

// initialFlux returns a flux at t = 0. One whose samples start later is continued back along a line.
func initialFlux(g measure.Geometry, flux *field.Field) []float64 {
	at := func(t float64) []float64 {
		axes := append(g.Lateral(), field.Axis{Name: "t", Nodes: []float64{t}})
		return field.Sample("", flux.At, axes...).Values
	}
	if len(flux.Axes) == 0 || number.Last(flux.Axes).Nodes[0] <= 0 {
		return at(0)
	}
	first := number.Last(flux.Axes).Nodes[0]
	start := at(first)
	floats.Scale(2, start)
	floats.Sub(start, at(2*first))
	return start
}

// CheckData reports data that are not valid, and as ErrUnsupported a condition that makes g jump at t = 0.
func CheckData(d *measure.Data) error {
	if err := d.CheckLayout(); err != nil {
		return err
	}
	for face, condition := range d.Conditions {
		if condition.Kind == measure.Open {
			continue
		}
		g := d.Geometry()
		asked := initialSlope(g, face)
		if asked == nil {
			continue
		}
		series := measure.Series{Face: face, Quantity: measure.G}
		jump := floats.Distance(asked, g.Start(series), math.Inf(1))
		units := g.Units()
		spread := floats.Max(g.P.Values) - floats.Min(g.P.Values)
		if jump*units.Length > tuned.LeastFluxJump*math.Abs(units.U)+tuned.SlopeDoubt*spread {
			return fault.Errorf(measure.ErrUnsupported, "carleman: %v jumps by %.3g at t = 0, since %s. "+
				"That makes u_t infinite there, which the basis in time of the Carleman stage cannot hold: "+
				"refinement can start without this stage (--refine smooth)", series, jump, jumpCauses[condition.Kind])
		}
	}
	return nil
}

var jumpCauses = map[measure.Kind]string{
	measure.Insulated:  "the face is insulated but p has a slope across it",
	measure.Flux:       "the flux is switched on, and not ramped up from that of p",
	measure.Convective: "p is not in balance with the ambient",
}
