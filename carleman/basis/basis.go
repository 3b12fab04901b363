// Package basis builds the polynomial-exponential basis: the functions
// xⁿeˣ, n = 0, 1, …, made orthonormal on an interval, and their tensor products.
package basis

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/parallel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tensor"
)

const (
	maxSize   = 200
	maxGrowth = 100 // of the exponent across the interval
)

// Basis is the first functions ψ₁, …, ψₙ of the basis on an interval.
//
// Each is eˣ times a polynomial, and the polynomials are orthogonal for the
// weight e²ˣ. They come from their three-term recurrence, which gives the same
// functions as Gram–Schmidt on xⁿeˣ without its loss of digits.
type Basis struct {
	lo, hi, rate float64
	// In s ∈ [−1, 1]: q₀ = 1/β₀ and βₖ₊₁qₖ₊₁ = (s − αₖ)qₖ − βₖqₖ₋₁.
	alpha, beta []float64
}

// New returns the first n functions on (lo, hi).
func New(lo, hi float64, n int) (*Basis, error) { return NewWithRate(lo, hi, n, 1) }

// NewWithRate is New with exp(rate·x) in place of eˣ. A rate of 0 gives the
// Legendre polynomials.
func NewWithRate(lo, hi float64, n int, rate float64) (*Basis, error) {
	switch {
	case n < 1 || n > maxSize:
		return nil, fmt.Errorf("basis: %d functions requested: ask for 1 to %d", n, maxSize)
	case !(lo < hi) || math.IsInf(hi-lo, 0):
		return nil, fmt.Errorf("basis: the interval (%g, %g) is empty or infinite: give finite ends, lower first", lo, hi)
	case !(math.Abs(rate)*(hi-lo) <= maxGrowth):
		return nil, fmt.Errorf("basis: the exponential grows by more than e^%d on (%g, %g): rescale the interval or lower the rate", maxGrowth, lo, hi)
	}
	b := &Basis{lo: lo, hi: hi, rate: rate, alpha: make([]float64, n), beta: make([]float64, n)}
	nodes, weights := b.Quadrature(b.exactNodes())
	previous, current := make([]float64, len(nodes)), make([]float64, len(nodes))
	for i, x := range nodes {
		current[i] = math.Sqrt(weights[i]) * b.exponential(x)
	}
	for k := range n {
		b.beta[k] = floats.Norm(current, 2)
		floats.Scale(1/b.beta[k], current)
		for i, x := range nodes {
			previous[i] = b.unit(x)*current[i] - b.beta[k]*previous[i]
		}
		b.alpha[k] = floats.Dot(previous, current)
		floats.AddScaled(previous, -b.alpha[k], current)
		previous, current = current, previous
	}
	return b, nil
}

func (b *Basis) unit(x float64) float64        { return (2*x - b.lo - b.hi) / (b.hi - b.lo) }
func (b *Basis) exponential(x float64) float64 { return math.Exp(b.rate * (x - (b.lo+b.hi)/2)) }

// exactNodes is a number of Gauss nodes that integrates products of two functions to rounding.
func (b *Basis) exactNodes() int { return b.Len() + 16 + int(math.Abs(b.rate)*(b.hi-b.lo)) }

// Len returns the number of functions.
func (b *Basis) Len() int { return len(b.alpha) }

// Interval returns the ends of the interval.
func (b *Basis) Interval() (lo, hi float64) { return b.lo, b.hi }

func (b *Basis) String() string {
	return fmt.Sprintf("%d polynomial-exponential functions on (%g, %g)", b.Len(), b.lo, b.hi)
}

// Quadrature returns a Gauss rule of at least n points on the interval, nodes ascending.
func (b *Basis) Quadrature(n int) (nodes, weights []float64) { return tensor.Gauss(b.lo, b.hi, n) }

// At returns the derivative of the given order of every function at the
// points: one row a point, one column a function. Order 0 is the value.
// With no points the matrix is empty.
func (b *Basis) At(order uint, points ...float64) *mat.Dense {
	if len(points) == 0 {
		return &mat.Dense{}
	}
	out := mat.NewDense(len(points), b.Len(), nil)
	previous, current := make([]float64, order+1), make([]float64, order+1)
	stretch := 2 / (b.hi - b.lo)
	for i, x := range points {
		clear(previous)
		current[0] = b.exponential(x)
		for d := 1; d < len(current); d++ {
			current[d] = b.rate * current[d-1]
		}
		row, s := out.RawRowView(i), b.unit(x)
		for k, beta := range b.beta {
			// The recurrence holds for ψ as for q; Leibniz's rule differentiates it.
			below := 0.0
			for d := range current {
				current[d] /= beta
				previous[d] = (s-b.alpha[k])*current[d] + float64(d)*stretch*below - beta*previous[d]
				below = current[d]
			}
			row[k] = below
			previous, current = current, previous
		}
	}
	return out
}

// Integrals returns ∫ψₙ from the lower end to each point, laid out as in At.
func (b *Basis) Integrals(points ...float64) *mat.Dense {
	if len(points) == 0 {
		return &mat.Dense{}
	}
	// Expand ψₙ in Legendre polynomials, for which (2k+1)∫Pₖ = Pₖ₊₁ − Pₖ₋₁.
	terms := b.exactNodes()
	nodes, weights := b.Quadrature(terms)
	weighted, series := b.legendre(nodes, terms), kernel.NewMatrix(terms+1, b.Len())
	for i, w := range weights {
		floats.Scale(w/2, kernel.Row(weighted, i))
	}
	values := b.At(0, nodes...).RawMatrix()
	kernel.Gemm(kernel.TransA, 1, weighted, values, kernel.Sub(series, 1, 0, terms, b.Len()))
	copy(kernel.Row(series, 0), kernel.Row(series, 1))
	for k := 1; k < terms; k++ {
		floats.Sub(kernel.Row(series, k-1), kernel.Row(series, k+1))
	}
	out := mat.NewDense(len(points), b.Len(), nil)
	const pointsInATask = 256
	parallel.Ranges(len(points), pointsInATask, func(lo, hi int) {
		rows := kernel.Sub(out.RawMatrix(), lo, 0, hi-lo, b.Len())
		kernel.Gemm(kernel.Set, 1, b.legendre(points[lo:hi], terms+1), series, rows)
	})
	return out
}

// legendre tabulates P₀, …, Pₙ₋₁, a degree at a time so that the points overlap in the pipeline.
func (b *Basis) legendre(points []float64, n int) kernel.Matrix {
	table := kernel.NewMatrix(len(points), n)
	const batch = 32
	for lo := 0; lo < len(points); lo += batch {
		part := points[lo:min(lo+batch, len(points))]
		for i, x := range part {
			copy(kernel.Row(table, lo+i), []float64{1, b.unit(x)})
		}
		for k := 1; k+1 < n; k++ {
			grow, damp := float64(2*k+1)/float64(k+1), float64(k)/float64(k+1)
			for i := range part {
				p := table.Data[(lo+i)*table.Stride:]
				p[k+1] = grow*p[1]*p[k] - damp*p[k-1]
			}
		}
	}
	return table
}

// Inner returns the matrix of ⟨ψₘ⁽ˡᵉᶠᵗ⁾, ψₙ⁽ʳⁱᵍʰᵗ⁾⟩, where the superscripts
// are orders of derivative. Inner(0, 0) is the identity, and Inner(0, 1)
// differentiates a series.
func (b *Basis) Inner(left, right uint) *mat.Dense {
	nodes, weights := b.Quadrature(b.exactNodes())
	weighted := b.At(right, nodes...)
	for i, w := range weights {
		floats.Scale(w, weighted.RawRowView(i))
	}
	out := mat.NewDense(b.Len(), b.Len(), nil)
	kernel.Gemm(kernel.TransA, 1, b.At(left, nodes...).RawMatrix(), weighted.RawMatrix(), out.RawMatrix())
	return out
}
