// Package heat steps u_t = Δu + cu explicitly on a uniform box.
package heat

import (
	"slices"

	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
)

// Grid is a box of nodes, in two or three dimensions, stored row-major inside
// one layer of ghost nodes.
type Grid struct {
	Nodes   []int
	Spacing []float64
	Strides []int
	Size    int
}

// NewGrid lays out a box.
func NewGrid(nodes []int, spacing []float64) Grid {
	g := Grid{Nodes: nodes, Spacing: spacing, Strides: make([]int, len(nodes)), Size: 1}
	for axis, n := range slices.Backward(nodes) {
		g.Strides[axis] = g.Size
		if g.Size *= n + 2; g.Strides[axis] == 1 {
			g.Size = (g.Size + 7) &^ 7 // rows start on cache lines
		}
	}
	return g
}

// Offsets returns where the nodes of a product of index lists are stored, last axis fastest.
func (g *Grid) Offsets(indices ...[]int) []int {
	offsets := []int{0}
	for axis, list := range indices {
		next := make([]int, 0, len(offsets)*len(list))
		for _, offset := range offsets {
			for _, i := range list {
				next = append(next, offset+(i+1)*g.Strides[axis])
			}
		}
		offsets = next
	}
	return offsets
}

// Indices returns count indices from first, step apart.
func Indices(first, count, step int) []int {
	list := make([]int, count)
	for i := range list {
		list[i] = first + i*step
	}
	return list
}

// All returns the indices of all nodes, for each axis.
func (g *Grid) All() [][]int {
	lists := make([][]int, len(g.Nodes))
	for axis, n := range g.Nodes {
		lists[axis] = Indices(0, n, 1)
	}
	return lists
}

// Pad stores one value for each node in the grid's layout.
func (g *Grid) Pad(values []float64) []float64 {
	padded := make([]float64, g.Size)
	for i, offset := range g.Offsets(g.All()...) {
		padded[offset] = values[i]
	}
	return padded
}

// Gather returns u at the offsets.
func Gather(u []float64, offsets []int) []float64 {
	values := make([]float64, len(offsets))
	for i, offset := range offsets {
		values[i] = u[offset]
	}
	return values
}

// Stiffness returns Σ 2/h²: a step is stable while dt·(Stiffness − min c/2) ≤ 1.
func (g *Grid) Stiffness() float64 {
	sum := 0.0
	for _, h := range g.Spacing {
		sum += 2 / (h * h)
	}
	return sum
}

// Reflect fills the ghost nodes that mirror one row of the first axis, for zero flux.
func (g *Grid) Reflect(u []float64, row int) {
	size := g.Strides[0]
	own := u[(row+1)*size:][:size]
	for axis := 1; axis < len(g.Nodes); axis++ {
		n, stride := g.Nodes[axis], g.Strides[axis]
		for at := 0; at < size; at += g.Strides[axis-1] {
			for i := at; i < at+stride; i++ {
				own[i], own[i+(n+1)*stride] = own[i+2*stride], own[i+(n-1)*stride]
			}
		}
	}
	if row == 1 {
		copy(u, own)
	}
	if row == g.Nodes[0]-2 {
		copy(u[(row+3)*size:], own)
	}
}

// Stepper applies u ← u + dt·(Δu + cu).
type Stepper struct {
	Grid
	centre []float64
	arms   []kernel.Arm
}

// NewStepper prepares steps of size dt. There is one c for each node.
func NewStepper(g Grid, c []float64, dt float64) *Stepper {
	s := &Stepper{Grid: g}
	centre, base := make([]float64, len(c)), 1-dt*g.Stiffness()
	for i, v := range c {
		centre[i] = base + dt*v
	}
	s.centre = g.Pad(centre)
	for axis, h := range g.Spacing {
		s.arms = append(s.arms, kernel.Arm{Offset: g.Strides[axis], Weight: dt / (h * h)})
	}
	return s
}

// Step writes rows lo to hi − 1 of the next u. The ghost nodes of u must be
// filled; those of next become arbitrary.
func (s *Stepper) Step(next, u []float64, lo, hi int) {
	from, to := (lo+1)*s.Strides[0], (hi+1)*s.Strides[0]
	kernel.Stencil(next[from:to], s.centre[from:], u, from, s.arms)
}
