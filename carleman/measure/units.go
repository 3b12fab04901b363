package measure

import "gonum.org/v1/gonum/floats"

// MeanInitial is the mean of the dimensionless p. It is the paper's p, so that its weights keep their meaning.
const MeanInitial = 2

// Units are the scales that make a problem dimensionless.
type Units struct {
	Length float64 // L, half the distance between the faces
	Time   float64 // L²/D
	U      float64 // the mean of p over MeanInitial; negative if p is
}

// Units returns the scales of the experiment.
func (g Geometry) Units() Units {
	length := (g.Z[Upper] - g.Z[Lower]) / 2
	mean := floats.Sum(g.P.Values) / float64(len(g.P.Values))
	return Units{Length: length, Time: length * length / g.diffusivity(), U: mean / MeanInitial}
}

// Of returns the unit of a quantity.
func (u Units) Of(q Quantity) float64 {
	if q == G {
		return u.U / u.Length
	}
	return u.U
}
