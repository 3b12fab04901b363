package reduce

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/internal/fit"
	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tensor"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
)

// coverage says how much of a face the samples of one series cover.
//
// Where sensors are missing, some combinations of the lateral functions are
// hardly seen, and least squares gives them huge coefficients. The solver can
// take those, since it is told how little they are worth. Whatever reads the
// coefficients alone gets values that follow the nearest sensors instead.
type coverage struct {
	// shares holds the part of its information that each position keeps: 1 without gaps, 0 if it was left out.
	shares []float64
	mean   float64 // of the shares, over the face
	// gram is A = Σ weight·share·ΨΨᵀ over the positions. It is nil if none was left out: then A is about mean·I.
	gram *mat.Dense
	// seen and unseen add up to A⁻¹, split by the size of A's eigenvalues.
	seen, unseen *mat.Dense
}

func newCoverage(along *fit.LeastSquares, shares []float64) coverage {
	weights := floats.MulTo(make([]float64, len(shares)), along.Weights, shares)
	c := coverage{shares: shares, mean: floats.Sum(weights) / floats.Sum(along.Weights)}
	if !slices.Contains(shares, 0) {
		return c
	}
	n := along.Design.Cols
	gram := mat.NewSymDense(n, nil)
	for row, weight := range weights {
		gram.SymRankOne(gram, weight, mat.NewVecDense(n, kernel.Row(along.Design, row)))
	}
	var eigen mat.EigenSym
	eigen.Factorize(gram, true) // cannot fail on a finite matrix
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)

	c.gram, c.seen, c.unseen = mat.NewDense(n, n, nil), mat.NewDense(n, n, nil), mat.NewDense(n, n, nil)
	for j, value := range eigen.Values(nil) {
		const rounding = 1e-8
		value = max(value, rounding)
		inverse := c.unseen
		if value > tuned.WellSeen*c.mean {
			inverse = c.seen
		}
		v := vectors.ColView(j)
		inverse.RankOne(inverse, 1/value, v, v)
		c.gram.RankOne(c.gram, value, v, v)
	}
	return c
}

// fit takes the coefficients in time at each position to those of the face.
// The sum of its two results is the least-squares fit to the positions that are
// there. The first alone does not swing where they are not; the second may be nil.
func (c coverage) fit(sp *Space, along *fit.LeastSquares, rows kernel.Matrix) (calm, swing *mat.Dense) {
	if c.gram == nil {
		return along.Columns(rows), nil
	}
	sp.fillRows(rows, c.shares)
	calm = along.Columns(rows)

	// The residual of the real positions corrects what the filled ones have put in.
	kernel.Gemm(kernel.Add, -1, along.Design, calm.RawMatrix(), rows)
	for row, share := range c.shares {
		floats.Scale(share*along.Weights[row], kernel.Row(rows, row))
	}
	moments := mat.NewDense(along.Design.Cols, rows.Cols, nil)
	kernel.Gemm(kernel.TransA, 1, along.Design, rows, moments.RawMatrix())
	kernel.Gemm(kernel.Add, 1, c.seen.RawMatrix(), moments.RawMatrix(), calm.RawMatrix())
	swing = &mat.Dense{}
	swing.Mul(c.unseen, moments)
	return calm, swing
}

// information returns the inverse covariance of all the coefficients, from that of the functions of time.
// Without holes it is the same for every lateral function, and only that block is returned.
func (c coverage) information(inTime *mat.Dense) *mat.Dense {
	if c.gram == nil {
		var out mat.Dense
		out.Scale(c.mean, inTime)
		return &out
	}
	return tensor.Kronecker(c.gram, inTime)
}

// truncate returns the coverage of the lateral functions that keep selects, when the others are unknown.
func (c coverage) truncate(keep *mat.Dense) (coverage, error) {
	if c.gram == nil {
		return c, nil
	}
	var all, kept, gram mat.Dense
	all.Add(c.seen, c.unseen)
	kept.Product(keep, &all, keep.T())
	if err := gram.Inverse(&kept); err != nil {
		return coverage{}, fit.ErrUnderdetermined
	}
	out := coverage{shares: c.shares, mean: c.mean, gram: &mat.Dense{}}
	out.gram.Add(&gram, gram.T()) // symmetric, whatever rounding says
	out.gram.Scale(0.5, out.gram)
	return out, nil
}

// fillRows gives each position with no share the values of its neighbours, along y and then along x.
func (sp *Space) fillRows(rows kernel.Matrix, shares []float64) {
	known := make([]bool, len(shares))
	for row, share := range shares {
		known[row] = share > 0
	}
	x, y := sp.Geometry.X, sp.Geometry.Y
	stride := max(1, len(y))
	for i := range x {
		fillLine(rows, known, y, func(j int) int { return i*stride + j })
	}
	for j := range stride {
		fillLine(rows, known, x, func(i int) int { return i*stride + j })
	}
}

// fillLine interpolates linearly between the known nodes of a line, and holds the end values beyond them.
func fillLine(rows kernel.Matrix, known []bool, nodes []float64, rowOf func(node int) int) {
	var anchors []int
	for i := range nodes {
		if known[rowOf(i)] {
			anchors = append(anchors, i)
		}
	}
	for i := range nodes {
		next, isAnchor := slices.BinarySearch(anchors, i)
		if isAnchor || len(anchors) == 0 {
			continue
		}
		left, right := anchors[max(next-1, 0)], anchors[min(next, len(anchors)-1)]
		fraction := 0.0
		if left != right {
			fraction = (nodes[i] - nodes[left]) / (nodes[right] - nodes[left])
		}
		filled := kernel.Row(rows, rowOf(i))
		floats.ScaleTo(filled, 1-fraction, kernel.Row(rows, rowOf(left)))
		floats.AddScaled(filled, fraction, kernel.Row(rows, rowOf(right)))
		known[rowOf(i)] = true
	}
}
