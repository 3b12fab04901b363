package levelset

import (
	"math"
	"slices"

	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
)

// propose returns an inclusion for each peak of a picture, the highest first, with its outline at half height.
// There are at most so many, and all exceed the least height.
func (g *grid) propose(picture []float64, least float64, most int) (found []inclusion) {
	picture = slices.Clone(picture)
	for len(found) < most {
		peak := g.peak(picture)
		height := picture[peak]
		if math.Abs(height) <= least {
			break
		}
		least = max(least, tuned.FaintestPeak*math.Abs(height))
		distances := g.signedDistances(g.halfHeight(picture, peak))
		if distances == nil {
			break
		}
		found = append(found, inclusion{
			level: g.blurred(distances, tuned.OutlineBlur), height: height,
			blur: tuned.FirstBlur, freedom: tuned.MostFreedom,
		})
		for node, distance := range distances {
			if distance > -tuned.FlankWidth && picture[node]*height > 0 {
				picture[node] = 0
			}
		}
	}
	return found
}

// peak returns the node of the box at which the blurred picture is furthest from 0.
func (g *grid) peak(picture []float64) (peak int) {
	highest := -1.0
	for node, value := range g.synthesise(g.blurred(picture, tuned.PeakBlur)) {
		if g.inBox[node] && math.Abs(value) > highest {
			peak, highest = node, math.Abs(value)
		}
	}
	return peak
}

// halfHeight marks the connected region around a peak that is more than half as high, by a flood fill.
func (g *grid) halfHeight(picture []float64, peak int) []bool {
	inside := make([]bool, len(picture))
	for stack := []int{peak}; len(stack) > 0; {
		node := number.Last(stack)
		stack = stack[:len(stack)-1]
		if !inside[node] && picture[node]/picture[peak] > 0.5 {
			inside[node] = true
			stack = append(stack, g.neighbours(node)...)
		}
	}
	return inside
}

func (g *grid) neighbours(node int) (list []int) {
	for a, stride := range g.strides {
		i := g.index(node, a)
		if i > 0 {
			list = append(list, node-stride)
		}
		if i+1 < len(g.axes[a].nodes) {
			list = append(list, node+stride)
		}
	}
	return list
}

// signedDistances returns how far each node is from the outline of a region: positive inside.
// It returns nil if the region is everything.
func (g *grid) signedDistances(inside []bool) []float64 {
	var outline []point
	for node := range inside {
		for _, other := range g.neighbours(node) {
			if inside[node] && !inside[other] {
				outline = append(outline, midpoint(g.position(node), g.position(other)))
			}
		}
	}
	if outline == nil {
		return nil
	}
	distances := make([]float64, len(inside))
	for node := range distances {
		at, nearest := g.position(node), math.Inf(1)
		for _, other := range outline {
			nearest = min(nearest, squaredDistance(at, other))
		}
		distances[node] = math.Sqrt(nearest)
		if !inside[node] {
			distances[node] *= -1
		}
	}
	return distances
}

func midpoint(a, b point) point {
	return point{(a[0] + b[0]) / 2, (a[1] + b[1]) / 2, (a[2] + b[2]) / 2}
}

func squaredDistance(a, b point) float64 {
	return number.Square(a[0]-b[0]) + number.Square(a[1]-b[1]) + number.Square(a[2]-b[2])
}
