package refine

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
)

// heatAlong returns the heat of each node of a lateral axis at the points after a delay.
// Insulated sides act as mirrors.
func (p *Problem) heatAlong(nodes, points []float64, delay float64) *mat.Dense {
	if p.sides.open[0] {
		return heatOfHats(nodes, points, delay, 0, true)
	}
	width := 2 * number.Last(nodes)
	images := 1 + int(2*math.Sqrt(tuned.KernelDecay*delay)/width)
	sum := mat.NewDense(len(points), len(nodes), nil)
	for n := -images; n <= images; n++ {
		mirrored := slices.Clone(points)
		if n%2 != 0 {
			floats.Scale(-1, mirrored)
		}
		floats.AddConst(float64(n)*width, mirrored)
		sum.Add(sum, heatOfHats(nodes, mirrored, delay, 0, false))
	}
	return sum
}

// heatAcross returns what a group reads of the heat of every row of nodes: delay × node.
func (p *Problem) heatAcross(g *group, roots []float64) kernel.Matrix {
	table := kernel.NewMatrix(len(roots), len(p.z))
	face := []float64{g.z()}
	for l, root := range roots {
		copy(kernel.Row(table, l), heatOfHats(p.z, face, root*root, g.order, false).RawRowView(0))
	}
	if p.faces.open == [2]bool{true, true} {
		return table
	}
	// The first delay is too short for a series. A closed face is then a mirror, which doubles u, or u_z if it is held.
	if !p.faces.open[g.face] {
		mirror := 0.0
		if math.IsInf(p.faces.cooling[g.face], 1) == (g.order == 1) {
			mirror = 2
		}
		floats.Scale(mirror, kernel.Row(table, 0))
	}
	reach := math.Sqrt(tuned.KernelDecay)
	modes := p.faces.cosines(p.z, reach*number.Last(roots), reach/roots[1])
	hats, reading := modes.ofHats(p.z, false), modes.at(face, g.order).RawRowView(0)
	for l := 1; l < len(roots); l++ {
		weights := modes.decay(roots[l] * roots[l])
		floats.Mul(weights, reading)
		kernel.Gemv(kernel.TransA, 1, hats.RawMatrix(), weights, kernel.Row(table, l))
	}
	return table
}

// heatOfHats returns the heat, or its slope, that the hat function of each
// node has become at the points after a delay. Its ends are as in cosines.ofHats.
func heatOfHats(nodes, points []float64, delay float64, order int, openEnds bool) *mat.Dense {
	m, sigma := mat.NewDense(len(points), len(nodes), nil), math.Sqrt(2*delay)
	// What a ramp and a step that start at 0 become at d.
	spread := func(d float64) (ramp, step float64) {
		below, density := math.Erfc(-d/sigma/math.Sqrt2)/2, math.Exp(-d*d/(2*sigma*sigma))/(sigma*math.Sqrt(2*math.Pi))
		if order == 1 {
			return below, density
		}
		return d*below + sigma*sigma*density, below
	}
	for i, x := range points {
		row := m.RawRowView(i)
		ramp, step := spread(x - nodes[0])
		if openEnds {
			row[0] = 1 - step
		}
		for k := 1; k < len(nodes); k++ {
			nextRamp, nextStep := spread(x - nodes[k])
			rising := (ramp-nextRamp)/(nodes[k]-nodes[k-1]) - nextStep
			row[k-1], row[k], ramp, step = row[k-1]+step-nextStep-rising, rising, nextRamp, nextStep
		}
		if openEnds {
			row[len(row)-1] += step
		}
	}
	return m
}
