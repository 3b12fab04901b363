package estimate

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
)

// series is a Chebyshev series on (−1, 1). It differentiates a function that is known by its values alone.
type series []float64

// prepare returns a function and its first two derivatives.
func prepare(w Weight, f func(float64) float64) (s [3]series, err error) {
	if err := w.check(); err != nil {
		return s, err
	}
	if f == nil {
		return s, errors.New("estimate: the function is nil: pass a function of z")
	}
	s[0], err = interpolate(f)
	s[1] = s[0].derivative()
	s[2] = s[1].derivative()
	return s, err
}

func interpolate(f func(float64) float64) (series, error) {
	const points, rounding = 256, 1e-14
	s := make(series, points)
	for i := range points {
		angle := math.Pi * (float64(i) + 0.5) / points
		value := f(math.Cos(angle))
		if !(math.Abs(value) < 1e100) {
			return nil, fmt.Errorf("estimate: the function is %g at z = %.4g: give one that is finite on [−1, 1]", value, math.Cos(angle))
		}
		for k := range s {
			s[k] += float64(min(2, k+1)) / points * value * math.Cos(math.Pi*float64(k*(2*i+1)%(4*points))/(2*points))
		}
	}
	noise := rounding * floats.Norm(s, 1)
	for len(s) > 1 && math.Abs(s[len(s)-1]) <= noise {
		s = s[:len(s)-1]
	}
	if len(s) > points*3/4 {
		return nil, errors.New("estimate: the function is not resolved by a polynomial of degree 190: give a smoother one, with no corner or jump")
	}
	return s, nil
}

func (s series) derivative() series {
	d := make(series, len(s)+1)
	for k := len(s) - 1; k > 0; k-- {
		d[k-1] = d[k+1] + 2*float64(k)*s[k]
	}
	d[0] /= 2
	return d
}

// at uses Clenshaw's recurrence.
func (s series) at(z float64) float64 {
	var next, after float64
	for k := len(s) - 1; k > 0; k-- {
		next, after = s[k]+2*z*next-after, next
	}
	return s[0] + z*next - after
}
