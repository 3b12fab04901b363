package measure

import (
	"cmp"
	"slices"
	"sort"

	"github.com/carlemanlab/carlemanlab/carleman/field"
	"github.com/carlemanlab/carlemanlab/carleman/internal/fault"
	"github.com/carlemanlab/carlemanlab/carleman/internal/smooth"
)

// Geometry is an experiment without its samples. Its fields are those of Data,
// and its methods expect those of valid data.
type Geometry struct {
	X, Y           []float64
	Z              [2]float64
	T              []float64
	P              *field.Field
	Diffusivity    float64
	Conditions     [2]Condition
	InsulatedSides bool
}

// Clone returns a copy that shares nothing with g.
func (g Geometry) Clone() Geometry {
	g.X = slices.Clone(g.X)
	g.Y = slices.Clone(g.Y)
	g.T = slices.Clone(g.T)
	g.P = g.P.Clone()
	for face := range g.Conditions {
		g.Conditions[face].Flux = g.Conditions[face].Flux.Clone()
	}
	return g
}

// blank returns data with no samples, which share g's storage.
func (g Geometry) blank() *Data {
	return &Data{
		X: g.X, Y: g.Y, Z: g.Z, T: g.T, P: g.P, Diffusivity: g.Diffusivity,
		Conditions: g.Conditions, InsulatedSides: g.InsulatedSides,
	}
}

// Dim returns the number of space dimensions, d.
func (g Geometry) Dim() int {
	if len(g.Y) == 0 {
		return 2
	}
	return 3
}

// Positions returns the number of positions on a face.
func (g Geometry) Positions() int { return len(g.X) * max(1, len(g.Y)) }

// XOf returns the x of a row of samples.
func (g Geometry) XOf(row int) float64 { return g.X[row/max(1, len(g.Y))] }

// Lateral returns copies of the axes along a face.
func (g Geometry) Lateral() []field.Axis {
	axes := []field.Axis{{Name: "x", Nodes: slices.Clone(g.X)}}
	if g.Dim() == 3 {
		axes = append(axes, field.Axis{Name: "y", Nodes: slices.Clone(g.Y)})
	}
	return axes
}

// Axes returns the grid of the box: the lateral axes, and nz equally spaced z.
func (g Geometry) Axes(nz int) []field.Axis {
	return append(g.Lateral(), field.Span("z", g.Z[Lower], g.Z[Upper], nz))
}

// FaceAxes returns the grid of a series: the lateral axes, and the first nt times.
func (g Geometry) FaceAxes(nt int) []field.Axis {
	return append(g.Lateral(), field.Axis{Name: "t", Nodes: slices.Clone(g.T[:nt])})
}

// TimesUpTo counts the times that do not exceed horizon, whatever rounding says.
func (g Geometry) TimesUpTo(horizon float64) int { return sort.SearchFloat64s(g.T, horizon*(1+1e-6)) }

// Start returns a series at t = 0, as p implies it: one value for each position.
func (g Geometry) Start(s Series) []float64 {
	face := append(g.Lateral(), field.Axis{Name: "z", Nodes: []float64{g.Z[s.Face]}})
	if s.Quantity == G {
		return smooth.Slope(g.P, face)
	}
	return smooth.Values(g.P, face)
}

func (g Geometry) diffusivity() float64 { return cmp.Or(g.Diffusivity, 1) }

func (g Geometry) open() bool {
	return g.Conditions[Lower].Kind == Open && g.Conditions[Upper].Kind == Open
}

// Match returns an ErrGeometry that names the first thing in which two
// experiments differ, or nil if they differ in their samples alone.
func (g Geometry) Match(other Geometry) error {
	if err := g.MatchBox(other); err != nil {
		return err
	}
	switch {
	case !slices.Equal(g.T, other.T):
		return mismatch("the grid of times")
	case !sameField(g.P, other.P):
		return mismatch("the initial state p")
	case !g.Conditions[Lower].equal(other.Conditions[Lower]), !g.Conditions[Upper].equal(other.Conditions[Upper]):
		return mismatch("the conditions on the faces")
	case g.InsulatedSides != other.InsulatedSides:
		return mismatch("the condition on the sides")
	}
	return nil
}

// MatchBox is the part of Match that a solution inside the box depends on for
// its meaning: the positions, the faces and the units.
func (g Geometry) MatchBox(other Geometry) error {
	switch {
	case !slices.Equal(g.X, other.X), !slices.Equal(g.Y, other.Y):
		return mismatch("the grid of positions")
	case g.Z != other.Z:
		return mismatch("the positions of the faces")
	case g.diffusivity() != other.diffusivity():
		return mismatch("the diffusivity")
	case g.P == nil, other.P == nil, g.Units() != other.Units():
		return mismatch("the initial state p")
	}
	return nil
}

func mismatch(what string) error { return fault.Errorf(ErrGeometry, "they differ in %s", what) }

func sameField(a, b *field.Field) bool {
	if a == nil || b == nil {
		return a == b
	}
	sameNodes := func(a, b field.Axis) bool { return slices.Equal(a.Nodes, b.Nodes) }
	return slices.Equal(a.Values, b.Values) && slices.EqualFunc(a.Axes, b.Axes, sameNodes)
}
