package carleman

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"sort"

	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/basis"
	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tensor"
)

// space is where v lives: the box, its units, and the truncated basis.
//
// The coefficients of v are stored by cell of z, then lateral function, then
// function of time. Cells lie between the nodes, with one more beyond each
// face, so that v and v′ on a face each involve two neighbouring cells and
// the outermost blocks of the normal matrix are multiples of the identity.
type space struct {
	geometry *Data // without samples
	units    units
	cutoff   Cutoff
	lateral  basis.Tensor
	time     *basis.Basis
	times    []float64 // dimensionless, up to the horizon
}

func newSpace(d *Data, cutoff Cutoff) (*space, error) {
	if err := d.checkLayout(); err != nil {
		return nil, err
	}
	if cutoff.Horizon == 0 || cutoff.Horizon > last(d.T) {
		cutoff.Horizon = last(d.T)
	}
	cutoff.Nodes = cmp.Or(cutoff.Nodes, defaultNodes)
	used := d.timesUpTo(cutoff.Horizon)
	if err := cutoff.check(d, used); err != nil {
		return nil, err
	}
	cutoff.Horizon = d.T[used-1]
	geometry := *d
	geometry.F, geometry.G = [2]*mat.Dense{}, [2]*mat.Dense{}
	sp := &space{geometry: &geometry, units: d.units(), cutoff: cutoff, times: slices.Clone(d.T[:used])}
	for i := range sp.times {
		sp.times[i] /= sp.units.time
	}
	var err error
	// A long record keeps the shape of the basis on (0, 1).
	if sp.time, err = basis.NewWithRate(0, last(sp.times), cutoff.T, 1/max(1, last(sp.times))); err != nil {
		return nil, fmt.Errorf("carleman: %w", err)
	}
	for i, axis := range d.lateral() {
		b, err := lateralBasis((last(axis.Nodes)-axis.Nodes[0])/sp.units.length, cutoff.lateral()[i])
		if err != nil {
			return nil, fmt.Errorf("carleman: %w", err)
		}
		sp.lateral = append(sp.lateral, b)
	}
	return sp, nil
}

// lateralBasis keeps the shape of the basis on (−1, 1), whatever the width.
func lateralBasis(width float64, n int) (*basis.Basis, error) {
	rate := 2 / width
	if n == 1 {
		rate = 0
	}
	return basis.NewWithRate(-width/2, width/2, n, rate)
}

// timesUpTo counts the times that do not exceed horizon, whatever rounding says.
func (d *Data) timesUpTo(horizon float64) int {
	return sort.SearchFloat64s(d.T, horizon*(1+1e-6))
}

func (sp *space) block() int       { return sp.lateral.Len() * sp.time.Len() }
func (sp *space) cells() int       { return sp.cutoff.Nodes + 1 }
func (sp *space) spacing() float64 { return 2 / float64(sp.cutoff.Nodes-1) }

// breadth returns the size of a face, relative to the paper's. Dividing by it
// makes a problem that does not vary along an axis the same as one without the axis.
func (sp *space) breadth() float64 {
	area := 0.5
	for _, b := range sp.lateral {
		lo, hi := b.Interval()
		area *= hi - lo
	}
	return area
}

// cell returns the coefficients of v in cell j.
func (sp *space) cell(v []float64, j int) []float64 { return v[j*sp.block():][:sp.block()] }

// centre returns the dimensionless z of cell j.
func (sp *space) centre(j int) float64 { return -1 + (float64(j)-0.5)*sp.spacing() }

// inward converts positions along lateral axis i to dimensionless ones.
func (sp *space) inward(i int, positions []float64) []float64 {
	_, half := sp.lateral[i].Interval()
	origin := sp.geometry.lateral()[i].Nodes[0]
	out := make([]float64, len(positions))
	for k, x := range positions {
		out[k] = (x-origin)/sp.units.length - half
	}
	return out
}

// outward undoes inward.
func (sp *space) outward(i int, points []float64) Axis {
	_, half := sp.lateral[i].Interval()
	own := sp.geometry.lateral()[i]
	axis := Axis{own.Name, make([]float64, len(points))}
	for k, x := range points {
		axis.Nodes[k] = own.Nodes[0] + (x+half)*sp.units.length
	}
	return axis
}

// lateralValues returns the lateral functions at the nodes of the first axes, one matrix an axis.
func (sp *space) lateralValues(axes []Axis) []*mat.Dense {
	values := make([]*mat.Dense, len(sp.lateral))
	for i, b := range sp.lateral {
		values[i] = b.At(0, sp.inward(i, axes[i].Nodes)...)
	}
	return values
}

// lateralSum returns Σ I ⊗ … ⊗ term(Ψ) ⊗ … ⊗ I over the lateral axes.
func (sp *space) lateralSum(term func(*basis.Basis) *mat.Dense) *mat.Dense {
	sum := mat.NewDense(sp.lateral.Len(), sp.lateral.Len(), nil)
	for axis := range sp.lateral {
		factors := make([]*mat.Dense, len(sp.lateral))
		for i, b := range sp.lateral {
			factors[i] = tensor.Identity(b.Len())
		}
		factors[axis] = term(sp.lateral[axis])
		sum.Add(sum, tensor.Kronecker(factors...))
	}
	return sum
}

// evaluateOn returns the dimensionless Σ vₘₙ(z)Ψₘ(x′)·inTime[k, n] on axes, for
// each row k of inTime. The index k varies fastest.
func (sp *space) evaluateOn(v []float64, axes []Axis, inTime *mat.Dense) []float64 {
	centres, z := make([]float64, sp.cells()), last(axes).Nodes
	for j := range centres {
		centres[j] = sp.geometry.Z[0] + (sp.centre(j)+1)*sp.units.length
	}
	// Time is summed first, since that shrinks the array most.
	times, _ := inTime.Dims()
	summed := mat.NewDense(len(v)/sp.time.Len(), times, nil)
	kernel.Gemm(kernel.Set, 1, kernel.View(v, sp.time.Len()), mat.DenseCopyOf(inTime.T()).RawMatrix(), summed.RawMatrix())
	byCell := mat.NewDense(sp.cells(), sp.lateral.Len()*times, summed.RawMatrix().Data)
	// Move z from the first place to the one before time.
	reordered := make([]float64, 0, len(summed.RawMatrix().Data))
	for m := range sp.lateral.Len() {
		for j := range sp.cells() {
			reordered = append(reordered, byCell.RawRowView(j)[m*times:][:times]...)
		}
	}
	return tensor.Apply(reordered, append(sp.lateralValues(axes), tensor.Interpolation(centres, z, 2, 0), tensor.Identity(times))...)
}

// initial returns the dimensionless p and Δp on axes.
func (sp *space) initial(axes []Axis) (p, laplacian []float64) {
	p, laplacian = sp.geometry.P.on(axes), sp.geometry.P.laplacian(axes, smoothWidth)
	for i := range p {
		p[i] /= sp.units.u
		laplacian[i] *= sp.units.length * sp.units.length / sp.units.u
	}
	return p, laplacian
}

// sameAs reports whether coefficients in one space mean the same in the other.
func (sp *space) sameAs(other *space) bool {
	return sp.cutoff == other.cutoff && sp.units == other.units &&
		slices.Equal(sp.geometry.X, other.geometry.X) && slices.Equal(sp.geometry.Y, other.geometry.Y)
}

// holds reports data that are not those of this space, samples apart.
func (sp *space) holds(d *Data) error {
	if err := d.checkLayout(); err != nil {
		return err
	}
	own := sp.geometry
	if !slices.Equal(d.X, own.X) || !slices.Equal(d.Y, own.Y) || !slices.Equal(d.T, own.T) || d.Z != own.Z ||
		d.units() != sp.units || !slices.Equal(d.P.Values, own.P.Values) {
		return errors.New("carleman: the data differ from those that were projected, in their grid, p or diffusivity: start again from Project")
	}
	return nil
}
