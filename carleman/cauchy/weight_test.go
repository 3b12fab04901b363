package cauchy_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/cauchy"
	"github.com/carlemanlab/carlemanlab/carleman/cauchy/pendulum"
	"github.com/carlemanlab/carlemanlab/carleman/estimate"
	"github.com/carlemanlab/carlemanlab/carleman/field"
)

var swing = pendulum.Pendulum{K: 20}

// solvedStarts counts the random starts, of 20, from which Picard's method finds the pendulum's path.
func solvedStarts(t *testing.T, problem cauchy.Problem) int {
	system := must(cauchy.NewSystem(t.Context(), problem))
	truth := swing.Truth()
	solved := 0
	for seed := range uint64(20) {
		start := must(system.Guess(pendulum.RandomStart(seed)))
		r := must(cauchy.Run(t.Context(), system, start, cauchy.Iteration{Method: cauchy.Picard, MaxSteps: 150}))
		if r.Stop == cauchy.Converged && must(field.Compare(must(r.Last().Component(0)), truth.At)).L2 < 0.01 {
			solved++
		}
	}
	return solved
}

func TestTheWeightDecidesConvergence(t *testing.T) {
	if solved := solvedStarts(t, swing.Problem(0)); solved > 2 {
		t.Errorf("without a weight %d of 20 starts converge", solved)
	}
	for name, weight := range map[string]cauchy.Weight{
		"the paper's": cauchy.PaperWeight{Lambda: 1000, Pole: -10},
		"mirrored":    cauchy.PaperWeight{Lambda: 1000, Pole: 10},
		"exponential": cauchy.Exponential{Lambda: 8},
		"the user's":  cauchy.WeightFunc(func(z float64) float64 { return 1e40 * math.Pow(z+3, -20) }),
	} {
		problem := swing.Problem(0)
		problem.Weight = weight
		if solved := solvedStarts(t, problem); solved != 20 {
			t.Errorf("with %s weight %d of 20 starts converge", name, solved)
		}
	}
}

func TestContractionStaysUnderTheBound(t *testing.T) {
	for _, lambda := range []float64{0, 1000, 2000, 4000} {
		mu := must(estimate.Best(estimate.Weight{Lambda: lambda, Pole: pendulum.Pole})).Mu
		bound := swing.K / math.Sqrt(mu)
		system := must(cauchy.NewSystem(t.Context(), swing.Problem(lambda)))
		worst := 0.0
		for seed := range uint64(10) {
			start := must(system.Guess(pendulum.RandomStart(seed)))
			steps := must(cauchy.Run(t.Context(), system, start, cauchy.Iteration{Method: cauchy.Picard, MaxSteps: 30})).Steps
			// The bound is for two iterates that both meet the data, which a start does not.
			for k := 3; k < len(steps) && steps[k].Weighted > 1e-9; k++ {
				worst = max(worst, steps[k].Weighted/steps[k-1].Weighted)
			}
		}
		// The bound is attained by no iterate, but the worst of them comes within a factor of a few.
		if worst > bound || worst < bound/5 {
			t.Errorf("λ = %g: the worst step shrinks by %.3f, and the bound is %.3f", lambda, worst, bound)
		}
	}
}

func TestOnlyTheShapeOfTheWeightCounts(t *testing.T) {
	var answers []*mat.Dense
	for _, size := range []float64{1e-80, 1e80} {
		problem := swing.Problem(0)
		problem.Epsilon = 1e-9
		problem.Weight = cauchy.WeightFunc(func(z float64) float64 { return size * math.Exp(-4*z) })
		answers = append(answers, must(cauchy.Solve(t.Context(), problem, cauchy.Iteration{})).Last().Values())
	}
	if !mat.EqualApprox(answers[0], answers[1], 1e-8) {
		t.Error("scaling the weight changed the answer")
	}
}
