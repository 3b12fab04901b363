package carleman

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/internal/tensor"
)

// The faces, as they index the samples.
const (
	Lower = 0
	Upper = 1
)

var faceNames = [2]string{"lower", "upper"}

// The least number of nodes that a reconstruction can use.
const (
	minLateralNodes = 5
	minTimes        = 12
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
	// missing sample.
	F, G [2]*mat.Dense
	// P is the initial state: a Constant, or samples on the axes x, (y,) z that
	// cover the box. It must be smooth, and keep one sign.
	P *Field
	// Diffusivity is D. Zero means 1.
	Diffusivity float64
}

// Dim returns the number of space dimensions, d.
func (d *Data) Dim() int { return len(d.lateral()) + 1 }

func (d *Data) lateral() []Axis {
	if len(d.Y) == 0 {
		return []Axis{{"x", d.X}}
	}
	return []Axis{{"x", d.X}, {"y", d.Y}}
}

// Axes returns the grid of the box: the lateral positions by nz equally spaced z.
func (d *Data) Axes(nz int) []Axis { return append(d.lateral(), Span("z", d.Z[0], d.Z[1], nz)) }

func (d *Data) positions() int { return len(d.X) * max(1, len(d.Y)) }

// Face returns copies of f and g on the Lower or Upper face, as fields of position and time.
func (d *Data) Face(face int) (f, g *Field) {
	field := func(name string, samples *mat.Dense) *Field {
		return &Field{name, append(d.lateral(), Axis{"t", d.T}), mat.DenseCopyOf(samples).RawMatrix().Data}
	}
	return field("f", d.F[face]), field("g", d.G[face])
}

func (d *Data) String() string {
	if err := d.checkLayout(); err != nil {
		return "invalid data: " + err.Error()
	}
	return fmt.Sprintf("f and g on z = %g and z = %g, at %d positions and %d times up to t = %g",
		d.Z[0], d.Z[1], d.positions(), len(d.T), last(d.T))
}

// series is one of the four sets of samples.
type series struct {
	face int
	flux bool // g, not f
}

var allSeries = [4]series{{Lower, false}, {Lower, true}, {Upper, false}, {Upper, true}}

func (s series) of(d *Data) *mat.Dense {
	if s.flux {
		return d.G[s.face]
	}
	return d.F[s.face]
}

func (s series) String() string {
	name := "f"
	if s.flux {
		name = "g"
	}
	return name + " on the " + faceNames[s.face] + " face"
}

// Validate reports the first thing that makes the data unusable.
func (d *Data) Validate() error {
	if err := d.checkLayout(); err != nil {
		return err
	}
	for _, s := range allSeries {
		missing := 0
		for row := range d.positions() {
			gaps, err := d.countMissing(s, row, len(d.T))
			if err != nil {
				return err
			}
			missing += gaps
		}
		if err := checkMissing(s, missing, d.positions()*len(d.T)); err != nil {
			return err
		}
	}
	return nil
}

// maxMagnitude keeps squares and their sums finite.
const maxMagnitude = 1e100

func (d *Data) countMissing(s series, row, times int) (missing int, err error) {
	for k, v := range s.of(d).RawRowView(row)[:times] {
		if math.IsNaN(v) {
			missing++
		} else if math.Abs(v) > maxMagnitude {
			return 0, fmt.Errorf("carleman: %v is %g at x = %g, t = %g: correct it, or mark it missing with NaN", s, v, d.X[row/max(1, len(d.Y))], d.T[k])
		}
	}
	return missing, nil
}

func checkMissing(s series, missing, total int) error {
	if 4*missing > total {
		return fmt.Errorf("carleman: %v lacks %d of its %d samples, more than a quarter: supply them, or drop the positions or times that were not measured", s, missing, total)
	}
	return nil
}

// checkLayout is Validate without a pass over the samples.
func (d *Data) checkLayout() error {
	if d == nil {
		return errors.New("carleman: the data are nil: read a file or run a simulation first")
	}
	for _, axis := range d.lateral() {
		if err := checkNodes(axis.Name, axis.Nodes, minLateralNodes); err != nil {
			return err
		}
	}
	if err := checkNodes("t", d.T, minTimes); err != nil {
		return err
	}
	switch {
	case d.T[0] < 0 || d.T[0] > last(d.T)/4:
		return fmt.Errorf("carleman: t runs from %g to %g: measure time from the moment at which u = p, and start sampling in the first quarter", d.T[0], last(d.T))
	case !(d.Z[0] < d.Z[1]) || !finite(d.Z[1]-d.Z[0]):
		return fmt.Errorf("carleman: z is %v: give the positions of the two faces, lower first, with f and g in that order", d.Z)
	case d.Diffusivity < 0 || !finite(d.Diffusivity):
		return fmt.Errorf("carleman: the diffusivity is %g: give a positive number", d.Diffusivity)
	}
	for _, s := range allSeries {
		if s.of(d) == nil {
			return fmt.Errorf("carleman: %v is missing: the method needs f and g on both faces", s)
		}
		if rows, cols := s.of(d).Dims(); rows != d.positions() || cols != len(d.T) {
			return fmt.Errorf("carleman: %v is %d × %d: give one row for each of the %d positions and one column for each of the %d times", s, rows, cols, d.positions(), len(d.T))
		}
	}
	if err := d.checkInitial(); err != nil {
		return err
	}
	return d.checkProportions()
}

func checkNodes(name string, nodes []float64, least int) error {
	if len(nodes) < least {
		return fmt.Errorf("carleman: too few samples: %s has %d values: give at least %d", name, len(nodes), least)
	}
	for i, v := range nodes {
		switch {
		case !finite(v):
			return fmt.Errorf("carleman: %s[%d] is %g: give finite coordinates", name, i, v)
		case i > 0 && v == nodes[i-1]:
			return fmt.Errorf("carleman: %s[%d] duplicates the value %g before it: remove or average the repeated samples", name, i, v)
		case i > 0 && v < nodes[i-1]:
			return fmt.Errorf("carleman: %s[%d] = %g follows %g: sort %[1]s in increasing order, and the samples with it", name, i, v, nodes[i-1])
		}
	}
	return nil
}

func (d *Data) checkInitial() error {
	if d.P == nil {
		return errors.New("carleman: the initial state p is missing: set it, for example to Constant(2)")
	}
	if err := d.P.Validate(); err != nil {
		return fmt.Errorf("%w (in p)", err)
	}
	box := d.Axes(2)
	covers := func(own, want Axis) bool {
		slack := 1e-6 * (last(want.Nodes) - want.Nodes[0])
		return own.Name == want.Name && len(own.Nodes) >= 2 && own.Nodes[0] <= want.Nodes[0]+slack && last(own.Nodes) >= last(want.Nodes)-slack
	}
	if len(d.P.Axes) > 0 && !slices.EqualFunc(d.P.Axes, box, covers) {
		return errors.New("carleman: the samples of p do not cover the box: sample it from face to face on the axes of Data.Axes")
	}
	for i, v := range d.P.Values {
		if size := math.Abs(v); size >= 1/maxMagnitude && size <= maxMagnitude && v > 0 == (d.P.Values[0] > 0) {
			continue
		}
		place := ""
		if at := d.P.position(i); len(d.P.Axes) > 0 {
			place = fmt.Sprintf(" at x = %g, z = %g", at[0], at[2])
		}
		return fmt.Errorf("carleman: p is %g%s: c is found by dividing by p, so give an initial state that is finite and does not touch or cross zero", v, place)
	}
	return nil
}

// checkProportions catches coordinates and a diffusivity in different units.
func (d *Data) checkProportions() error {
	u := d.units()
	if horizon := last(d.T) / u.time; !(horizon >= 1e-4 && horizon <= 1e4) {
		return fmt.Errorf("carleman: D·T/L² is %.3g, where L is half the distance between the faces, and the method needs about 0.1 to 10: check that the diffusivity is given, in the units of z and t", horizon)
	}
	for _, axis := range d.lateral() {
		if ratio := (last(axis.Nodes) - axis.Nodes[0]) / (2 * u.length); !(ratio >= 0.02 && ratio <= 200) {
			return fmt.Errorf("carleman: %s spans %.3g times the distance between the faces, outside 0.02 to 200: check that %[1]s and z are in the same unit", axis.Name, ratio)
		}
	}
	return nil
}

// units are the scales that make a problem dimensionless.
type units struct{ length, time, u float64 }

// meanInitial is the paper's p, so that its weights keep their meaning.
const meanInitial = 2

func (d *Data) units() units {
	length := (d.Z[1] - d.Z[0]) / 2
	diffusivity := d.Diffusivity
	if diffusivity == 0 {
		diffusivity = 1
	}
	return units{length, length * length / diffusivity, floats.Sum(d.P.Values) / float64(len(d.P.Values)) / meanInitial}
}

// of returns the unit of a series.
func (u units) of(s series) float64 {
	if s.flux {
		return u.u / u.length
	}
	return u.u
}

// start returns a series at t = 0, as p implies it.
func (d *Data) start(s series) []float64 {
	at := func(z float64) []float64 { return d.P.on(append(d.lateral(), Axis{"z", []float64{z}})) }
	if !s.flux {
		return at(d.Z[s.face])
	}
	if len(d.P.Axes) == 0 {
		return make([]float64, d.positions())
	}
	var matrices []*mat.Dense
	for i, axis := range d.lateral() {
		matrices = append(matrices, tensor.Interpolation(d.P.Axes[i].Nodes, axis.Nodes, smoothWidth, 0))
	}
	slope := tensor.Interpolation(last(d.P.Axes).Nodes, d.Z[s.face:s.face+1], smoothWidth, 1)
	return tensor.Apply(d.P.Values, append(matrices, slope)...)
}

func last[T any](list []T) T { return list[len(list)-1] }
