package forward

import (
	"errors"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/field"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// face is a face of Ω at which G ends. Its condition is imposed through the ghost nodes beyond it.
type face struct {
	condition measure.Condition
	out       int     // the step from a node to its ghost
	spacing   float64 // in z
	nodes     [][]int // for each row of the first axis
	x, y      []float64
}

// impose sets the ghosts of one row, so that the central difference across the face is ∂u/∂n at time t.
func (f *face) impose(u []float64, row int, t float64) {
	c := f.condition
	for i, at := range f.nodes[row] {
		inner := u[at-f.out]
		switch c.Kind {
		case measure.Held:
			// The face is not stepped, so the ghost serves g alone: it continues a parabola.
			u[at+f.out] = 3*u[at] - 3*inner + u[at-2*f.out]
		case measure.Flux:
			u[at+f.out] = inner + 2*f.spacing*c.Flux.At(f.x[row], f.y[i], t)
		case measure.Convective:
			u[at+f.out] = inner - 2*f.spacing*c.H*(u[at]-c.Ambient)
		default:
			u[at+f.out] = inner
		}
	}
}

// layOutFaces finds the faces that are not open, on the axes of G.
func (m *Model) layOutFaces(axes []field.Axis) {
	z := len(axes) - 1
	y := []float64{0}
	if len(axes) == 3 {
		y = axes[1].Nodes
	}
	for end, condition := range m.setup.Conditions {
		if condition.Kind == measure.Open {
			continue
		}
		lists := m.grid.All()
		lists[z] = []int{end * (m.grid.Nodes[z] - 1)}
		m.faces = append(m.faces, face{
			condition: condition, out: 2*end - 1, spacing: m.setup.Z.spacing(),
			nodes: m.byRow(m.grid.Offsets(lists...)), x: axes[0].Nodes, y: y,
		})
	}
}

// isOpen reports whether G goes on beyond the lower (0) or upper (1) end of an axis.
func (s Setup) isOpen(axis string, end int) bool {
	if axis == "z" {
		return s.Conditions[end].Kind == measure.Open
	}
	return !s.InsulatedSides
}

// marginInUse is the margin, or 1 for a closed box that gives none and needs none.
func (s Setup) marginInUse() float64 {
	closed := s.InsulatedSides && !s.isOpen("z", measure.Lower) && !s.isOpen("z", measure.Upper)
	if closed && s.Margin == 0 {
		return 1
	}
	return s.Margin
}

// cooling returns D·H/h, which a convective face adds to the stiffness.
func (s Setup) cooling() float64 {
	most := 0.0
	for _, c := range s.Conditions {
		if c.Kind == measure.Convective {
			most = max(most, c.H)
		}
	}
	return s.Diffusivity * most / s.Z.spacing()
}

// checkConditions holds the conditions to the rules of measured data, on a blank record of the same extent.
func (s Setup) checkConditions() error {
	if s.isOpen("z", measure.Lower) && s.isOpen("z", measure.Upper) {
		return nil
	}
	for _, c := range s.Conditions {
		if c.Kind == measure.Measured {
			return errors.New("forward: a measured face is driven by data, and a simulation has none: " +
				"choose open, insulated, held, flux or convective")
		}
	}
	const nodes = 12
	d := &measure.Data{
		X: field.Span("x", s.X.Lo, s.X.Hi, nodes).Nodes, Z: [2]float64{s.Z.Lo, s.Z.Hi},
		T: field.Span("t", 0, s.T, nodes).Nodes, P: field.Constant(1),
		Diffusivity: s.Diffusivity, Conditions: s.Conditions,
	}
	if s.Y != (Side{}) {
		d.Y = field.Span("y", s.Y.Lo, s.Y.Hi, nodes).Nodes
	}
	blank := mat.NewDense(d.Geometry().Positions(), nodes, nil)
	d.F = [2]*mat.Dense{blank, blank}
	d.G = d.F
	if err := d.Validate(); err != nil {
		return fmt.Errorf("forward: %w", err)
	}
	return nil
}
