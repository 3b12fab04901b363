package exercise

import (
	"context"
	"math"
	"slices"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/estimate"
	"github.com/carlemanlab/carlemanlab/carleman/forward"
	"github.com/carlemanlab/carlemanlab/carleman/phantom"
)

// Lesson 6.
func init() {
	define("carleman-estimate 1", number(exactly(168.0/96*11*11), 0.01,
		"Take out the factor λ²r⁻¹⁰, and ask at which end of the interval the rest is least."))
	define("carleman-estimate 2", choice("c", map[string]string{
		"a": "That was the answer with the pole below. What is the sign of r now, and so of a?",
		"b": "One end still comes with a helpful sign, and can be dropped. Which?",
		"d": "A straight line has w″ = 0, so some boundary term has to pay for it.",
	}))
	define("carleman-estimate 3", number(func() float64 { return lambdaThatGuarantees(40) }, 0.02,
		"Look for the λ at which μ passes K², with the pole at −10."))
}

// Lesson 15.
func init() {
	define("convergence-theorem 1", number(exactly(math.Ceil(math.Log(1000/(0.003/3))/math.Log(4))), 0,
		"Find the floor θD/(1 − θ) first. Then count how often 1000 must be divided by 4."))
	define("convergence-theorem 2", choice("d", map[string]string{
		"a": "That would hold with exact data. The floor is a sum of two terms: which is larger here?",
		"b": "That is what √ε alone would do. The floor is a sum of two terms: which is larger here?",
		"c": "Nothing in the theorem's floor grows as ε falls.",
	}))
	define("convergence-theorem 3", function(paperWeightRatio, []float64{10, 300, 2000}, 1e-3,
		"W is exp(2λ/r²), with r = 9 at the lower end and r = 11 at the upper."))
}

// Lesson 16.
func init() {
	printed, byInformation := 1e4*carleman.PaperWeights().Carleman(1), 1e-3/(0.005*0.005)
	define("printed-against-stabilised 1", number(exactly(printed/byInformation), 0.02,
		"The printed weight is λ⁴W(1). The other is the trust divided by the variance."))
	define("printed-against-stabilised 2", choice("b", map[string]string{
		"a": "Raising ε pulls v towards zero, so it does tame the iteration. At what price?",
		"c": "ε shrinks the well-measured coefficients along with the noisy ones. Can it tell them apart?",
	}))
	define("printed-against-stabilised 3", number(errorWithPrintedTrust, 0.03,
		"Use the fit by integrals, a lateral weight of 0.1 and ε = 0.01, and leave Trust at zero."))
}

// Lesson 17.
func init() {
	define("global-convergence 1", number(exactly(1/0.2), 0.01,
		"Compare |x| after a step with |x| before it: when is 0.2x² smaller than |x|?"))
	define("global-convergence 2", choice("a", map[string]string{
		"b": "The ball only ever holds an iterate back. Would a larger one make F any weaker?",
		"c": "A run stops on the ball when the solution lies outside it. Here the solution is far inside.",
	}))
	define("global-convergence 3", value(judgeDistancesOfStarts, func() []float64 { return []float64{1, 1, 1, 1, 1} }))
}

// lambdaThatGuarantees returns the λ at which K/√μ is 1 for the paper's pole, by bisection.
func lambdaThatGuarantees(k float64) float64 {
	low, high := 0.0, 1e4
	for high-low > 1 {
		middle := (low + high) / 2
		if must(estimate.Best(estimate.Weight{Lambda: middle, Pole: -10})).Mu < k*k {
			low = middle
		} else {
			high = middle
		}
	}
	return high
}

// paperWeightRatio returns W(−1)/W(1) for the paper's pole.
func paperWeightRatio(lambda float64) float64 {
	return 1 / estimate.Weight{Lambda: lambda, Pole: -10}.Relative(1)
}

// errorWithPrintedTrust returns the error on Test 1 with every change of lesson 16 but the second.
func errorWithPrintedTrust() float64 {
	ctx := context.Background()
	clean := must(forward.Simulate(ctx, must(forward.New(phantom.Test1, forward.Paper()))))
	noisy := must(forward.AddNoise(clean, forward.Uniform(0.05), 1))
	boundary := must(carleman.Project(noisy, carleman.Cutoff{X: 15, T: 10}, must(carleman.EstimateNoise(noisy))))
	w := carleman.PaperWeights()
	w.Lateral, w.Epsilon = 0.1, 1e-2
	system := must(carleman.NewSystem(ctx, boundary, w))
	var last *carleman.Iterate
	for it, err := range system.Steps(ctx, system.InitialGuess(), carleman.Iteration{Method: carleman.Picard}) {
		last = must(it, err)
	}
	return must(carleman.Compare(last.Coefficient(), phantom.Test1)).L2
}

// judgeDistancesOfStarts wants five runs that all end at the usual answer, each in its own way.
func judgeDistancesOfStarts(distances []float64) error {
	if len(distances) != 5 {
		return nudgef("Give one distance for each of five seeds. You gave %d.", len(distances))
	}
	for i, d := range distances {
		if !(d >= 0 && d < 0.01) {
			return nudgef("Run %d ends %.3g away. Use carleman.Auto, and measure its last iterate.", i+1, d)
		}
		if slices.Contains(distances[:i], d) {
			return nudge("Two runs agree to the last digit. Give each a seed of its own, from 1 to 5.")
		}
	}
	return nil
}
