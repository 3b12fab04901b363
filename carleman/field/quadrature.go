package field

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
)

// piece is an interval of one axis. If it must be divided, it is cut at the node, or else in half.
type piece struct{ lo, node, hi float64 }

func (p piece) length() float64 { return p.hi - p.lo }

func (p piece) split() (left, right piece) {
	cut := p.node
	if !(p.lo < cut && cut < p.hi) {
		cut = (p.lo + p.hi) / 2
	}
	return piece{lo: p.lo, node: cut, hi: cut}, piece{lo: cut, node: cut, hi: p.hi}
}

// quadrature takes means over boxes, one axis inside another. Each is adaptive, so
// a box costs five probes along each axis unless the function has an edge in it.
type quadrature struct {
	f         func(point *arguments) float64
	places    []int   // the argument that each axis is
	spread    float64 // the range of f, against which errors are judged
	tolerance float64 // the error allowed to a piece, as a share of that
	kinked    bool    // f is known to bend at the node, so a box is always cut there
	box       []piece // one for each axis
	point     arguments
}

// mean returns the mean of f over the box along the axes from the given one on. The earlier ones stay at point.
func (q *quadrature) mean(axis int) float64 {
	if axis == len(q.box) {
		return q.f(&q.point)
	}
	p := q.box[axis]
	if q.kinked && p.lo < p.node && p.node < p.hi {
		return q.meanOfParts(axis, p, 1)
	}
	return q.meanOver(axis, p, 1)
}

// meanOver applies Boole's rule to a piece that is a share of its box, or to its parts if it is too rough.
func (q *quadrature) meanOver(axis int, p piece, share float64) float64 {
	if p.length() == 0 {
		q.point[q.places[axis]] = p.lo
		return q.mean(axis + 1)
	}
	var v [5]float64
	for i, at := range [5]float64{tuned.CellInset, 0.25, 0.5, 0.75, 1 - tuned.CellInset} {
		q.point[q.places[axis]] = p.lo + at*p.length()
		v[i] = q.mean(axis + 1)
	}
	// Written about the middle value, both sums are exact for a constant.
	ends, inner := v[0]+v[4]-2*v[2], v[1]+v[3]-2*v[2]
	boole := v[2] + (7*ends+32*inner)/90
	// Simpson's rules on three and on five points differ by this. A step between any two probes shows in it.
	doubt := math.Abs(ends-4*inner) / 12
	spread := max(q.spread, floats.Max(v[:])-floats.Min(v[:]))
	rounding := 1e-12 * math.Abs(boole)
	if share*doubt <= q.tolerance*spread+rounding || !number.Finite(doubt) {
		return boole
	}
	return q.meanOfParts(axis, p, share)
}

func (q *quadrature) meanOfParts(axis int, p piece, share float64) float64 {
	left, right := p.split()
	part := left.length() / p.length()
	return part*q.meanOver(axis, left, share*part) + (1-part)*q.meanOver(axis, right, share*(1-part))
}

// eachBox visits the box around every node in turn, the last axis fastest.
// A box reaches a share of the way to each neighbouring node, and ends at the edge of the grid.
func eachBox(axes []Axis, reach float64, visit func(box []piece)) {
	box := make([]piece, len(axes))
	var walk func(axis int)
	walk = func(axis int) {
		if axis == len(axes) {
			visit(box)
			return
		}
		nodes := axes[axis].Nodes
		for i, node := range nodes {
			before, after := nodes[max(i-1, 0)], nodes[min(i+1, len(nodes)-1)]
			box[axis] = piece{lo: node + reach*(before-node), node: node, hi: node + reach*(after-node)}
			walk(axis + 1)
		}
	}
	walk(0)
}

// rangeOf returns the least and the greatest finite value of f at the nodes of a grid, or zeros if it has none.
func rangeOf(f Func, axes []Axis) (lo, hi float64) {
	values := slices.DeleteFunc(Sample("", f, axes...).Values, func(v float64) bool { return !number.Finite(v) })
	if len(values) == 0 {
		return 0, 0
	}
	return floats.Min(values), floats.Max(values)
}
