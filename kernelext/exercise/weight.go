package exercise

import (
	"math"

	"github.com/carlemanlab/carlemanlab/carleman/cauchy/pendulum"
	"github.com/carlemanlab/carlemanlab/carleman/estimate"
)

// The exercises of lessons 4, 5 and 7, which are set on the pendulum.
func init() {
	define("pendulum-by-hand 1", number(pendulumWeightRatio, 0.02,
		"The distances from the pole are 9 and 11. Subtract the two exponents, and mind the factor 2."))
	define("pendulum-by-hand 2", choice("c", map[string]string{
		"a": "A residual is dearest there, and the data there are still right.",
		"b": "That would be so if a residual cost the same everywhere.",
		"d": "Every iterate meets the data, right or wrong, so the curve has to move somewhere.",
	}))
	define("pendulum-by-hand 3", function(pendulumEnergy, []float64{-0.5, 0, 0.5}, 0.01,
		"Take the slope by a central difference, over 2h, and mind the sign of the cosine."))

	define("why-the-weight-works 1", number(exactly(math.Sqrt(2*20)), 0.01,
		"The factor is K/√μ, and μ is at least a⁴."))
	define("why-the-weight-works 2", choice("b", map[string]string{
		"a": "The bound is proportional to K. Is it still below 1?",
		"c": "The bound is an upper bound. Look at λ = 1000 in the plot for K = 20.",
	}))
	define("why-the-weight-works 3", number(func() float64 { return pendulumThreshold(80) }, 0.01,
		"Look for the λ at which μ, and not its root, reaches K²."))

	define("convexification 1", number(func() float64 { return pendulumBend(math.Pi / 2) }, 0.01,
		"j″ = 2(r′² + r·r″), and at π/2 the cosine is zero."))
	define("convexification 2", choice("a", map[string]string{
		"b": "The weight is as steep as before. Does the estimate care which way it slopes?",
		"c": "The solver is not told where the pendulum was released. What is it told at each end?",
	}))
	define("convexification 3", function(pendulumValleys, []float64{0, 500, 1000}, 0,
		"Count the inner points that lie below both neighbours, the true minimum among them."))
}

// pendulumWeightRatio is W(−1)/W(1) at λ = 1000.
func pendulumWeightRatio() float64 {
	return 1 / estimate.Weight{Lambda: 1000, Pole: pendulum.Pole}.Relative(1)
}

// pendulumEnergy is v′²/2 − K·cos v on the exact solution.
func pendulumEnergy(z float64) float64 {
	swing := pendulum.Pendulum{K: 20}
	value, slope := swing.Exact(z)
	return slope*slope/2 - swing.K*math.Cos(value)
}

// pendulumThreshold is the λ at which the bound K/√μ(λ) falls to 1.
func pendulumThreshold(k float64) float64 {
	low, high := 0.0, 8000.0
	for high-low > 1 {
		middle := (low + high) / 2
		if must(estimate.Best(estimate.Weight{Lambda: middle, Pole: pendulum.Pole})).Mu < k*k {
			low = middle
		} else {
			high = middle
		}
	}
	return high
}

// pendulumBend is the second derivative of (s + 3·sin s)².
func pendulumBend(s float64) float64 {
	sin, cos := math.Sincos(s)
	return 2 * ((1+3*cos)*(1+3*cos) - (s+3*sin)*3*sin)
}

// pendulumValleys counts the minima of J(v* + s·(1 − z²)²) for s from −12 to 12.
func pendulumValleys(lambda float64) float64 {
	swing := pendulum.Pendulum{K: 20}
	truth := swing.Truth()
	weight := estimate.Weight{Lambda: lambda, Pole: pendulum.Pole}
	j := func(s float64) (sum float64) {
		for i, z := range truth.Axes[0].Nodes {
			v := truth.Values[i]
			residual := s*(12*z*z-4) + swing.K*(math.Sin(v+s*(1-z*z)*(1-z*z))-math.Sin(v))
			sum += weight.Relative(z) * residual * residual
		}
		return sum
	}
	const spacing = 0.1
	count := 0.0
	for i := -119; i < 120; i++ {
		if s := float64(i) * spacing; j(s) < min(j(s-spacing), j(s+spacing)) {
			count++
		}
	}
	return count
}
