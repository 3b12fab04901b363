package levelset

import (
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/internal/tensor"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
)

// axis holds the smooth modes along x, y or z.
type axis struct {
	nodes, spacings []float64
	squares         []float64  // k² of each mode
	values, slopes  *mat.Dense // node × mode
}

func newAxis(nodes []float64, wavenumber float64) axis {
	squares, modes := tensor.Modes(nodes, [2]float64{})
	count := sort.SearchFloat64s(squares, wavenumber*wavenumber)
	a := axis{nodes: nodes, spacings: tensor.Trapezoid(nodes), squares: squares[:count], slopes: &mat.Dense{}}
	a.values = mat.DenseCopyOf(modes.Slice(0, len(nodes), 0, count))
	a.slopes.Mul(tensor.Interpolation(nodes, nodes, 3, 1), a.values)
	return a
}

// grid holds the nodes and their modes. The last axis is z, along which both vary fastest.
type grid struct {
	axes       []axis
	strides    []int       // between the nodes along each axis
	volumes    []float64   // of the cells
	cellWidths [][]float64 // by axis, and then by node
	inBox      []bool
	squares    []float64 // k² of each mode
}

func newGrid(nodes [][]float64, halves []float64) *grid {
	const rounding = 1 + 1e-9
	wavenumber := float64(tuned.InclusionWavenumber)
	if len(nodes) == 3 {
		wavenumber = tuned.SolidInclusionWavenumber
	}
	g := &grid{}
	var spacings, squares [][]float64
	for _, along := range nodes {
		a := newAxis(along, wavenumber)
		g.axes = append(g.axes, a)
		spacings, squares = append(spacings, a.spacings), append(squares, a.squares)
	}
	g.volumes, g.squares = tensor.Outer(spacings...), tensor.OuterSum(squares...)
	for i, square := range g.squares {
		g.squares[i] = max(0, square)
	}
	stride := len(g.volumes)
	for a, along := range g.axes {
		stride /= len(along.nodes)
		g.strides = append(g.strides, stride)
		widths := make([]float64, len(g.volumes))
		for node := range widths {
			widths[node] = along.spacings[g.index(node, a)]
		}
		g.cellWidths = append(g.cellWidths, widths)
	}
	g.inBox = slices.Repeat([]bool{true}, len(g.volumes))
	for node := range g.inBox {
		position := g.position(node)
		for a, half := range halves {
			if math.Abs(position[a]) > half*rounding {
				g.inBox[node] = false
			}
		}
	}
	return g
}

// index returns the place of a node along one axis.
func (g *grid) index(node, axis int) int { return node / g.strides[axis] % len(g.axes[axis].nodes) }

// point has a coordinate for each axis, and then zeros.
type point [3]float64

func (g *grid) position(node int) (at point) {
	for a, along := range g.axes {
		at[a] = along.nodes[g.index(node, a)]
	}
	return at
}

// modes returns the values of the modes along each axis.
func (g *grid) modes() (matrices []*mat.Dense) {
	for _, along := range g.axes {
		matrices = append(matrices, along.values)
	}
	return matrices
}

// derivative is modes for the derivative along one axis.
func (g *grid) derivative(axis int) []*mat.Dense {
	matrices := g.modes()
	matrices[axis] = g.axes[axis].slopes
	return matrices
}

// synthesise takes coefficients to the nodes.
func (g *grid) synthesise(coefficients []float64) []float64 {
	return tensor.Apply(coefficients, g.modes()...)
}

// blurred returns the coefficients of values on the nodes, after a Gaussian blur.
func (g *grid) blurred(values []float64, deviation float64) []float64 {
	weighted := floats.MulTo(make([]float64, len(values)), values, g.volumes)
	coefficients := applyTransposed(weighted, g.modes())
	for i, square := range g.squares {
		coefficients[i] *= math.Exp(-square * deviation * deviation / 2)
	}
	return coefficients
}

func applyTransposed(values []float64, matrices []*mat.Dense) []float64 {
	var transposed []*mat.Dense
	for _, m := range matrices {
		transposed = append(transposed, mat.DenseCopyOf(m.T()))
	}
	return tensor.Apply(values, transposed...)
}

// deviations returns that of each mode in a Matérn field, of spectrum (1 + length²k²)^−order and mean square 1.
func (g *grid) deviations(length, order float64) []float64 {
	deviations := make([]float64, len(g.squares))
	for i, square := range g.squares {
		deviations[i] = math.Pow(1+length*length*square, -order/2)
	}
	floats.Scale(math.Sqrt(floats.Sum(g.volumes))/floats.Norm(deviations, 2), deviations)
	return deviations
}

// outlineDeviations returns those of a level function with the given mean square slope.
func (g *grid) outlineDeviations(freedom float64) []float64 {
	deviations := g.deviations(tuned.OutlineLength, tuned.OutlineOrder)
	slope := 0.0
	for i, square := range g.squares {
		slope += square * deviations[i] * deviations[i]
	}
	floats.Scale(math.Sqrt(freedom*floats.Sum(g.volumes)/slope), deviations)
	return deviations
}
