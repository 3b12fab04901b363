package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/carlemanlab/carlemanlab/carleman/cauchy"
	"github.com/carlemanlab/carlemanlab/carleman/cauchy/pendulum"
	"github.com/carlemanlab/carlemanlab/carleman/estimate"
	"github.com/carlemanlab/carlemanlab/carleman/field"
	"github.com/carlemanlab/carlemanlab/kernelext/figure"
)

// pendulumTable runs Picard's method on v″ + 20 sin v = 0 from random starts, as the weight steepens.
func pendulumTable() *figure.Table {
	const starts, noisyRuns, noise, solved = 100, 51, 0.01, 0.01
	swing := pendulum.Pendulum{K: 20}
	truth := swing.Truth()
	errorFrom := func(s *cauchy.System, seed int) float64 {
		start := must(s.Guess(pendulum.RandomStart(uint64(seed))))
		r := must(cauchy.Run(ctx, s, start, cauchy.Iteration{Method: cauchy.Picard, MaxSteps: 150}))
		return must(field.Compare(must(r.Last().Component(0)), truth.At)).L2
	}

	t := figure.NewTable("λ", "bound K/√μ(λ)", "random starts that converge", "median error with noise 0.01")
	for _, lambda := range []float64{0, 10, 200, 300, 1000, 2000, 4000} {
		problem := swing.Problem(lambda)
		system := must(cauchy.NewSystem(ctx, problem))
		converged := 0
		for seed := 1; seed <= starts; seed++ {
			if errorFrom(system, seed) < solved {
				converged++
			}
		}
		rng := rand.New(rand.NewPCG(1, 1))
		var errs []float64
		for seed := 1; seed <= noisyRuns; seed++ {
			noisy := must(system.WithData(ctx, perturbed(problem.Lower, noise, rng), perturbed(problem.Upper, noise, rng)))
			errs = append(errs, errorFrom(noisy, seed))
		}
		slices.Sort(errs)
		best := must(estimate.Best(estimate.Weight{Lambda: lambda, Pole: pendulum.Pole}))
		t.Add(fmt.Sprint(lambda), fmt.Sprintf("%.2f", swing.K/math.Sqrt(best.Mu)),
			fmt.Sprint(converged, " of ", starts), fmt.Sprintf("%.2g", errs[noisyRuns/2]))
	}
	return t
}

// perturbed adds a normal draw to v and to v′.
func perturbed(end cauchy.End, deviation float64, rng *rand.Rand) cauchy.End {
	return cauchy.End{
		Value: []float64{end.Value[0] + deviation*rng.NormFloat64()},
		Slope: []float64{end.Slope[0] + deviation*rng.NormFloat64()},
	}
}
