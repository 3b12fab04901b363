package cauchy_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/cauchy"
	"github.com/carlemanlab/carlemanlab/carleman/cauchy/pendulum"
)

// A pendulum is let go from an angle of 2, and is seen again two seconds later.
func ExampleSolve() {
	problem := cauchy.Problem{
		Grid:   cauchy.Grid{Lo: -1, Hi: 1, Nodes: 201},
		F:      func(dst []float64, z float64, v, slope []float64) { dst[0] = 20 * math.Sin(v[0]) },
		Lower:  cauchy.End{Value: []float64{2}, Slope: []float64{0}},
		Upper:  cauchy.End{Value: []float64{1.8375}, Slope: []float64{-2.4708}},
		Weight: cauchy.PaperWeight{Lambda: 1000, Pole: -10},
	}
	for _, weight := range []cauchy.Weight{nil, problem.Weight} {
		problem.Weight = weight
		result, err := cauchy.Solve(context.Background(), problem, cauchy.Iteration{Method: cauchy.Picard})
		if result == nil {
			log.Fatal(err)
		}
		fmt.Println(result.Stop)
		if err == nil {
			fmt.Printf("v(0) = %.2f\n", result.Last().At(0)[0])
		}
	}
	// Output:
	// reached the step limit
	// converged
	// v(0) = -1.96
}

// A method of your own: the mean of an iterate and its Picard step.
func ExampleSystem_StepsBy() {
	ctx := context.Background()
	system := must(cauchy.NewSystem(ctx, pendulum.Pendulum{K: 20}.Problem(1000)))
	damped := func(ctx context.Context, previous *cauchy.Iterate) (*cauchy.Iterate, error) {
		next, err := system.Picard(ctx, previous)
		if err != nil {
			return nil, err
		}
		var mean mat.Dense
		mean.Add(previous.Values(), next.Values())
		mean.Scale(0.5, &mean)
		return system.NewIterate(&mean)
	}
	for it, err := range system.StepsBy(ctx, system.InitialGuess(), damped, cauchy.Iteration{}) {
		if err != nil {
			log.Fatal(err)
		}
		if it.Stop != cauchy.Running {
			fmt.Printf("%v: v(0) = %.2f\n", it.Stop, it.At(0)[0])
		}
	}
	// Output: converged: v(0) = -1.96
}
