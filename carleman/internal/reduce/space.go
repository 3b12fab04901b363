package reduce

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/basis"
	"github.com/carlemanlab/carlemanlab/carleman/cauchy"
	"github.com/carlemanlab/carlemanlab/carleman/field"
	"github.com/carlemanlab/carlemanlab/carleman/internal/fault"
	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
	"github.com/carlemanlab/carlemanlab/carleman/internal/smooth"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tensor"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// Space is where v lives: the box, its units, and the truncated basis.
// Functions are numbered with those of time fastest.
type Space struct {
	Geometry measure.Geometry
	Units    measure.Units
	Cutoff   Cutoff       // with its defaults filled in
	Lateral  basis.Tensor // Ψ
	Time     *basis.Basis // ψ
	Times    []float64    // of the samples up to the horizon, dimensionless

	sources [4]source  // in the order of measure.AllSeries
	jumps   [2]float64 // in ∂u/∂n at t = 0, dimensionless
}

func newSpace(d *measure.Data, cutoff Cutoff) (*Space, error) {
	if err := d.CheckLayout(); err != nil {
		return nil, err
	}
	g := d.Geometry()
	jumps, err := jumpsOf(g)
	if err != nil {
		return nil, err
	}
	// Beyond the end of a series, the basis in time would have nothing to hold on to.
	if end := d.End(); cutoff.Horizon == 0 || cutoff.Horizon > end {
		cutoff.Horizon = end
	}
	cutoff.Nodes = cmp.Or(cutoff.Nodes, DefaultNodes)
	if err := checkCutoff(cutoff, g); err != nil {
		return nil, err
	}
	used := g.T[:g.TimesUpTo(cutoff.Horizon)]
	cutoff.Horizon = number.Last(used)
	sp := &Space{Geometry: g, Units: g.Units(), Cutoff: cutoff, Times: slices.Clone(used)}
	sp.sources = sourcesOf(d)
	sp.jumps = jumps
	for k := range sp.Times {
		sp.Times[k] /= sp.Units.Time
	}
	// A long record keeps the shape of the basis on (0, 1).
	sp.Time, err = basis.NewWithRate(0, sp.Duration(), cutoff.T, 1/max(1, sp.Duration()))
	if err != nil {
		return nil, fmt.Errorf("carleman: %w", err)
	}
	return sp, sp.buildLateral()
}

// buildLateral makes the bases along the faces. Each keeps the shape that it has on (−1, 1), whatever its width.
func (sp *Space) buildLateral() error {
	sp.Lateral = nil
	for i, axis := range sp.Geometry.Lateral() {
		n := Sizes(sp.Cutoff)[i]
		half := axis.Length() / sp.Units.Length / 2
		rate := 1 / half
		if n == 1 {
			rate = 0 // the constant
		}
		b, err := basis.NewWithRate(-half, half, n, rate)
		if err != nil {
			return fmt.Errorf("carleman: %w", err)
		}
		sp.Lateral = append(sp.Lateral, b)
	}
	return nil
}

// Len returns the number of equations.
func (sp *Space) Len() int { return sp.Lateral.Len() * sp.Time.Len() }

// Duration returns the dimensionless horizon.
func (sp *Space) Duration() float64 { return number.Last(sp.Times) }

// Grid returns the dimensionless grid in z.
func (sp *Space) Grid() cauchy.Grid { return cauchy.Grid{Lo: -1, Hi: 1, Nodes: sp.Cutoff.Nodes} }

func (sp *Space) innerCells() int  { return sp.Cutoff.Nodes - 1 }
func (sp *Space) spacing() float64 { return 2 / float64(sp.innerCells()) }

// Axes returns the grid of the answer: the data's lateral positions, and the nodes in z.
func (sp *Space) Axes() []field.Axis { return sp.Geometry.Axes(sp.Cutoff.Nodes) }

// HalfWidth returns half the dimensionless length of lateral axis i.
func (sp *Space) HalfWidth(i int) float64 {
	_, half := sp.Lateral[i].Interval()
	return half
}

// Breadth returns the size of a face, relative to the paper's. Dividing by it
// makes a problem that does not vary along an axis the same as one without the axis.
func (sp *Space) Breadth() float64 {
	const papersFace = 2
	area := 1.0
	for i := range sp.Lateral {
		area *= 2 * sp.HalfWidth(i)
	}
	return area / papersFace
}

// Inward converts positions along lateral axis i to dimensionless ones.
func (sp *Space) Inward(i int, positions []float64) []float64 {
	origin := sp.Geometry.Lateral()[i].Nodes[0]
	out := make([]float64, len(positions))
	for k, x := range positions {
		out[k] = (x-origin)/sp.Units.Length - sp.HalfWidth(i)
	}
	return out
}

// Outward undoes Inward.
func (sp *Space) Outward(i int, points []float64) field.Axis {
	own := sp.Geometry.Lateral()[i]
	axis := field.Axis{Name: own.Name, Nodes: make([]float64, len(points))}
	for k, x := range points {
		axis.Nodes[k] = own.Nodes[0] + (x+sp.HalfWidth(i))*sp.Units.Length
	}
	return axis
}

// LateralValues returns Ψ at the nodes of the first axes, one matrix an axis.
func (sp *Space) LateralValues(axes []field.Axis) []*mat.Dense {
	values := make([]*mat.Dense, len(sp.Lateral))
	for i, b := range sp.Lateral {
		values[i] = b.At(0, sp.Inward(i, axes[i].Nodes)...)
	}
	return values
}

// lateralSum returns Σ I ⊗ … ⊗ term(Ψ) ⊗ … ⊗ I over the lateral axes.
func (sp *Space) lateralSum(term func(*basis.Basis) *mat.Dense) *mat.Dense {
	sum := mat.NewDense(sp.Lateral.Len(), sp.Lateral.Len(), nil)
	for axis := range sp.Lateral {
		factors := make([]*mat.Dense, len(sp.Lateral))
		for i, b := range sp.Lateral {
			factors[i] = tensor.Identity(b.Len())
		}
		factors[axis] = term(sp.Lateral[axis])
		sum.Add(sum, tensor.Kronecker(factors...))
	}
	return sum
}

// Initial returns the dimensionless p and Δp on axes.
func (sp *Space) Initial(axes []field.Axis) (p, laplacian []float64) {
	p = smooth.Values(sp.Geometry.P, axes)
	laplacian = smooth.Laplacian(sp.Geometry.P, axes, smooth.Width)
	for i := range p {
		p[i] /= sp.Units.U
		laplacian[i] *= number.Square(sp.Units.Length) / sp.Units.U
	}
	return p, laplacian
}

// Match reports a space in which the coefficients of v mean something else.
func (sp *Space) Match(other *Space) error {
	err := sp.Geometry.MatchBox(other.Geometry)
	if err == nil && sp.Cutoff != other.Cutoff {
		err = fault.Errorf(measure.ErrGeometry, "they differ in the cut-off")
	}
	if err != nil {
		return fmt.Errorf("carleman: the iterate belongs to another grid or cut-off than the system (%w): "+
			"start from this system's InitialGuess", err)
	}
	return nil
}

// Holds reports data that are not those of this space, samples apart.
func (sp *Space) Holds(d *measure.Data) error {
	if err := d.CheckLayout(); err != nil {
		return err
	}
	err := sp.Geometry.Match(d.Geometry())
	if err == nil && sourcesOf(d) != sp.sources {
		err = fault.Errorf(measure.ErrGeometry, "they differ in the series that were measured")
	}
	if err != nil {
		return fmt.Errorf("carleman: these are not the data that were projected (%w): start again from Project", err)
	}
	return nil
}
