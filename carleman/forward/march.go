package forward

import (
	"context"
	"errors"
	"math"
	"sort"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman/internal/heat"
	"github.com/carlemanlab/carlemanlab/carleman/internal/parallel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/progress"
)

// observer sees u after a step. Only rows lo to hi − 1 of the first axis are
// valid, and the two halves of the grid are shown concurrently.
type observer func(step int, u []float64, lo, hi int)

// half is one core's part of the grid. It has its own copy of u, and also
// steps a shrinking overlap with the other half, so that the two need to meet
// only once in several steps. Every node sees the same arithmetic either way.
type half struct {
	lo, hi  int
	u, next []float64
}

// march runs the scheme from step 0 to the last.
func (m *Model) march(ctx context.Context, observe observer) error {
	g, steps := m.grid, m.setup.Steps
	stepper := heat.NewStepper(g, m.c, m.setup.T/float64(steps))
	rows, rowSize, start := g.Nodes[0], g.Strides[0], g.Pad(m.p)
	halves := [2]half{{lo: 0, hi: rows / 2}, {lo: rows / 2, hi: rows}}
	for i := range halves {
		h := &halves[i]
		h.u, h.next = g.Pad(m.p), make([]float64, g.Size)
		observe(0, h.u, h.lo, h.hi)
	}
	edges, overlap := m.fixedNodes(), max(1, rows/12)
	for done := 0; done < steps; done += overlap {
		if err := progress.Report(ctx, "simulating", done, steps); err != nil {
			return err
		}
		batch := min(overlap, steps-done)
		parallel.For(2, func(i int) {
			h := &halves[i]
			for k := 1; k <= batch; k++ {
				lo, hi := max(0, h.lo-batch+k), min(rows, h.hi+batch-k)
				g.Reflect(h.u, lo, hi)
				stepper.Step(h.next, h.u, lo, hi)
				h.u, h.next = h.next, h.u
				for _, at := range edges {
					h.u[at] = start[at]
				}
				observe(done+k, h.u, h.lo, h.hi)
			}
		})
		seam, width := (rows/2+1)*rowSize, overlap*rowSize
		copy(halves[0].u[seam:seam+width], halves[1].u[seam:])
		copy(halves[1].u[seam-width:seam], halves[0].u[seam-width:])
	}
	for _, h := range halves {
		if size := floats.Norm(h.u[(h.lo+1)*rowSize:(h.hi+1)*rowSize], 1); !(size <= math.MaxFloat64) {
			return errors.New("forward: u overflows: lower c or the duration")
		}
	}
	return progress.Report(ctx, "simulating", steps, steps)
}

// fixedNodes returns where u is held at p.
func (m *Model) fixedNodes() (offsets []int) {
	if !m.setup.FixedEdge {
		return nil
	}
	for axis, n := range m.grid.Nodes {
		lists := m.grid.All()
		lists[axis] = []int{0, n - 1}
		offsets = append(offsets, m.grid.Offsets(lists...)...)
	}
	return offsets
}

// within returns the range of the ascending offsets that lie in rows lo to hi − 1.
func (m *Model) within(offsets []int, lo, hi int) (first, end int) {
	return sort.SearchInts(offsets, (lo+1)*m.grid.Strides[0]), sort.SearchInts(offsets, (hi+1)*m.grid.Strides[0])
}
