package refine

import (
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/penta"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tensor"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
)

// penalty is the quadratic qᵀRq − 2·pullᵀq. In two dimensions R is banded, and block tridiagonal in blocks of
// its bandwidth. In three, only the diagonals that are not zero are kept.
type penalty struct {
	band kernel.Matrix // entry (i, k) is R[i, i+k], or R[i, i+offsets[k]]
	pull []float64
	held float64 // the constant that completes the squares of the bounds
	// offsets is nil in two dimensions. columns is its inverse.
	offsets, columns []int

	prior Prior
	// stiffness is the mean of 1/√(|∇q|² + δ²) in the total variation, weighted by |∇q|².
	// It is even if δ is as large as q.
	stiffness float64
	even      bool
}

// keepDiagonals makes room for R to couple nodes that are up to two steps apart.
func (r *penalty) keepDiagonals(strides []int) {
	r.offsets = []int{0}
	for i, a := range strides {
		r.offsets = append(r.offsets, a, 2*a)
		for _, b := range strides[i+1:] {
			r.offsets = append(r.offsets, a-b, a+b)
		}
	}
	r.columns = make([]int, 2*strides[0]+1)
	for k, offset := range r.offsets {
		r.columns[offset] = k
	}
	r.band = kernel.View(make([]float64, len(r.pull)*len(r.offsets)), len(r.offsets))
}

// times returns R·q. It needs offsets.
func (r *penalty) times(q []float64) []float64 {
	out := make([]float64, len(q))
	for i, v := range q {
		row := kernel.Row(r.band, i)
		sum := row[0] * v
		for k := 1; k < len(row); k++ {
			if row[k] != 0 {
				other := i + r.offsets[k]
				sum += row[k] * q[other]
				out[other] += row[k] * v
			}
		}
		out[i] += sum
	}
	return out
}

// term is a coefficient times one node.
type term struct {
	node   int
	weight float64
}

// addSquare adds weight·(Σ terms)².
func (r *penalty) addSquare(weight float64, terms ...term) {
	for _, a := range terms {
		for _, b := range terms {
			column := b.node - a.node
			if column < 0 {
				continue
			}
			if r.columns != nil {
				column = r.columns[column]
			}
			r.band.Data[a.node*r.band.Stride+column] += weight * a.weight * b.weight
		}
	}
}

func (r *penalty) value(q []float64) (sum float64) {
	if r.offsets != nil {
		return floats.Dot(q, r.times(q)) - 2*floats.Dot(q, r.pull)
	}
	for i, v := range q {
		row := kernel.Row(r.band, i)[:min(r.band.Cols, len(q)-i)]
		sum += v * (2*floats.Dot(row, q[i:][:len(row)]) - row[0]*v - 2*r.pull[i])
	}
	return sum
}

func (r *penalty) Dims() (blocks, size int) { return r.band.Rows / (r.band.Cols - 1), r.band.Cols - 1 }
func (r *penalty) Outer(int) float64        { return 0 }

func (r *penalty) Block(dst kernel.Matrix, i, j int) {
	n := dst.Rows
	clear(dst.Data)
	for a := range n {
		own := kernel.Row(r.band, min(i, j)*n+a)
		switch {
		case i == j:
			copy(kernel.Row(dst, a)[a:], own)
		case i < j:
			copy(kernel.Row(dst, a), own[n-a:])
		default:
			for b, v := range own[n-a:] {
				kernel.Row(dst, b)[a] = v
			}
		}
	}
}

func (r *penalty) factor(ctx context.Context) (*penta.Factor, error) {
	f, err := penta.New(ctx, r)
	if errors.Is(err, penta.ErrIndefinite) {
		return nil, errors.New("refine: the prior cannot be factored: start from a c of a sensible size")
	}
	return f, err
}

// newPenalty returns the quadratic that stands for the prior and the bounds
// near an iterate. With exact it has their true curvature; without, it lies
// above them, which makes every step safe.
func (p *Problem) newPenalty(q []float64, background, roundness float64, exact bool) *penalty {
	r := &penalty{pull: make([]float64, len(q)), prior: p.prior, stiffness: 1}
	boundShare := 1.0
	switch {
	case p.solid():
		r.keepDiagonals(p.strides())
		if p.prior == Smooth {
			boundShare = tuned.SolidBoundShare
		}
	case p.prior == Smooth || exact:
		r.band = kernel.NewMatrix(len(q), 2*len(p.z)+1)
	default:
		r.band = kernel.NewMatrix(len(q), len(p.z)+1)
	}
	if p.prior == Smooth {
		p.addCurvature(r)
	} else {
		p.addVariation(r, q, roundness, exact)
	}
	for i, v := range q {
		// A node that is out of bounds is pulled to the bound, and let go once it would rather be inside.
		if held := max(p.bounds[0], min(v+background, p.bounds[1])); held != v+background {
			stiffness := boundShare * kernel.Row(r.band, i)[0]
			kernel.Row(r.band, i)[0] += stiffness
			r.pull[i] = stiffness * (held - background)
			r.held += r.pull[i] * (held - background)
		}
	}
	return r
}

// addCurvature adds ∫(q/ℓ² − Δq)²: a Matérn prior with correlation length ℓ.
func (p *Problem) addCurvature(r *penalty) {
	grid, widths, strides := p.grid(), p.widths(), p.strides()
	var terms []term
	for node, volume := range tensor.Outer(widths...) {
		terms = append(terms[:0], term{node, 1 / (tuned.CorrelationLength * tuned.CorrelationLength)})
		for _, side := range []int{-1, 1} {
			for axis, nodes := range grid {
				i := node / strides[axis] % len(nodes)
				k := i + side
				if k < 0 || k >= len(nodes) {
					continue
				}
				weight := 1 / (math.Abs(nodes[k]-nodes[i]) * widths[axis][i])
				terms[0].weight += weight
				terms = append(terms, term{node + side*strides[axis], -weight})
			}
		}
		r.addSquare(volume, terms...)
	}
}

func isFlat(q []float64) bool { return floats.Min(q) == floats.Max(q) }

// addVariation adds the quadratic for 2∫√(|∇q|² + δ²), with the gradient taken
// at each corner of each cell, and for the jump to the background beyond the last rows.
func (p *Problem) addVariation(r *penalty, q []float64, roundness float64, exact bool) {
	height := max(floats.Norm(q, math.Inf(1)), 1e-6)
	if isFlat(q) {
		height = 1 // a guess, which the weight makes up for
	}
	delta := roundness * height
	grid, strides, nz := p.grid(), p.strides(), len(p.z)
	for column, area := range tensor.Outer(p.widths()[:len(grid)-1]...) {
		for face, node := range []int{column * nz, column*nz + nz - 1} {
			r.addSquare(area*p.facePin(face)/math.Hypot(q[node], delta/jumpSharpness), term{node, 1})
		}
	}
	variation, squares := 0.0, 0.0
	index, arms := make([]int, len(grid)), make([]term, 0, len(grid)+1)
	for node := range q {
		for axis, nodes := range grid {
			index[axis] = node / strides[axis] % len(nodes)
		}
		// Bit a of a corner says on which side of the node its cell lies along axis a.
		for corner := range 1 << len(grid) {
			arms = arms[:0]
			volume := 1.0
			for axis, nodes := range grid {
				side := 2*(corner>>axis&1) - 1
				k := index[axis] + side
				if k < 0 || k >= len(nodes) {
					break
				}
				spacing := math.Abs(nodes[k] - nodes[index[axis]])
				arms = append(arms, term{node + side*strides[axis], 1 / spacing})
				volume *= spacing / 2
			}
			if len(arms) == len(grid) {
				square := r.addCorner(q, node, arms, volume, delta, exact)
				variation += volume * square / math.Sqrt(square+delta*delta)
				squares += volume * square
			}
		}
	}
	r.stiffness, r.even = 1/delta, roundness >= 1 || isFlat(q)
	if squares > 0 {
		r.stiffness = variation / squares
	}
}

// jumpSharpness is how many times smaller δ is for the jump at a face than for a gradient.
const jumpSharpness = 10

// facePin weighs the jump to the background beyond a face.
func (p *Problem) facePin(face int) float64 {
	if p.faces.open[face] {
		return 1
	}
	return tuned.ClosedFacePin
}

// addCorner adds the variation at one corner of a cell, and returns |∇q|² there. The arms
// are the neighbours along each axis, with one over their distance. It overwrites them.
func (r *penalty) addCorner(q []float64, node int, arms []term, volume, delta float64, exact bool) float64 {
	square := 0.0
	for _, arm := range arms {
		slope := (q[arm.node] - q[node]) * arm.weight
		square += slope * slope
	}
	stiffness := 1 / math.Sqrt(square+delta*delta)
	for _, arm := range arms {
		r.addSquare(volume*stiffness, arm, term{node, -arm.weight})
	}
	if exact {
		// There is less curvature along the gradient.
		centre := term{node: node}
		for i, arm := range arms {
			arms[i].weight *= (q[arm.node] - q[node]) * arm.weight
			centre.weight -= arms[i].weight
		}
		r.addSquare(-volume*stiffness*stiffness*stiffness, append(arms, centre)...)
	}
	return square
}
