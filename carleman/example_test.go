package carleman_test

import (
	"context"
	"fmt"
	"log"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/forward"
	"github.com/carlemanlab/carlemanlab/carleman/internal/fixture"
	"github.com/carlemanlab/carlemanlab/carleman/phantom"
)

func ExampleReconstruct() {
	ctx := context.Background()
	model, err := forward.New(phantom.Test1, forward.Paper())
	if err != nil {
		log.Fatal(err)
	}
	data, err := forward.Simulate(ctx, model)
	if err != nil {
		log.Fatal(err)
	}
	result, err := carleman.Reconstruct(ctx, data, carleman.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v; fits: %v; c(0, 0.4) = %.1f\n", result.Stop, result.Verdict.Fits, result.C.At(0, 0, 0.4))
	// Output: converged; fits: true; c(0, 0.4) = 1.1
}

// The other examples take up Test 1 at 5% noise, each at its own step.
// must stops on an error.

func noisyData() *carleman.Data { return fixture.Noisy(fixture.Test1(), 0.05, 1) }

func exampleBoundary() *carleman.Boundary {
	return must(carleman.Project(noisyData(), carleman.Cutoff{X: 12, T: 12}, forward.Uniform(0.05)))
}

func exampleSystem() *carleman.System {
	weights := carleman.Weights{Lambda: 10, Pole: -10, Epsilon: 0.01, Lateral: 0.1, Trust: 1e-3}
	return must(carleman.NewSystem(context.Background(), exampleBoundary(), weights))
}

func ExampleEstimateNoise() {
	noise := must(carleman.EstimateNoise(noisyData()))
	fmt.Printf("g has a relative standard deviation of %.3f\n", noise.G.Relative)
	// Output: g has a relative standard deviation of 0.029
}

func ExampleNewMismatch() {
	fmt.Println(must(carleman.NewMismatch(fixture.Test1(), carleman.Cutoff{X: 15, T: 10})))
	// Output: at N = (15, 10) the largest mismatch is 8.8e-06 on the lower face and 0.00012 on the upper
}

func ExampleSelectCutoff() {
	fmt.Println(must(carleman.SelectCutoff(fixture.Test1(), carleman.Noise{}, carleman.Cutoff{})))
	// Output: N = (12, 12) (N = (8, 9) represents the data to the paper's threshold)
}

func ExampleProject() {
	boundary := must(carleman.Project(noisyData(), carleman.Cutoff{X: 12, T: 10}, forward.Uniform(0.05)))
	fmt.Println(boundary.Q[carleman.Upper].Dims())
	// Output: 12 10
}

func ExampleSelectWeights() {
	// λ is kept, and the rest is chosen.
	choice := must(carleman.SelectWeights(context.Background(), exampleBoundary(), carleman.Weights{Lambda: 20}))
	fmt.Printf("λ = %g, trust = %.0e\n", choice.Weights.Lambda, choice.Weights.Trust)
	// Output: λ = 20, trust = 1e-03
}

func ExampleNewSystem() {
	printed := must(carleman.ProjectAsPrinted(fixture.Test1(), carleman.Cutoff{X: 15, T: 10}))
	fmt.Println(must(carleman.NewSystem(context.Background(), printed, carleman.PaperWeights())))
	// Output: 150 equations on 81 nodes; λ = 10, z₀ = -10, ε = 3.16e-07, lateral = 0, λ⁴W on the faces
}

func ExampleSystem_Picard() {
	system := exampleSystem()
	next := must(system.Picard(context.Background(), system.InitialGuess()))
	fmt.Printf("step %d moved v by %.2f\n", next.Step, next.Distance)
	// Output: step 1 moved v by 0.02
}

func ExampleSystem_Newton() {
	system := exampleSystem()
	start := system.InitialGuess()
	next := must(system.Newton(context.Background(), start))
	fmt.Println("J fell:", must(system.Objective(next)) < must(system.Objective(start)))
	// Output: J fell: true
}

func ExampleSystem_Steps() {
	system := exampleSystem()
	for it, err := range system.Steps(context.Background(), system.InitialGuess(), carleman.Iteration{}) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(it.Step, it.Stop)
	}
	// Output:
	// 1 running
	// 2 running
	// 3 converged
}

func ExampleSystem_Assess() {
	system := exampleSystem()
	for _, it := range []*carleman.Iterate{system.InitialGuess(), system.RandomGuess(20, 1)} {
		fmt.Println(must(system.Assess(context.Background(), noisyData(), forward.Uniform(0.05), it)).Fits)
	}
	// Output:
	// true
	// false
}

func ExampleCompare() {
	c := exampleSystem().InitialGuess().Coefficient()
	fmt.Printf("relative L² error %.1f\n", must(carleman.Compare(c, phantom.Test1)).L2)
	// Output: relative L² error 0.2
}
