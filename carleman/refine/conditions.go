package refine

import (
	"math"
	"slices"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/internal/fault"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// isPapers reports whether the data are f and g on both faces of a box in an endless medium.
func isPapers(d *carleman.Data) bool { return d.CheckCauchy() == nil && !d.InsulatedSides && isOpen(d) }

func isOpen(d *carleman.Data) bool {
	return d.Conditions[measure.Lower].Kind == measure.Open && d.Conditions[measure.Upper].Kind == measure.Open
}

func measuredSeries(d *carleman.Data) []measure.Series {
	all := measure.AllSeries()
	return slices.DeleteFunc(all[:], func(s measure.Series) bool { return d.Samples(s) == nil })
}

// checkDriven refuses a face that its data should drive, and that has none.
func checkDriven(d *carleman.Data) error {
	for face, c := range d.Conditions {
		if c.Kind == measure.Measured && d.F[face] == nil && d.G[face] == nil {
			return fault.Errorf(measure.ErrUnsupported, "refine: the face z = %g is to be driven by its own data, "+
				"and has neither f nor g: measure one of them, or give the face's condition", d.Z[face])
		}
	}
	return nil
}

// imposed reports whether the condition of its face sets a series, so that it says nothing of c.
func imposed(d *carleman.Data, s measure.Series) bool {
	switch d.Conditions[s.Face].Kind {
	case measure.Insulated, measure.Flux:
		return s.Quantity == measure.G
	case measure.Held:
		return s.Quantity == measure.F
	case measure.Measured:
		return s.Quantity == measure.G || d.G[s.Face] == nil
	}
	return false
}

// fittedBins lists the series that are fitted. The detail is in g on an open face that has it, and otherwise in all.
func fittedBins(d *carleman.Data, halves []float64) (wanted []binning) {
	for _, s := range measuredSeries(d) {
		if imposed(d, s) {
			continue
		}
		kind := d.Conditions[s.Face].Kind
		detailed := s.Quantity == measure.G || d.G[s.Face] == nil || kind != measure.Open
		wanted = append(wanted, newBinning(s, detailed, halves))
	}
	if len(halves) == 2 {
		thin(wanted)
	}
	return wanted
}

// endsOf returns the conditions with nothing to drive them. length is the unit of H⁻¹.
func endsOf(d *carleman.Data, length float64) (sides, faces ends) {
	sides.open = [2]bool{!d.InsulatedSides, !d.InsulatedSides}
	for face, c := range d.Conditions {
		faces.open[face] = c.Kind == measure.Open
		switch {
		case c.Kind == measure.Convective:
			faces.cooling[face] = c.H * length
		case imposed(d, measure.Series{Face: face, Quantity: measure.F}):
			faces.cooling[face] = math.Inf(1)
		}
	}
	return sides, faces
}

// switchedOn reports whether a face begins to heat or cool at the start, which marks that time whatever c is.
func (p *Problem) switchedOn() bool {
	return slices.ContainsFunc(p.geometry.Conditions[:], func(c measure.Condition) bool {
		return c.Kind == measure.Flux || c.Kind == measure.Convective
	})
}
