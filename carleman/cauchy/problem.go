package cauchy

import (
	"cmp"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
)

// Problem is v″ + Sv + F(z, v, v′) = 0 with its data, and the weights of J.
// Only Grid and the data are needed. The length of the data is the number of equations, n.
type Problem struct {
	Grid Grid
	// S is n × n. Nil means zero.
	S *mat.Dense
	// F is the part that a Picard step freezes. Nil means zero.
	F Func
	// Jacobian and Adjoint make the methods other than Picard's faster. NewSystem compares
	// them with differences of F, which stand in for them if they are nil.
	Jacobian Jacobian
	Adjoint  Adjoint
	// Concurrent lets F and its derivatives be called from several goroutines at once.
	Concurrent bool

	// Lower and Upper hold the data at Grid.Lo and Grid.Hi. Of the four values and slopes, at least two are needed.
	Lower, Upper End

	// Weight is the Carleman weight. Nil means a constant.
	Weight Weight
	// Peak is the largest value of W, to which Weight is scaled. Zero means 1.
	Peak float64
	// Epsilon is ε, the weight of ‖v − Background‖² in H².
	Epsilon float64
	// Smoothing is a symmetric m × m matrix G, where m divides n. It adds
	// ∫δᵀ(G ⊗ I)δ dz to J, with δ = v − Background. Nil adds nothing.
	Smoothing *mat.Dense
	// Background is the v that those two penalties favour, laid out as Iterate.Values is. Nil means zero.
	Background *mat.Dense
	// Radius is M: J is minimised over the ball ‖v‖_H² ≤ M. Zero means no ball.
	Radius float64
}

// size returns n, or 0 if there are no data.
func (p Problem) size() int {
	return cmp.Or(len(p.Lower.Value), len(p.Lower.Slope), len(p.Upper.Value), len(p.Upper.Slope))
}

func (p Problem) String() string { return describe(layout{grid: p.Grid, n: p.size()}) }

func describe(l layout) string {
	if l.n == 1 {
		return fmt.Sprintf("one equation, with %v", l.grid)
	}
	return fmt.Sprintf("%d equations, with %v", l.n, l.grid)
}

func (p Problem) check() error {
	n := p.size()
	if err := cmp.Or(p.Grid.check(), checkEnds(p.Lower, p.Upper, n), checkRadius(p.Radius)); err != nil {
		return err
	}
	switch {
	case !(p.Epsilon >= 0 && p.Peak >= 0) || !number.AllFinite(p.Epsilon, p.Peak):
		return invalid("ε is %g and the peak of W is %g: give finite numbers, zero or more", p.Epsilon, p.Peak)
	case p.F == nil && (p.Jacobian != nil || p.Adjoint != nil):
		return invalid("F is nil but has a derivative: set F too")
	}
	return cmp.Or(
		checkShape("S", p.S, n, n),
		checkShape("the background", p.Background, p.Grid.cells(), n),
		checkPenalty("the smoothing", p.Smoothing, n),
	)
}

func checkRadius(radius float64) error {
	if !(radius >= 0) {
		return invalid("the radius M is %g: give a positive number, or 0 for no ball", radius)
	}
	return nil
}

// checkShape accepts nil, or a finite matrix of that shape.
func checkShape(name string, m *mat.Dense, rows, cols int) error {
	if m == nil {
		return nil
	}
	ownRows, ownCols := m.Dims()
	if ownRows != rows || ownCols != cols {
		return invalid("%s is %d × %d: make it %d × %d, to suit the data and the grid", name, ownRows, ownCols, rows, cols)
	}
	for i := range rows {
		if !number.AllFinite(m.RawRowView(i)...) {
			return invalid("%s is not finite in row %d: give finite numbers", name, i)
		}
	}
	return nil
}

// checkPenalty accepts nil, or a symmetric matrix whose size divides n.
func checkPenalty(name string, m *mat.Dense, n int) error {
	if m == nil {
		return nil
	}
	size, _ := m.Dims()
	if size == 0 || n%size != 0 {
		return invalid("%s has %d rows: give it a number that divides the %d equations", name, size, n)
	}
	if err := checkShape(name, m, size, size); err != nil {
		return err
	}
	const rounding = 1e-10
	if !mat.EqualApprox(m, m.T(), rounding*mat.Norm(m, 1)) {
		return invalid("%s is not symmetric: give the mean of it and its transpose", name)
	}
	return nil
}
