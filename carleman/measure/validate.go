package measure

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/carlemanlab/carlemanlab/carleman/field"
	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
)

// The least that a reconstruction can use.
const (
	// MinPositions is the least number of positions along each axis.
	MinPositions = 5
	// MinTimes is the least number of times.
	MinTimes = 12
)

// Validate returns an ErrInvalid for the first thing that makes the data unusable.
func (d *Data) Validate() error {
	if err := d.CheckLayout(); err != nil {
		return err
	}
	for _, s := range d.measured() {
		if err := d.ValidateSeries(s); err != nil {
			return err
		}
	}
	return nil
}

// CheckCauchy reports data that are not f and g on two open faces, as
// ErrUnsupported. It checks all that Validate does but the samples' values.
func (d *Data) CheckCauchy() error {
	if err := d.CheckLayout(); err != nil {
		return err
	}
	for _, s := range AllSeries() {
		if d.Samples(s) == nil {
			return unsupported("%v is missing: the method needs f and g on both faces; "+
				"Data.Cauchy derives one from the other where the face's condition is known", s)
		}
	}
	if !d.view().open() {
		return unsupported("the faces are %v and %v, and only open faces are taken: "+
			"Data.Cauchy gives the same samples without the conditions", d.Conditions[Lower].Kind, d.Conditions[Upper].Kind)
	}
	return nil
}

// CountMissing counts the NaN among the first nt times of a series that was
// measured. A sample that is infinite, or nearly so, is an ErrInvalid.
func (d *Data) CountMissing(s Series, nt int) (int, error) {
	if err := d.CheckLayout(); err != nil {
		return 0, err
	}
	if !slices.Contains(d.measured(), s) || nt < 0 || nt > len(d.T) {
		return 0, invalid("the data do not hold %d times of %v: ask for what was measured", nt, s)
	}
	samples := d.Samples(s)
	missing := 0
	for row := range d.view().Positions() {
		for k, v := range samples.RawRowView(row)[:nt] {
			if math.IsNaN(v) {
				missing++
			} else if math.Abs(v) > number.Huge {
				return 0, invalid("%v is %g at x = %g, t = %g: correct it, or mark it missing with NaN",
					s, v, d.view().XOf(row), d.T[k])
			}
		}
	}
	return missing, nil
}

// measured returns the series that the data hold.
func (d *Data) measured() []Series {
	all := AllSeries()
	return slices.DeleteFunc(all[:], func(s Series) bool { return d.Samples(s) == nil })
}

// CheckLayout is Validate without a pass over the samples.
func (d *Data) CheckLayout() error {
	if d == nil {
		return invalid("the data are nil: read a file or run a simulation first")
	}
	checks := []func() error{d.checkGrid, d.checkFaces, d.checkShapes, d.checkInitial, d.checkProportions}
	for _, check := range checks {
		if err := check(); err != nil {
			return err
		}
	}
	return nil
}

func (d *Data) checkGrid() error {
	for _, axis := range d.view().Lateral() {
		if err := axis.Validate(MinPositions); err != nil {
			return asInvalid(err)
		}
	}
	times := field.Axis{Name: "t", Nodes: d.T}
	if err := times.Validate(MinTimes); err != nil {
		return asInvalid(err)
	}
	switch {
	case d.T[0] < 0 || d.T[0] > number.Last(d.T)/4:
		return invalid("t runs from %g to %g: measure time from the moment at which u = p, "+
			"and start sampling in the first quarter", d.T[0], number.Last(d.T))
	case !(d.Z[Lower] < d.Z[Upper]) || !number.Finite(d.Z[Upper]-d.Z[Lower]):
		return invalid("z is %v: give the positions of the two faces, lower first, with f and g in that order", d.Z)
	case d.Diffusivity < 0 || !number.Finite(d.Diffusivity):
		return invalid("the diffusivity is %g: give a positive number", d.Diffusivity)
	}
	return nil
}

// checkFaces asks for both u and u_z, measured or implied, on at least one face. Less cannot determine c.
func (d *Data) checkFaces() error {
	if err := cmp.Or(d.Conditions[Lower].check(d, Lower), d.Conditions[Upper].check(d, Upper)); err != nil {
		return err
	}
	if d.hasCauchyData(Lower) || d.hasCauchyData(Upper) {
		return nil
	}
	// What is most nearly there is the partner of a series that was measured.
	var absent Series
	if d.Conditions[Lower].Fixes(F) {
		absent.Quantity = G
	}
	for _, s := range slices.Backward(d.measured()) {
		absent = s.Partner()
	}
	return invalid("%v is missing, and no face has both u and u_z, so c is not determined: "+
		"measure both on a face, or give the face's condition and measure the other", absent)
}

func (d *Data) checkShapes() error {
	positions := d.view().Positions()
	for _, s := range d.measured() {
		rows, cols := d.Samples(s).Dims()
		if rows != positions || cols != len(d.T) {
			return invalid("%v is %d × %d: give one row for each of the %d positions "+
				"and one column for each of the %d times", s, rows, cols, positions, len(d.T))
		}
	}
	return nil
}

// covers reports whether a field is a constant, or is sampled on axes of these names from end to end.
func covers(f *field.Field, axes []field.Axis) bool {
	spans := func(own, want field.Axis) bool {
		slack := 1e-6 * want.Length()
		return own.Name == want.Name && len(own.Nodes) >= 2 &&
			own.Nodes[0] <= want.Nodes[0]+slack && number.Last(own.Nodes) >= number.Last(want.Nodes)-slack
	}
	return len(f.Axes) == 0 || slices.EqualFunc(f.Axes, axes, spans)
}

func (d *Data) checkInitial() error {
	if d.P == nil {
		return invalid("the initial state p is missing: set it, for example to Constant(2)")
	}
	if err := d.P.Validate(); err != nil {
		return asInvalid(fmt.Errorf("%w (in p)", err))
	}
	if !covers(d.P, d.Axes(2)) {
		return invalid("the samples of p do not cover the box: sample it from face to face on the axes of Data.Axes")
	}
	sign := math.Copysign(1, d.P.Values[0])
	for i, v := range d.P.Values {
		if sign*v >= 1/number.Huge && sign*v <= number.Huge {
			continue
		}
		place := ""
		if len(d.P.Axes) > 0 {
			x, _, z := d.P.Position(i)
			place = fmt.Sprintf(" at x = %g, z = %g", x, z)
		}
		return invalid("p is %g%s: c is found by dividing by p, "+
			"so give an initial state that is finite and does not touch or cross zero", v, place)
	}
	return nil
}

// checkProportions catches coordinates and a diffusivity in different units.
func (d *Data) checkProportions() error {
	units := d.view().Units()
	duration := number.Last(d.T) / units.Time
	if !(duration >= 1e-4 && duration <= 1e4) {
		return invalid("D·T/L² is %.3g, where L is half the distance between the faces, and the method needs "+
			"about 0.1 to 10: check that the diffusivity is given, in the units of z and t", duration)
	}
	for _, axis := range d.view().Lateral() {
		ratio := axis.Length() / (2 * units.Length)
		if !(ratio >= 0.02 && ratio <= 200) {
			return invalid("%s spans %.3g times the distance between the faces, outside 0.02 to 200: "+
				"check that %[1]s and z are in the same unit", axis.Name, ratio)
		}
	}
	return nil
}
