package estimate_test

import (
	"fmt"

	"github.com/carlemanlab/carlemanlab/carleman/estimate"
)

func ExampleBest() {
	fmt.Println(estimate.Best(estimate.Weight{Lambda: 10, Pole: -10}))
	// Output: μ = 31.3629, C = 0.0304246 <nil>
}
