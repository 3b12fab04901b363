package carleman

import (
	"cmp"
	"fmt"

	"github.com/carlemanlab/carlemanlab/carleman/internal/memory"
	"github.com/carlemanlab/carlemanlab/carleman/internal/penta"
)

const (
	defaultNodes = 81
	minNodes     = 7
	maxFunctions = 60
)

// Cutoff says where the problem is truncated.
type Cutoff struct {
	// X, Y and T are the paper's N₁, N₂ and N_t: the numbers of basis
	// functions. Y is 0 in two dimensions. A single lateral function is the constant.
	X, Y, T int
	// Nodes is the number of nodes from face to face. Zero means 81.
	Nodes int
	// Horizon is the last time that is used, in the data's unit. Zero means all.
	Horizon float64
}

func (c Cutoff) lateral() []int {
	if c.Y == 0 {
		return []int{c.X}
	}
	return []int{c.X, c.Y}
}

func (c Cutoff) String() string {
	if c.Y == 0 {
		return fmt.Sprintf("N = (%d, %d)", c.X, c.T)
	}
	return fmt.Sprintf("N = (%d, %d, %d)", c.X, c.Y, c.T)
}

func (c Cutoff) check(d *Data, times int) error {
	switch {
	case len(c.lateral()) != len(d.lateral()):
		return fmt.Errorf("carleman: %v does not suit data in %d dimensions: give one number for each lateral axis, and one for time", c, d.Dim())
	case c.Nodes < minNodes:
		return fmt.Errorf("carleman: %d nodes in z are too few: use at least %d", c.Nodes, minNodes)
	}
	if err := cmp.Or(checkHorizon(c.Horizon, times), c.checkMemory(0)); err != nil {
		return err
	}
	sizes := append(c.lateral(), c.T)
	for i, axis := range append(d.lateral(), Axis{"t", d.T[:times]}) {
		if most := min(maxFunctions, len(axis.Nodes)-1); sizes[i] < 1 || sizes[i] > most {
			return fmt.Errorf("carleman: %v asks for %d functions of %s, which has %d samples: use 1 to %d", c, sizes[i], axis.Name, len(axis.Nodes), most)
		}
	}
	return nil
}

// checkMemory refuses a cut-off at which that many factorisations would not fit.
func (c Cutoff) checkMemory(factors float64) error {
	block := float64(c.X) * float64(max(1, c.Y)) * float64(c.T)
	const vectors = 20
	bytes := factors*penta.Bytes(float64(c.Nodes)+1, block) + 8*vectors*block*float64(c.Nodes)
	what := fmt.Sprintf("carleman: the system at %v with %d nodes in z", c, c.Nodes)
	return memory.Check(bytes, what, "lower N (memory grows as the square of its product) or the number of nodes")
}

func checkHorizon(horizon float64, times int) error {
	if !(horizon > 0) || times < minTimes {
		return fmt.Errorf("carleman: the horizon %g leaves fewer than %d times: raise it", horizon, minTimes)
	}
	return nil
}

// or fills the zero fields from another cut-off.
func (c Cutoff) or(other Cutoff) Cutoff {
	return Cutoff{cmp.Or(c.X, other.X), cmp.Or(c.Y, other.Y), cmp.Or(c.T, other.T), cmp.Or(c.Nodes, other.Nodes), cmp.Or(c.Horizon, other.Horizon)}
}
