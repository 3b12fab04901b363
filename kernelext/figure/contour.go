package figure

import (
	"math"

	"github.com/carlemanlab/carlemanlab/carleman"
)

// Contour returns the lines on which a field with two axes equals any of the
// levels. Lay it over a heat map with Panel.With. Any other field gives an empty curve.
func Contour(name string, f *carleman.Field, levels ...float64) Curve {
	c := Curve{Name: name}
	if needAxes(f, 2) != "" {
		return c
	}
	for _, level := range levels {
		for _, path := range chain(crossings(f, level)) {
			if len(c.X) > 0 {
				c.X = append(c.X, math.NaN())
				c.Y = append(c.Y, math.NaN())
			}
			for _, e := range path {
				x, y := e.point(f, level)
				c.X = append(c.X, x)
				c.Y = append(c.Y, y)
			}
		}
	}
	return c
}

// Outline returns the contours of a field at half its greatest and half its least value, where those stand out.
func Outline(name string, f *carleman.Field) Curve {
	if f.Validate() != nil {
		return Curve{Name: name}
	}
	r := extent(false, f.Values)
	// Heights are taken from zero or, for a field of one sign, from its value nearest to zero.
	base := max(r.Min, min(0, r.Max))
	const standsOut = 0.1
	var levels []float64
	for _, extreme := range []float64{r.Min, r.Max} {
		if math.Abs(extreme-base) > standsOut*(r.Max-r.Min) {
			levels = append(levels, (base+extreme)/2)
		}
	}
	return Contour(name, f, levels...)
}

// edge joins two neighbouring nodes, by their places in Values. The lower place comes first.
type edge struct{ from, to int }

// point returns where the level lies on the edge.
func (e edge) point(f *carleman.Field, level float64) (x, y float64) {
	share := (level - f.Values[e.from]) / (f.Values[e.to] - f.Values[e.from])
	xs, ys := f.Axes[0].Nodes, f.Axes[1].Nodes
	between := func(a, b float64) float64 { return a + share*(b-a) }
	return between(xs[e.from/len(ys)], xs[e.to/len(ys)]), between(ys[e.from%len(ys)], ys[e.to%len(ys)])
}

// crossings is marching squares: for each cell, the pairs of its edges that a piece of the contour joins.
func crossings(f *carleman.Field, level float64) [][2]edge {
	nx, ny := len(f.Axes[0].Nodes), len(f.Axes[1].Nodes)
	var pieces [][2]edge
	for i := range nx - 1 {
		for j := range ny - 1 {
			corners := [4]int{i*ny + j, (i+1)*ny + j, (i+1)*ny + j + 1, i*ny + j + 1}
			var crossed []edge
			sum := 0.0
			for k, a := range corners {
				b := corners[(k+1)%4]
				sum += f.Values[a]
				if (f.Values[a] > level) != (f.Values[b] > level) {
					crossed = append(crossed, edge{from: min(a, b), to: max(a, b)})
				}
			}
			finite := math.Abs(sum) <= math.MaxFloat64
			for k := 0; finite && k < len(crossed); k += 2 {
				pieces = append(pieces, [2]edge{crossed[k], crossed[k+1]})
			}
		}
	}
	return pieces
}

// chain joins pieces that share an edge into paths.
func chain(pieces [][2]edge) [][]edge {
	touching := map[edge][]int{}
	for i, piece := range pieces {
		for _, e := range piece {
			touching[e] = append(touching[e], i)
		}
	}
	used := make([]bool, len(pieces))
	follow := func(start edge) []edge {
		path := []edge{start}
		for extended := true; extended; {
			extended = false
			end := path[len(path)-1]
			for _, i := range touching[end] {
				if !used[i] {
					used[i] = true
					path = append(path, otherEnd(pieces[i], end))
					extended = true
					break
				}
			}
		}
		return path
	}
	var paths [][]edge
	// Open paths are taken from one of their ends, and then the loops.
	for _, open := range []bool{true, false} {
		for i, piece := range pieces {
			for _, e := range piece {
				if !used[i] && (len(touching[e]) == 1) == open {
					paths = append(paths, follow(e))
				}
			}
		}
	}
	return paths
}

func otherEnd(piece [2]edge, end edge) edge {
	if piece[0] == end {
		return piece[1]
	}
	return piece[0]
}
