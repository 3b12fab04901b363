package reduce

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman/field"
	"github.com/carlemanlab/carlemanlab/carleman/internal/fault"
	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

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

// CheckData reports data that are malformed, and as ErrUnsupported a jump that cannot be taken out.
func CheckData(d *measure.Data) error {
	if err := d.CheckLayout(); err != nil {
		return err
	}
	_, err := jumpsOf(d.Geometry())
	return err
}

// jumpsOf returns the dimensionless step in ∂u/∂n that the condition of each face makes at t = 0.
func jumpsOf(g measure.Geometry) (jumps [2]float64, _ error) {
	for face, condition := range g.Conditions {
		step := initialSlope(g, face)
		if step == nil {
			continue
		}
		series := measure.Series{Face: face, Quantity: measure.G}
		floats.Sub(step, g.Start(series))
		units := g.Units()
		unit := units.Of(measure.G)
		doubt := tuned.SlopeDoubt * (floats.Max(g.P.Values) - floats.Min(g.P.Values)) / units.Length
		least, most := floats.Min(step), floats.Max(step)
		if (most-least)/2 > doubt+tuned.LeastFluxJump*math.Abs(unit) {
			return jumps, fault.Errorf(measure.ErrUnsupported, "carleman: %v jumps at t = 0, since %s, "+
				"and by %.3g to %.3g along the face. That makes u_t infinite, and the Carleman stage can take out "+
				"only a jump that is the same all along, so use refinement alone",
				series, jumpCauses[condition.Kind], least, most)
		}
		mean := floats.Sum(step) / float64(len(step))
		if math.Abs(mean) > doubt+tuned.StartError*math.Abs(unit) {
			jumps[face] = float64(2*face-1) * mean / unit
		}
	}
	return jumps, nil
}

var jumpCauses = map[measure.Kind]string{
	measure.Insulated:  "the face is insulated but p has a slope across it",
	measure.Flux:       "the flux is switched on, and not ramped up from that of p",
	measure.Convective: "p is not in balance with the ambient",
}
