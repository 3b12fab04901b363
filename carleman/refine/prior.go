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

// penalty is the quadratic qᵀRq − 2·pullᵀq. R is banded, and block tridiagonal in blocks of its bandwidth.
type penalty struct {
	band kernel.Matrix // entry (i, k) is R[i, i+k]
	pull []float64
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
			if b.node >= a.node {
				kernel.Row(r.band, a.node)[b.node-a.node] += weight * a.weight * b.weight
			}
		}
	}
}

func (r *penalty) value(q []float64) (sum float64) {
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
	r := &penalty{pull: make([]float64, len(q))}
	width := len(p.z) + 1
	if p.prior == Smooth || exact {
		width += len(p.z)
	}
	if r.band = kernel.NewMatrix(len(q), width); p.prior == Smooth {
		p.addCurvature(r)
	} else {
		p.addVariation(r, q, roundness, exact)
	}
	for i, v := range q {
		// A node that is out of bounds is pulled to the bound, and let go once it would rather be inside.
		if held := max(p.bounds[0], min(v+background, p.bounds[1])); held != v+background {
			stiffness := kernel.Row(r.band, i)[0]
			kernel.Row(r.band, i)[0] += stiffness
			r.pull[i] = stiffness * (held - background)
		}
	}
	return r
}

// addCurvature adds ∫(q/ℓ² − Δq)²: a Matérn prior with correlation length ℓ.
func (p *Problem) addCurvature(r *penalty) {
	widths, heights, nz := tensor.Trapezoid(p.x), tensor.Trapezoid(p.z), len(p.z)
	for i := range p.x {
		for j := range p.z {
			node := i*nz + j
			terms := []term{{node, 1 / (tuned.CorrelationLength * tuned.CorrelationLength)}}
			add := func(other int, weight float64) {
				terms[0].weight += weight
				terms = append(terms, term{other, -weight})
			}
			for _, side := range []int{-1, 1} {
				if k := i + side; k >= 0 && k < len(p.x) {
					add(node+side*nz, 1/(math.Abs(p.x[k]-p.x[i])*widths[i]))
				}
				if k := j + side; k >= 0 && k < nz {
					add(node+side, 1/(math.Abs(p.z[k]-p.z[j])*heights[j]))
				}
			}
			r.addSquare(widths[i]*heights[j], terms...)
		}
	}
}

func isFlat(q []float64) bool { return floats.Min(q) == floats.Max(q) }

// addVariation adds the quadratic for 2∫√(|∇q|² + δ²), with the gradient taken
// at each corner of each cell, and for the jump to the background beyond the last rows.
func (p *Problem) addVariation(r *penalty, q []float64, roundness float64, exact bool) {
	nz, widths := len(p.z), tensor.Trapezoid(p.x)
	height := max(floats.Norm(q, math.Inf(1)), 1e-6)
	if isFlat(q) {
		height = 1 // a guess, which the weight makes up for
	}
	delta := roundness * height
	for i := range p.x {
		for j := range p.z {
			node := i*nz + j
			if j == 0 || j == nz-1 {
				jump := widths[i] / math.Hypot(q[node], delta/10)
				if !p.faces.open[min(j, 1)] {
					jump *= tuned.ClosedFacePin
				}
				r.addSquare(jump, term{node, 1})
			}
			for _, corner := range [][2]int{{-1, -1}, {-1, 1}, {1, -1}, {1, 1}} {
				k, l := i+corner[0], j+corner[1]
				if k < 0 || k >= len(p.x) || l < 0 || l >= nz {
					continue
				}
				dx, dz, beside, above := math.Abs(p.x[k]-p.x[i]), math.Abs(p.z[l]-p.z[j]), k*nz+j, i*nz+l
				gx, gz := (q[beside]-q[node])/dx, (q[above]-q[node])/dz
				size := math.Sqrt(gx*gx + gz*gz + delta*delta)
				weight := dx * dz / 4 / size
				r.addSquare(weight, term{beside, 1 / dx}, term{node, -1 / dx})
				r.addSquare(weight, term{above, 1 / dz}, term{node, -1 / dz})
				if exact {
					r.addSquare(-weight/(size*size), term{beside, gx / dx}, term{above, gz / dz}, term{node, -gx/dx - gz/dz})
				}
			}
		}
	}
}
