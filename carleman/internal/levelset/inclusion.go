package levelset

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tensor"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
)

// inclusion is height·ramp(φ/width), where width² = blur + what the grid cannot resolve.
type inclusion struct {
	level   []float64 // the coefficients of φ
	height  float64
	blur    float64
	freedom float64 // the variance of the prior of φ
}

// ramp rises from 0 to 1, with a slope that is a parabola of variance 1. Unlike a
// Gaussian it ends, as most inclusions do. It returns the value and the slope.
func ramp(u float64) (value, slope float64) {
	reach := math.Sqrt(5)
	v := number.Clamp(u/reach, -1, 1)
	return 0.5 + 0.75*v - 0.25*v*v*v, 0.75 * (1 - v*v) / reach
}

// profile is an inclusion of height 1 on the nodes.
type profile struct {
	value, byLevel, byBlur []float64
	slopes                 [][]float64 // of φ, along each axis
}

func (g *grid) profile(in inclusion) profile {
	const narrowest = 1e-8 // keeps the width above 0 where φ is flat
	n := len(g.volumes)
	p := profile{value: make([]float64, n), byLevel: make([]float64, n), byBlur: make([]float64, n)}
	for a := range g.axes {
		p.slopes = append(p.slopes, tensor.Apply(in.level, g.derivative(a)...))
	}
	for node, level := range g.synthesise(in.level) {
		acrossCell := 0.0
		for a, slopes := range p.slopes {
			acrossCell += number.Square(slopes[node] * g.cellWidths[a][node])
		}
		square := in.blur + tuned.GridBlur*tuned.GridBlur*acrossCell + narrowest
		width := math.Sqrt(square)
		value, slope := ramp(level / width)
		p.value[node] = value
		p.byLevel[node] = slope / width
		p.byBlur[node] = -p.byLevel[node] * level / (2 * square)
	}
	return p
}

// sum returns the inclusions on the nodes.
func (g *grid) sum(inclusions []inclusion) []float64 {
	q := make([]float64, len(g.volumes))
	for _, in := range inclusions {
		floats.AddScaled(q, in.height, g.profile(in).value)
	}
	return q
}

// steepening returns s, such that s·level is the mean of |∇φ|² along the edge. It is nil if the box holds no edge.
func (g *grid) steepening(p profile) []float64 {
	weights := floats.MulTo(make([]float64, len(g.volumes)), p.byLevel, g.volumes)
	for node, inBox := range g.inBox {
		if !inBox {
			weights[node] = 0
		}
	}
	total := floats.Sum(weights)
	if total == 0 {
		return nil
	}
	floats.Scale(1/total, weights)
	weighted := make([]float64, len(weights))
	s := make([]float64, len(g.squares))
	for a, slopes := range p.slopes {
		floats.MulTo(weighted, weights, slopes)
		floats.Add(s, applyTransposed(weighted, g.derivative(a)))
	}
	return s
}

// normalised returns the same inclusion with a φ of slope 1 on its edge. Otherwise the prior would shrink φ to 0.
func (g *grid) normalised(in inclusion) inclusion {
	s := g.steepening(g.profile(in))
	if s == nil {
		return in
	}
	square := floats.Dot(s, in.level)
	in.level = floats.ScaleTo(make([]float64, len(s)), 1/math.Sqrt(square), in.level)
	in.blur /= square
	return in
}

// between returns the inclusions that lie a share of the way from one list to another.
func between(from, to []inclusion, share float64) []inclusion {
	list := make([]inclusion, len(from))
	for k, a := range from {
		b := to[k]
		level := floats.ScaleTo(make([]float64, len(a.level)), 1-share, a.level)
		floats.AddScaled(level, share, b.level)
		list[k] = inclusion{
			level:   level,
			height:  a.height + share*(b.height-a.height),
			blur:    max(0, a.blur+share*(b.blur-a.blur)),
			freedom: b.freedom,
		}
	}
	return list
}
