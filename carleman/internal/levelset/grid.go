package levelset

import (
	"math"
	"sort"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/internal/tensor"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
)

// axis holds the smooth modes along x or z.
type axis struct {
	nodes, spacings []float64
	squares         []float64  // k² of each mode
	values, slopes  *mat.Dense // node × mode
}

func newAxis(nodes []float64) axis {
	squares, modes := tensor.Modes(nodes, [2]float64{})
	count := sort.SearchFloat64s(squares, tuned.InclusionWavenumber*tuned.InclusionWavenumber)
	a := axis{nodes: nodes, spacings: tensor.Trapezoid(nodes), squares: squares[:count], slopes: &mat.Dense{}}
	a.values = mat.DenseCopyOf(modes.Slice(0, len(nodes), 0, count))
	a.slopes.Mul(tensor.Interpolation(nodes, nodes, 3, 1), a.values)
	return a
}

// grid holds the nodes and their modes. Along z, both vary fastest.
type grid struct {
	x, z    axis
	areas   []float64
	inBox   []bool
	squares []float64 // k² of each mode
}

func newGrid(x, z []float64, half float64) *grid {
	const rounding = 1 + 1e-9
	g := &grid{x: newAxis(x), z: newAxis(z)}
	g.areas = tensor.Outer(g.x.spacings, g.z.spacings)
	for node := range g.areas {
		x, z := g.position(node)
		g.inBox = append(g.inBox, math.Abs(x) <= half*rounding && math.Abs(z) <= rounding)
	}
	for _, alongX := range g.x.squares {
		for _, alongZ := range g.z.squares {
			g.squares = append(g.squares, max(0, alongX+alongZ))
		}
	}
	return g
}

// indices returns the column and the row of a node.
func (g *grid) indices(node int) (i, j int) { return node / len(g.z.nodes), node % len(g.z.nodes) }

func (g *grid) position(node int) (x, z float64) {
	i, j := g.indices(node)
	return g.x.nodes[i], g.z.nodes[j]
}

// synthesise takes coefficients to the nodes.
func (g *grid) synthesise(coefficients []float64) []float64 {
	return tensor.Apply(coefficients, g.x.values, g.z.values)
}

// blurred returns the coefficients of values on the nodes, after a Gaussian blur.
func (g *grid) blurred(values []float64, deviation float64) []float64 {
	weighted := floats.MulTo(make([]float64, len(values)), values, g.areas)
	coefficients := applyTransposed(weighted, g.x.values, g.z.values)
	for i, square := range g.squares {
		coefficients[i] *= math.Exp(-square * deviation * deviation / 2)
	}
	return coefficients
}

func applyTransposed(values []float64, x, z *mat.Dense) []float64 {
	return tensor.Apply(values, mat.DenseCopyOf(x.T()), mat.DenseCopyOf(z.T()))
}

// deviations returns that of each mode in a Matérn field, of spectrum (1 + length²k²)^−order and mean square 1.
func (g *grid) deviations(length, order float64) []float64 {
	deviations := make([]float64, len(g.squares))
	for i, square := range g.squares {
		deviations[i] = math.Pow(1+length*length*square, -order/2)
	}
	floats.Scale(math.Sqrt(floats.Sum(g.areas))/floats.Norm(deviations, 2), deviations)
	return deviations
}

// outlineDeviations returns those of a level function with the given mean square slope.
func (g *grid) outlineDeviations(freedom float64) []float64 {
	deviations := g.deviations(tuned.OutlineLength, tuned.OutlineOrder)
	slope := 0.0
	for i, square := range g.squares {
		slope += square * deviations[i] * deviations[i]
	}
	floats.Scale(math.Sqrt(freedom*floats.Sum(g.areas)/slope), deviations)
	return deviations
}
