package forward_test

import (
	"context"
	"fmt"
	"log"

	"github.com/carlemanlab/carlemanlab/carleman/forward"
)

func ExampleSimulate() {
	model, err := forward.New(func(_, _, _ float64) float64 { return 1 }, forward.Paper())
	if err != nil {
		log.Fatal(err)
	}
	data, err := forward.Simulate(context.Background(), model)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("u at t = 0.5 is %.3f, which is 2√e\n", data.F[0].At(40, 4000))
	// Output: u at t = 0.5 is 3.297, which is 2√e
}
