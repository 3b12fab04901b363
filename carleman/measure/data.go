// Package measure says what was measured, where, and under which conditions
// on the faces. It checks measurements, and estimates their noise.
//
// The sample is a box in which u_t = DΔu + cu. Sensors on its two faces
// z = const record f = u, or g = u_z, or both.
package measure

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/field"
	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
)

// Data is what was measured, in any consistent units.
type Data struct {
	// X and Y are the positions along the faces, ascending but not necessarily
	// evenly. Y is nil in two dimensions.
	X, Y []float64
	// Z holds the positions of the two faces, lower first.
	Z [2]float64
	// T holds the times since u was p, ascending.
	T []float64
	// F is u and G is u_z (not the outward derivative) on each face. A row is
	// a position, with y varying fastest, and a column is a time. NaN marks a
	// missing sample, a row of NaN a position with no sensor, and nil, or NaN
	// throughout, a series that was not measured.
	F, G [2]*mat.Dense
	// P is the initial state: a Constant, or samples on the axes x, (y,) z that
	// cover the box. It must be smooth, and keep one sign.
	P *field.Field
	// Diffusivity is D. Zero means 1.
	Diffusivity float64
	// Conditions says what is known to hold on each face. The zero value is an open face.
	Conditions [2]Condition
	// InsulatedSides says that the sample ends at the first and last lateral
	// positions, and that no heat crosses there. Otherwise it goes on.
	InsulatedSides bool
}

// Geometry returns a copy of all that the data say apart from their samples.
func (d *Data) Geometry() Geometry { return d.view().Clone() }

// view is Geometry without the copying.
func (d *Data) view() Geometry {
	return Geometry{
		X: d.X, Y: d.Y, Z: d.Z, T: d.T, P: d.P, Diffusivity: d.Diffusivity,
		Conditions: d.Conditions, InsulatedSides: d.InsulatedSides,
	}
}

// Dim returns the number of space dimensions, d.
func (d *Data) Dim() int { return d.view().Dim() }

// Axes returns the grid of the box: the lateral positions by nz equally spaced z.
func (d *Data) Axes(nz int) []field.Axis { return d.view().Axes(nz) }

// Samples returns the matrix of one series itself, or nil if it was not measured: if it is nil, or all NaN.
func (d *Data) Samples(s Series) *mat.Dense {
	samples := *d.slot(s)
	if samples == nil || samples.IsEmpty() { // Validate reports an empty one
		return samples
	}
	for row := range samples.RawMatrix().Rows {
		if slices.ContainsFunc(samples.RawRowView(row), isSample) {
			return samples
		}
	}
	return nil
}

// has reports whether a quantity was measured on a face.
func (d *Data) has(face int, q Quantity) bool {
	return d.Samples(Series{Face: face, Quantity: q}) != nil
}

func (d *Data) slot(s Series) **mat.Dense {
	if s.Quantity == G {
		return &d.G[s.Face]
	}
	return &d.F[s.Face]
}

// Map returns data on a copy of this geometry, in which each series that was
// measured is what change returns for it. The series come in the order of AllSeries.
func (d *Data) Map(change func(s Series, samples *mat.Dense) *mat.Dense) *Data {
	out := d.Geometry().blank()
	for _, s := range AllSeries() {
		if d.Samples(s) != nil {
			*out.slot(s) = change(s, d.Samples(s))
		}
	}
	return out
}

// Sensors returns the rows at which a series has at least one sample.
func (d *Data) Sensors(s Series) []int {
	samples := d.Samples(s)
	if samples == nil {
		return nil
	}
	var rows []int
	for row := range samples.RawMatrix().Rows {
		if slices.ContainsFunc(samples.RawRowView(row), isSample) {
			rows = append(rows, row)
		}
	}
	return rows
}

// Face returns copies of f and g on the Lower or Upper face, as fields of
// position and time. A series that was not measured is nil.
func (d *Data) Face(face int) (f, g *field.Field) {
	asField := func(s Series) *field.Field {
		if d.Samples(s) == nil {
			return nil
		}
		values := mat.DenseCopyOf(d.Samples(s)).RawMatrix().Data
		return field.New(s.Quantity.String(), values, d.view().FaceAxes(len(d.T))...)
	}
	return asField(Series{Face: face, Quantity: F}), asField(Series{Face: face, Quantity: G})
}

func (d *Data) String() string {
	if err := d.CheckLayout(); err != nil {
		return "invalid data: " + err.Error()
	}
	return fmt.Sprintf("%s, at %d positions and %d times up to t = %g",
		d.describeFaces(), d.view().Positions(), len(d.T), number.Last(d.T))
}

func (d *Data) describeFaces() string {
	var measured [2]string
	for face := range measured {
		switch {
		case d.has(face, F) && d.has(face, G):
			measured[face] = "f and g"
		case d.has(face, F):
			measured[face] = "f"
		case d.has(face, G):
			measured[face] = "g"
		default:
			measured[face] = "nothing"
		}
	}
	if measured[Lower] == measured[Upper] && d.view().open() {
		return fmt.Sprintf("%s on z = %g and z = %g", measured[Lower], d.Z[Lower], d.Z[Upper])
	}
	return fmt.Sprintf("%s on z = %g (%v) and %s on z = %g (%v)",
		measured[Lower], d.Z[Lower], d.Conditions[Lower].Kind, measured[Upper], d.Z[Upper], d.Conditions[Upper].Kind)
}
