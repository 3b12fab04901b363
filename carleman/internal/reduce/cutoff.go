package reduce

import (
	"cmp"
	"fmt"

	"github.com/carlemanlab/carlemanlab/carleman/cauchy"
	"github.com/carlemanlab/carlemanlab/carleman/internal/memory"
	"github.com/carlemanlab/carlemanlab/carleman/internal/penta"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

const (
	// DefaultNodes is the paper's number of nodes in z.
	DefaultNodes = 81
	// MaxFunctions is the most functions along one axis.
	MaxFunctions = 60
)

// Cutoff says where the problem is truncated.
type Cutoff struct {
	// X, Y and T are the paper's N₁, N₂ and N_t: the numbers of basis
	// functions. Y is 0 in two dimensions. A single lateral function is the constant.
	X, Y, T int
	// Nodes is the number of nodes from face to face. Zero means 81.
	Nodes int
	// Horizon is the last time that is used, in the data's unit. Zero means all, up to the end of the shortest series.
	Horizon float64
}

func (c Cutoff) String() string {
	if c.Y == 0 {
		return fmt.Sprintf("N = (%d, %d)", c.X, c.T)
	}
	return fmt.Sprintf("N = (%d, %d, %d)", c.X, c.Y, c.T)
}

// Sizes returns the number of functions along each lateral axis, and then in time.
func Sizes(c Cutoff) []int {
	if c.Y == 0 {
		return []int{c.X, c.T}
	}
	return []int{c.X, c.Y, c.T}
}

// WithSizes undoes Sizes.
func WithSizes(c Cutoff, sizes []int) Cutoff {
	c.X = sizes[0]
	c.T = sizes[len(sizes)-1]
	if len(sizes) == 3 {
		c.Y = sizes[1]
	}
	return c
}

// FillCutoff fills the zero fields of a cut-off from another.
func FillCutoff(c, other Cutoff) Cutoff {
	return Cutoff{
		X:       cmp.Or(c.X, other.X),
		Y:       cmp.Or(c.Y, other.Y),
		T:       cmp.Or(c.T, other.T),
		Nodes:   cmp.Or(c.Nodes, other.Nodes),
		Horizon: cmp.Or(c.Horizon, other.Horizon),
	}
}

func checkCutoff(c Cutoff, g measure.Geometry) error {
	sizes := Sizes(c)
	switch {
	case len(sizes) != g.Dim():
		return fmt.Errorf("carleman: %v does not suit data in %d dimensions: "+
			"give one number for each lateral axis, and one for time", c, g.Dim())
	case c.Nodes < cauchy.MinNodes:
		return fmt.Errorf("carleman: %d nodes in z are too few: use at least %d", c.Nodes, cauchy.MinNodes)
	}
	if err := cmp.Or(CheckHorizon(g, c.Horizon), CheckMemory(c, 0)); err != nil {
		return err
	}
	for i, axis := range g.FaceAxes(g.TimesUpTo(c.Horizon)) {
		most := min(MaxFunctions, len(axis.Nodes)-1)
		if sizes[i] < 1 || sizes[i] > most {
			return fmt.Errorf("carleman: %v asks for %d functions of %s, which has %d samples: use 1 to %d",
				c, sizes[i], axis.Name, len(axis.Nodes), most)
		}
	}
	return nil
}

// CheckMemory refuses a cut-off at which that many factors of the normal matrix would not fit.
func CheckMemory(c Cutoff, factors float64) error {
	const vectors = 20
	equations := float64(c.X) * float64(max(1, c.Y)) * float64(c.T)
	bytes := factors*penta.Bytes(float64(c.Nodes)+1, equations) + 8*vectors*equations*float64(c.Nodes)
	what := fmt.Sprintf("carleman: the system at %v with %d nodes in z", c, c.Nodes)
	return memory.Check(bytes, what, "lower N (memory grows as the square of its product) or the number of nodes")
}

// CheckHorizon refuses a horizon that leaves too few times.
func CheckHorizon(g measure.Geometry, horizon float64) error {
	if !(horizon > 0) || g.TimesUpTo(horizon) < measure.MinTimes {
		return fmt.Errorf("carleman: the horizon %g leaves fewer than %d times: "+
			"raise it, or supply the samples of a series that stops there", horizon, measure.MinTimes)
	}
	return nil
}
