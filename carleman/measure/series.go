package measure

import "math"

// The faces, as they index the samples.
const (
	Lower = 0
	Upper = 1
)

var faceNames = [2]string{"lower", "upper"}

// outward returns the z component of the normal that points out of a face.
func outward(face int) float64 { return float64(2*face - 1) }

// Quantity is what a sensor records. Its value is the order of the derivative in z.
type Quantity int

// The quantities, by the paper's names.
const (
	F Quantity = iota // u
	G                 // u_z
)

func (q Quantity) String() string {
	if q == G {
		return "g"
	}
	return "f"
}

// Series is one quantity on one face.
type Series struct {
	Face     int // Lower or Upper
	Quantity Quantity
}

// AllSeries returns f and g on the lower face, and then on the upper.
func AllSeries() [4]Series {
	return [4]Series{
		{Face: Lower, Quantity: F}, {Face: Lower, Quantity: G},
		{Face: Upper, Quantity: F}, {Face: Upper, Quantity: G},
	}
}

// Index returns the place of the series in AllSeries.
func (s Series) Index() int { return 2*s.Face + int(s.Quantity) }

// Partner returns the other series on the same face.
func (s Series) Partner() Series { return Series{Face: s.Face, Quantity: G - s.Quantity} }

func (s Series) String() string {
	return s.Quantity.String() + " on the " + faceNames[s.Face&1] + " face"
}

func isSample(v float64) bool { return !math.IsNaN(v) }
