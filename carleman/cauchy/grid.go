package cauchy

import (
	"cmp"
	"fmt"

	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
)

// MinNodes is the least number of nodes.
const MinNodes = 7

const defaultNodes = 101

// Grid is an interval, and the number of equally spaced nodes on it.
//
// The unknown lives at the centres of the cells between the nodes, with one
// more cell beyond each end. So v and v′ at an end each involve two cells,
// and are accurate to second order.
type Grid struct {
	Lo, Hi float64
	Nodes  int // zero means 101
}

// Centres returns the z of every cell, the two outer ones included.
func (g Grid) Centres() []float64 {
	centres := make([]float64, max(0, g.cells()))
	for i := range centres {
		centres[i] = g.centre(i)
	}
	return centres
}

func (g Grid) String() string { return fmt.Sprintf("%d nodes on (%g, %g)", g.nodes(), g.Lo, g.Hi) }

func (g Grid) nodes() int           { return cmp.Or(g.Nodes, defaultNodes) }
func (g Grid) cells() int           { return g.nodes() + 1 }
func (g Grid) spacing() float64     { return (g.Hi - g.Lo) / float64(g.nodes()-1) }
func (g Grid) centre(i int) float64 { return g.Lo + (float64(i)-0.5)*g.spacing() }

// trapezoid returns the weight of a node in the trapezoid rule.
func (g Grid) trapezoid(node int) float64 {
	if node == 0 || node == g.nodes()-1 {
		return g.spacing() / 2
	}
	return g.spacing()
}

func (g Grid) check() error {
	if !(g.Lo < g.Hi) || !number.Finite(g.Hi-g.Lo) {
		return invalid("the interval (%g, %g) is empty or infinite: give Grid finite ends, lower first", g.Lo, g.Hi)
	}
	if g.nodes() < MinNodes {
		return invalid("%d nodes are too few: use at least %d", g.Nodes, MinNodes)
	}
	return nil
}
