// Package forward simulates measurements: it solves u_t = DΔu + cu by the
// paper's explicit scheme on a domain G around the box Ω, and adds noise.
package forward

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman/field"
	"github.com/carlemanlab/carlemanlab/carleman/internal/heat"
	"github.com/carlemanlab/carlemanlab/carleman/internal/memory"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// Side is the extent of Ω along one axis, and the number of nodes on it.
type Side struct {
	Lo, Hi float64
	Nodes  int
}

func (s Side) spacing() float64 { return (s.Hi - s.Lo) / float64(s.Nodes-1) }

// Setup describes an experiment, all but its coefficient.
type Setup struct {
	// X, Y and Z give Ω and its grid. Y is zero in two dimensions.
	X, Y, Z Side
	// Margin is how far G reaches beyond Ω, across each open face and side.
	Margin float64
	// FixedEdge keeps u = p on the edge of G. Otherwise no heat crosses it,
	// which also suits a c that does not vanish far away. The paper does not say.
	FixedEdge bool
	// T is the duration, and Steps the number of time steps. Zero steps mean
	// as many as stability and accuracy need.
	T     float64
	Steps int
	// Times is the number of equally spaced times at which the faces are
	// recorded, so Steps must be a multiple of Times − 1. Zero means at every step.
	Times int
	// Every records only one in that many lateral nodes. Zero means all.
	Every int
	// P is the initial state, on all of G. Nil means 2.
	P field.Func
	// Diffusivity is D. Zero means 1.
	Diffusivity float64
	// Conditions says what holds on the lower and the upper face. G ends at a face that is not open.
	// Where G reaches beyond the sides, a flux keeps the value that it has at the end of its samples.
	Conditions [2]measure.Condition
	// InsulatedSides ends G at the sides of Ω, and lets no heat cross them.
	InsulatedSides bool
}

// Paper returns the paper's experiment: Ω = (−1, 1)², G = (−3, 3)², 241² nodes and 4001 times up to 0.5.
func Paper() Setup {
	side := Side{-1, 1, 81}
	return Setup{X: side, Z: side, Margin: 2, T: 0.5, Steps: 4000}
}

// Cube returns an experiment in three dimensions: Ω = (−1, 1)³ on 41³ nodes, and 401 times up to 0.5.
func Cube() Setup {
	side := Side{-1, 1, 41}
	return Setup{X: side, Y: side, Z: side, Margin: 1.5, T: 0.5, Times: 401}
}

// Refined returns the experiment on a grid k times as fine, with the same measurements.
func (s Setup) Refined(k int) Setup {
	for _, side := range []*Side{&s.X, &s.Y, &s.Z} {
		if side.Nodes > 0 {
			side.Nodes = k*(side.Nodes-1) + 1
		}
	}
	if s.Steps > 0 {
		s.Times = cmp.Or(s.Times, s.Steps+1)
	}
	s.Steps, s.Every = s.Steps*k*k, max(1, s.Every)*k
	return s
}

func (s Setup) sides() (sides []Side, names []string) {
	if s.Y == (Side{}) {
		return []Side{s.X, s.Z}, []string{"x", "z"}
	}
	return []Side{s.X, s.Y, s.Z}, []string{"x", "y", "z"}
}

func (s Setup) check() error {
	sides, names := s.sides()
	for i, side := range sides {
		if !(side.Lo < side.Hi) || math.IsInf(side.Hi-side.Lo, 0) || side.Nodes < 3 {
			return fmt.Errorf("forward: the side along %s is %+v: give finite ends, lower first, and at least 3 nodes", names[i], side)
		}
		if names[i] != "z" && s.Every > 0 && (side.Nodes-1)%s.Every != 0 {
			return fmt.Errorf("forward: one node in %d does not reach the end of %s: choose a divisor of %d", s.Every, names[i], side.Nodes-1)
		}
	}
	for _, v := range []float64{s.marginInUse(), s.T, cmp.Or(s.Diffusivity, 1)} {
		if !(v > 0) || math.IsInf(v, 0) {
			return fmt.Errorf("forward: margin %g, duration %g and diffusivity %g: give positive, finite numbers", s.Margin, s.T, s.Diffusivity)
		}
	}
	if s.Steps < 0 || s.Every < 0 || s.Times < 0 || s.Times == 1 || s.Times > 1 && s.Steps%(s.Times-1) != 0 {
		return fmt.Errorf("forward: %d steps, %d times and one node in %d: give counts that are not negative, with the steps a multiple of one less than the times", s.Steps, s.Times, s.Every)
	}
	return s.checkConditions()
}

// Model is an experiment with c and p sampled on the grid of G.
type Model struct {
	setup   Setup // with its defaults filled in, and without P
	grid    heat.Grid
	margins []int  // in nodes, below Ω along each axis
	faces   []face // those that are not open
	c, p    []float64
	initial *field.Field // p on Ω
}

// New samples c and p. It refuses a time step at which the scheme is unstable.
func New(c field.Func, setup Setup) (*Model, error) {
	if c == nil {
		return nil, errors.New("forward: the coefficient is nil: pass a phantom, or any function of x, y and z")
	}
	if err := setup.check(); err != nil {
		return nil, err
	}
	m := &Model{setup: setup}
	m.setup.P, m.setup.Every, m.setup.Diffusivity = nil, max(1, setup.Every), cmp.Or(setup.Diffusivity, 1)
	m.setup.Conditions = measure.Geometry{Conditions: setup.Conditions}.Clone().Conditions
	axes, err := m.layOut()
	if err != nil {
		return nil, err
	}
	m.layOutFaces(axes)
	p := setup.P
	if p == nil {
		p = func(_, _, _ float64) float64 { return 2 }
	}
	if m.c, err = sampleFinite("c", c, axes); err != nil {
		return nil, err
	}
	if m.p, err = sampleFinite("p", p, axes); err != nil {
		return nil, err
	}
	if m.initial = field.Constant(m.p[0]); floats.Min(m.p) != floats.Max(m.p) {
		m.initial = field.Sample("p", p, m.axes()...)
	}
	return m, m.chooseSteps()
}

// layOut builds the grid of G and returns its axes.
func (m *Model) layOut() (axes []field.Axis, _ error) {
	sides, names := m.setup.sides()
	count := 1.0
	for _, side := range sides {
		count *= float64(side.Nodes) + 2*m.setup.Margin/side.spacing() + 2
	}
	const arrays = 8
	if err := memory.Check(8*arrays*count, "forward: the grid", "use fewer nodes or a smaller margin"); err != nil {
		return nil, err
	}
	var nodes []int
	var spacings []float64
	for i, side := range sides {
		h := side.spacing()
		margin := max(1, int(math.Round(m.setup.Margin/h)))
		var beyond [2]int
		for end := range beyond {
			if m.setup.isOpen(names[i], end) {
				beyond[end] = margin
			}
		}
		lo, hi := side.Lo-float64(beyond[0])*h, side.Hi+float64(beyond[1])*h
		axis := field.Span(names[i], lo, hi, side.Nodes+beyond[0]+beyond[1])
		m.margins = append(m.margins, beyond[0])
		nodes = append(nodes, len(axis.Nodes))
		axes = append(axes, axis)
		spacings = append(spacings, h/math.Sqrt(m.setup.Diffusivity))
	}
	m.grid = heat.NewGrid(nodes, spacings)
	return axes, nil
}

func sampleFinite(name string, f field.Func, axes []field.Axis) ([]float64, error) {
	var err error
	sampled := field.Sample(name, func(x, y, z float64) float64 {
		v := f(x, y, z)
		if err == nil && (math.IsNaN(v) || math.IsInf(v, 0)) {
			err = fmt.Errorf("forward: %s is %g at (x, y, z) = (%.4g, %.4g, %.4g): make it finite everywhere, in the margin too", name, v, x, y, z)
		}
		return v
	}, axes...)
	return sampled.Values, err
}

// UnstableError reports a time step that is too long for the explicit scheme.
type UnstableError struct {
	Steps, Needed int
}

func (e *UnstableError) Error() string {
	return fmt.Sprintf("forward: the explicit scheme is unstable with %d steps: use at least %d, or a coarser grid", e.Steps, e.Needed)
}

func (m *Model) chooseSteps() error {
	s := &m.setup
	needed := math.Ceil(s.T * (m.grid.Stiffness() + s.cooling() - min(0, floats.Min(m.c))/2) * (1 - 1e-12))
	if needed > 1e9 {
		return fmt.Errorf("forward: the scheme would need %.3g steps: check the units of c, T and the diffusivity, or use a coarser grid", needed)
	}
	if s.Steps == 0 {
		// The paper's step is four fifths of the limit.
		group := float64(max(1, s.Times-1))
		s.Steps = int(group * math.Ceil(1.25*needed/group))
	}
	if s.Steps < int(needed) {
		return &UnstableError{s.Steps, int(needed)}
	}
	s.Times = cmp.Or(s.Times, s.Steps+1)
	return nil
}

// axes returns the grid of Ω, with the lateral nodes that are recorded.
func (m *Model) axes() (axes []field.Axis) {
	sides, names := m.setup.sides()
	for i, list := range m.recorded() {
		axes = append(axes, field.Span(names[i], sides[i].Lo, sides[i].Hi, len(list)))
	}
	return axes
}

// recorded returns the indices in G of the nodes of axes.
func (m *Model) recorded() (lists [][]int) {
	sides, names := m.setup.sides()
	for i, side := range sides {
		every := m.setup.Every
		if names[i] == "z" {
			every = 1
		}
		lists = append(lists, heat.Indices(m.margins[i], (side.Nodes-1)/every+1, every))
	}
	return lists
}

// Coefficient returns the true c on Ω.
// It is nil for an empty model.
func (m *Model) Coefficient() *field.Field {
	if m.c == nil {
		return nil
	}
	return m.onBox("c", m.grid.Pad(m.c))
}

func (m *Model) onBox(name string, padded []float64) *field.Field {
	return &field.Field{Name: name, Axes: m.axes(), Values: heat.Gather(padded, m.grid.Offsets(m.recorded()...))}
}

func (m *Model) String() string {
	nodes := strings.ReplaceAll(strings.Trim(fmt.Sprint(m.grid.Nodes), "[]"), " ", " × ")
	return fmt.Sprintf("the explicit scheme on %s nodes, with %d steps up to t = %g", nodes, m.setup.Steps, m.setup.T)
}
