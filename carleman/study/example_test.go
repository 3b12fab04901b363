package study_test

import (
	"context"
	"fmt"
	"log"

	"github.com/carlemanlab/carlemanlab/carleman/study"
)

func ExampleRun() {
	plan := study.Plan{Parameter: "scale", Values: []float64{1, 10}, Seeds: 3}
	trial := func(_ context.Context, scale float64, seed uint64) (study.Metrics, error) {
		return study.Metrics{"size": scale * float64(seed)}, nil
	}
	result, err := study.Run(context.Background(), plan, trial)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%+v\n", result.Summarise("size")[1])
	// Output: {Value:10 Count:3 Min:10 Median:20 Max:30}
}
