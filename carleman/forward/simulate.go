package forward

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/internal/heat"
	"github.com/carlemanlab/carlemanlab/carleman/internal/memory"
)

var errNoModel = errors.New("forward: the model is empty: make it with New")

// Simulate returns the noiseless measurements. g is a central difference.
func Simulate(ctx context.Context, m *Model) (*carleman.Data, error) {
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
	d := &carleman.Data{
		X: axes[0].Nodes, Z: [2]float64{s.Z.Lo, s.Z.Hi}, T: carleman.Span("t", 0, s.T, s.Times).Nodes,
		P: m.initial, Diffusivity: s.Diffusivity,
	}
	if len(axes) == 3 {
		d.Y = axes[1].Nodes
	}
	for face := range 2 {
		d.F[face], d.G[face] = mat.NewDense(len(lower), s.Times, nil), mat.NewDense(len(lower), s.Times, nil)
	}
	every, slope := s.Steps/(s.Times-1), 1/(2*s.Z.spacing())
	err := m.march(ctx, func(step int, u []float64, lo, hi int) {
		if step%every != 0 {
			return
		}
		first, end := m.within(lower, lo, hi)
		for face := range 2 {
			f, g := d.F[face].RawMatrix().Data[step/every:], d.G[face].RawMatrix().Data[step/every:]
			for i := first; i < end; i++ {
				at := lower[i] + face*(len(z)-1)
				f[i*s.Times], g[i*s.Times] = u[at], (u[at+1]-u[at-1])*slope
			}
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
	U, V *carleman.Field // u, and v = u_t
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
	row := m.grid.Strides[0]
	err := m.march(ctx, func(step int, u []float64, lo, hi int) {
		for i, wanted := range steps {
			if step == wanted {
				copy(states[i][(lo+1)*row:(hi+1)*row], u[(lo+1)*row:])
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
		snapshots[i] = Snapshot{float64(steps[i]) * dt, m.field("u", u), m.field("v", rate)}
	}
	return snapshots, nil
}
