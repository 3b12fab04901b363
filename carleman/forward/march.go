package forward

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman/internal/heat"
	"github.com/carlemanlab/carlemanlab/carleman/internal/parallel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/progress"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// observer sees one row of the first axis after a step. The two halves of the grid are shown concurrently.
type observer func(step int, u []float64, row int)

// half is one core's part of the grid. It has its own copy of u, and also
// steps a shrinking overlap with the other half, so that the two need to meet
// only once in several steps. Every node sees the same arithmetic either way.
type half struct {
	*heat.Stepper
	lo, hi  int
	u       [2][]float64 // at even and odd steps
	start   []float64
	fixed   [][]int // for each row, where u is held at the start
	faces   []face  // those that are not open
	dt      float64
	observe observer
}

// waveDepth is how many steps follow each other down the grid, a row apart, so
// that a row is used that many times while it is in the first-level cache.
const waveDepth = 4

// advance takes the steps after done, up to the next meeting.
func (h *half) advance(done, meeting int) {
	for ; done < meeting; done += waveDepth {
		for front := max(0, h.lo-(meeting-done)); front < h.hi+meeting-done; front++ {
			for k := 1; k <= min(waveDepth, meeting-done); k++ {
				step, row := done+k, front-k+1
				if row < max(0, h.lo-(meeting-step)) || row >= min(h.Nodes[0], h.hi+meeting-step) {
					continue
				}
				next := h.u[step&1]
				h.Step(next, h.u[1-step&1], row, row+1)
				for _, at := range h.fixed[row] {
					next[at] = h.start[at]
				}
				h.fillGhosts(next, row, step)
				if row >= h.lo && row < h.hi {
					h.observe(step, next, row)
				}
			}
		}
	}
}

// fillGhosts sets the nodes beyond the edge of G, for one row.
func (h *half) fillGhosts(u []float64, row, step int) {
	h.Reflect(u, row)
	for i := range h.faces {
		h.faces[i].impose(u, row, float64(step)*h.dt)
	}
}

// march runs the scheme from step 0 to the last.
func (m *Model) march(ctx context.Context, observe observer) error {
	steps, rows, rowSize := m.setup.Steps, m.grid.Nodes[0], m.grid.Strides[0]
	dt := m.setup.T / float64(steps)
	whole := half{
		Stepper: heat.NewStepper(m.grid, m.c, dt), start: m.grid.Pad(m.p),
		fixed: m.fixedNodes(), faces: m.faces, dt: dt, observe: observe,
	}
	for row := range rows {
		whole.fillGhosts(whole.start, row, 0)
		observe(0, whole.start, row)
	}
	// Arrays at the same offset in their pages make each load wait for the store before it.
	const stagger = 128
	halves := [2]half{whole, whole}
	for i := range halves {
		halves[i].lo, halves[i].hi = i*rows/2, (i+1)*rows/2
		halves[i].u = [2][]float64{slices.Clone(whole.start), make([]float64, stagger+m.grid.Size)[stagger:]}
	}
	overlap := max(1, rows/20)
	for done := 0; done < steps; done += overlap {
		if err := progress.Report(ctx, "simulating", done, steps); err != nil {
			return err
		}
		meeting := min(done+overlap, steps)
		parallel.For(2, func(i int) { halves[i].advance(done, meeting) })
		first, second := halves[0].u[meeting&1], halves[1].u[meeting&1]
		seam, width := (rows/2+1)*rowSize, overlap*rowSize
		copy(first[seam:seam+width], second[seam:])
		copy(second[seam-width:seam], first[seam-width:])
	}
	for _, h := range halves {
		if size := floats.Norm(h.u[steps&1][(h.lo+1)*rowSize:(h.hi+1)*rowSize], 1); !(size <= math.MaxFloat64) {
			return errors.New("forward: u overflows: lower c or the duration")
		}
	}
	return progress.Report(ctx, "simulating", steps, steps)
}

// fixedNodes returns where u is held at p: on a held face, and on a fixed edge of G.
func (m *Model) fixedNodes() [][]int {
	var offsets []int
	_, names := m.setup.sides()
	for axis, n := range m.grid.Nodes {
		for end := range 2 {
			held := names[axis] == "z" && m.setup.Conditions[end].Kind == measure.Held
			if held || m.setup.FixedEdge && m.setup.isOpen(names[axis], end) {
				lists := m.grid.All()
				lists[axis] = []int{end * (n - 1)}
				offsets = append(offsets, m.grid.Offsets(lists...)...)
			}
		}
	}
	return m.byRow(offsets)
}

// byRow sorts offsets by their row of the first axis.
func (m *Model) byRow(offsets []int) [][]int {
	rows := make([][]int, m.grid.Nodes[0])
	for _, at := range offsets {
		row := at/m.grid.Strides[0] - 1
		rows[row] = append(rows[row], at)
	}
	return rows
}
