package uncertainty_test

import (
	"context"
	"fmt"
	"log"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/datafile"
	"github.com/carlemanlab/carlemanlab/carleman/internal/fixture"
	"github.com/carlemanlab/carlemanlab/carleman/uncertainty"
)

func ExampleDeviation() {
	ctx, data := context.Background(), fixture.Must(datafile.Read("../../data/sample.npz", datafile.Given{}))
	result := fixture.Must(carleman.Reconstruct(ctx, data, carleman.Options{Cutoff: carleman.Cutoff{Nodes: 21}}))
	sd, err := uncertainty.Deviation(ctx, data, result.Noise, result)
	if err != nil {
		log.Fatal(err)
	}
	// The true value is 2: the error bar does not cover the blur.
	fmt.Printf("%.1f ± %.2f\n", result.C.At(0.2, 0, 0.3), sd.At(0.2, 0, 0.3))
	// Output: 1.6 ± 0.04
}
