package refine_test

import (
	"context"
	"fmt"
	"log"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/datafile"
	"github.com/carlemanlab/carlemanlab/carleman/internal/fixture"
	"github.com/carlemanlab/carlemanlab/carleman/refine"
)

func ExampleRun() {
	ctx, data := context.Background(), fixture.Must(datafile.Read("../../data/sample.npz", datafile.Given{}))
	start := fixture.Must(carleman.Reconstruct(ctx, data, carleman.Options{}))
	sharp, err := refine.Run(ctx, data, start, refine.Options{Prior: refine.Smooth, Nodes: 31})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("a peak of 2 is found as %.1f, and then as %.1f\n", start.C.At(0.2, 0, 0.3), sharp.C.At(0.2, 0, 0.3))
	// Output: a peak of 2 is found as 1.6, and then as 1.9
}
