package forward

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/field"
	"github.com/carlemanlab/carlemanlab/carleman/internal/heat"
	"github.com/carlemanlab/carlemanlab/carleman/internal/memory"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

var errNoModel = errors.New("forward: the model is empty: make it with New")

// Simulate returns the noiseless measurements: f and g on both faces, with their conditions.
// g is a central difference, or on a held face a one-sided one of the same order.
func Simulate(ctx context.Context, m *Model) (*measure.Data, error) {
	if m == nil || m.c == nil {
		return nil, errNoModel
	}
	s, axes, lists := m.setup, m.axes(), m.recorded()
	z := lists[len(lists)-1]
	lists[len(lists)-1] = z[:1]
	lower := m.grid.Offsets(lists...)
	if err := memory.Check(32*float64(len(lower))*float64(s.Times), "forward: the record", "record fewer times or nodes"); err != nil {
		return nil, err
	}
	d := &measure.Data{
		X: axes[0].Nodes, Z: [2]float64{s.Z.Lo, s.Z.Hi}, T: field.Span("t", 0, s.T, s.Times).Nodes,
		P: m.initial.Clone(), Diffusivity: s.Diffusivity,
		Conditions: measure.Geometry{Conditions: s.Conditions}.Clone().Conditions, InsulatedSides: s.InsulatedSides,
	}
	if len(axes) == 3 {
		d.Y = axes[1].Nodes
	}
	for face := range 2 {
		d.F[face], d.G[face] = mat.NewDense(len(lower), s.Times, nil), mat.NewDense(len(lower), s.Times, nil)
	}
	every, slope, sensors := s.Steps/(s.Times-1), 1/(2*s.Z.spacing()), m.byRow(lower)
	var records [2][2][]float64
	for face := range records {
		records[face] = [2][]float64{d.F[face].RawMatrix().Data, d.G[face].RawMatrix().Data}
	}
	err := m.march(ctx, func(step int, u []float64, row int) {
		if len(sensors[row]) == 0 || step%every != 0 {
			return
		}
		place := (row-m.margins[0])/s.Every*len(sensors[row])*s.Times + step/every
		for _, at := range sensors[row] {
			for face := range records {
				at := at + face*(len(z)-1)
				records[face][0][place], records[face][1][place] = u[at], (u[at+1]-u[at-1])*slope
			}
			place += s.Times
		}
	})
	if err != nil {
		return nil, err
	}
	return d, nil
}

// Snapshot is the state of Ω at one time.
type Snapshot struct {
	T    float64
	U, V *field.Field // u, and v = u_t
}

// Snapshots returns the state at the steps nearest to the given times.
func Snapshots(ctx context.Context, m *Model, times []float64) ([]Snapshot, error) {
	if m == nil || m.c == nil {
		return nil, errNoModel
	}
	if err := memory.Check(24*float64(m.grid.Size)*float64(len(times)), "forward: the snapshots", "ask for fewer"); err != nil {
		return nil, err
	}
	dt := m.setup.T / float64(m.setup.Steps)
	steps, states := make([]int, len(times)), make([][]float64, len(times))
	for i, t := range times {
		if !(t >= 0 && t <= m.setup.T) {
			return nil, fmt.Errorf("forward: there is no snapshot at t = %g: choose times from 0 to %g", t, m.setup.T)
		}
		steps[i], states[i] = int(math.Round(t/dt)), make([]float64, m.grid.Size)
	}
	size := m.grid.Strides[0]
	err := m.march(ctx, func(step int, u []float64, row int) {
		for i, wanted := range steps {
			if step == wanted {
				copy(states[i][(row+1)*size:][:size], u[(row+1)*size:])
			}
		}
	})
	if err != nil {
		return nil, err
	}
	stepper, snapshots := heat.NewStepper(m.grid, m.c, dt), make([]Snapshot, len(times))
	for i, u := range states {
		rate := make([]float64, len(u))
		stepper.Step(rate, u, 0, m.grid.Nodes[0])
		for k := range rate {
			rate[k] = (rate[k] - u[k]) / dt
		}
		for _, at := range slices.Concat(m.fixedNodes()...) {
			rate[at] = 0
		}
		snapshots[i] = Snapshot{float64(steps[i]) * dt, m.onBox("u", u), m.onBox("v", rate)}
	}
	return snapshots, nil
}
