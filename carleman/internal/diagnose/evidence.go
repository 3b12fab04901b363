package diagnose

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
)

// A source at depth d, which starts at t = 0 and has the wavenumber k along a face, sends the face
//
//	φ(t) = ∫₀ᵗ exp(−k²s − d²/4s)/√s ds.
//
// A trace is modelled as a sum of these with random heights, plus noise. That makes it Gaussian,
// so the evidence for any account of its start costs one small Cholesky factorisation.

// The table of φ is even in √t, up to t = 1.
const kernelNodes = 512

// kernelDecays are the k² that are mixed. The negative one stands for growth under a positive c.
var kernelDecays = []float64{-2, 2, 10}

// kernelTable holds φ for each depth and decay.
var kernelTable = sync.OnceValue(func() (table [tuned.OnsetDepths][][]float64) {
	const step = 1.0 / kernelNodes
	for level := range table {
		depth := float64(level) * tuned.OnsetSpacing
		for _, decay := range kernelDecays {
			phi := make([]float64, kernelNodes+1)
			for i := range kernelNodes {
				s := number.Square((float64(i) + 0.5) * step)
				phi[i+1] = phi[i] + 2*step*math.Exp(-decay*s-depth*depth/(4*s))
			}
			table[level] = append(table[level], phi)
		}
	}
	// A heater on the face, or a c or a Δp there, gives powers of t.
	for _, power := range []float64{1, 1.5, 2} {
		phi := make([]float64, kernelNodes+1)
		for i := range phi {
			phi[i] = tuned.PowerWeight * math.Pow(float64(i)*step, 2*power)
		}
		table[0] = append(table[0], phi)
	}
	return table
})

// kernelAt interpolates a φ, and goes on in a line beyond the table.
func kernelAt(phi []float64, t float64) float64 {
	place := math.Sqrt(max(0, t)) * kernelNodes
	i := min(int(place), kernelNodes-1)
	return phi[i] + (place-float64(i))*(phi[i+1]-phi[i])
}

// profile says where sources are expected: in full from the depth level on, and
// nearer the face with a variance that falls by taper at each step.
type profile struct {
	level int
	taper float64
}

// profiles compete, so that a deep source is not taken for a delay, nor the tail of a smooth one for a late start.
var profiles = []profile{
	{level: 0}, {level: 2}, {level: 4}, {level: 6}, {level: 8}, {level: 10},
	{level: 4, taper: tuned.SteepTaper}, {level: 6, taper: tuned.GentleTaper},
}

// covariances returns, for each profile, the lower triangle of Σφφᵀ over the bins. The process starts at origin.
func covariances(bins []bin, origin float64) [][]float64 {
	n := len(bins)
	all := make([][]float64, len(profiles))
	for i := range all {
		all[i] = make([]float64, n*n)
	}
	sum := make([]float64, n*n)
	column := make([]float64, n)
	for level, kernels := range kernelTable() {
		clear(sum)
		for _, phi := range kernels {
			for k, b := range bins {
				// Two points give the mean over the bin.
				column[k] = (kernelAt(phi, b.time-b.spread-origin) + kernelAt(phi, b.time+b.spread-origin)) / 2
			}
			for k := range column {
				floats.AddScaled(sum[k*n:k*n+k+1], column[k], column[:k+1])
			}
		}
		for i, p := range profiles {
			floats.AddScaled(all[i], math.Pow(p.taper, float64(max(0, p.level-level))), sum)
		}
	}
	return all
}

// account holds −2 log evidence of a trace, without and with a step at t = 0, and the height of that step.
type account struct{ plain, stepped, step float64 }

// explain returns the best accounts over the covariances, each at three sizes.
func (t trace) explain(covariances [][]float64, bins int) account {
	best := account{plain: math.Inf(1), stepped: math.Inf(1)}
	peak := floats.Norm(t.values, math.Inf(1))
	floor := number.Square(tuned.OnsetError*peak) + number.Square(tuned.StartError)
	n := len(t.bins)
	matrix := make([]float64, n*n)
	for _, covariance := range covariances {
		last := max(covariance[number.Last(t.bins)*(bins+1)], 1e-30)
		for _, size := range []float64{1, tuned.SizeRatio, tuned.SizeRatio * tuned.SizeRatio} {
			scale := size * peak * peak / last
			for i, row := range t.bins {
				for j, column := range t.bins[:i+1] {
					matrix[i*n+j] = scale * covariance[row*bins+column]
				}
				matrix[i*n+i] += t.variance[i] + floor
			}
			a := gaussian(matrix, t.values)
			best.plain = min(best.plain, a.plain)
			if a.stepped < best.stepped {
				best.stepped, best.step = a.stepped, a.step
			}
		}
	}
	return best
}

// gaussian returns yᵀC⁻¹y + log det C, and the same with the best constant taken from y.
// It overwrites the lower triangle of C with its Cholesky factor L.
func gaussian(c, y []float64) account {
	n := len(y)
	white := make([]float64, 2*n)
	values, ones := white[:n], white[n:] // L⁻¹y and L⁻¹1
	logDet := 0.0
	for i := range n {
		row := c[i*n : i*n+i+1]
		for j := range i {
			row[j] = (row[j] - floats.Dot(row[:j], c[j*n:j*n+j])) / c[j*n+j]
		}
		row[i] = math.Sqrt(row[i] - floats.Dot(row[:i], row[:i]))
		values[i] = (y[i] - floats.Dot(row[:i], values[:i])) / row[i]
		ones[i] = (1 - floats.Dot(row[:i], ones[:i])) / row[i]
		logDet += 2 * math.Log(row[i])
	}
	plain := floats.Dot(values, values) + logDet
	overlap := floats.Dot(values, ones)
	step := overlap / floats.Dot(ones, ones)
	return account{plain: plain, stepped: plain - step*overlap, step: step}
}
