package main

import (
	"context"
	"log"
	"runtime"
	"slices"
	"time"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/forward"
)

var ctx = context.Background()

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// The fixed parameters, which baseline.py repeats.
var (
	cutoff  = carleman.Cutoff{X: 15, T: 10}
	noise   = forward.Uniform(0.05)
	weights = carleman.Weights{Lambda: 10, Pole: -10, Epsilon: 1e-2, Lateral: 0.1, Trust: 1e-3}
)

func simulate(c carleman.Func, setup forward.Setup) *carleman.Data {
	return must(forward.Simulate(ctx, must(forward.New(c, setup))))
}

func newSystem(d *carleman.Data, cutoff carleman.Cutoff) *carleman.System {
	return must(carleman.NewSystem(ctx, must(carleman.Project(d, cutoff, noise)), weights))
}

func finish(s *carleman.System) (final *carleman.Iterate) {
	for it, err := range s.Steps(ctx, s.InitialGuess(), carleman.Iteration{}) {
		final = must(it, err)
	}
	return final
}

// solve goes from samples in memory to c.
func solve(d *carleman.Data, cutoff carleman.Cutoff) *carleman.Field {
	return finish(newSystem(d, cutoff)).Coefficient()
}

// cost is the median time of some work, and the bytes that one run allocates.
type cost struct{ seconds, bytes float64 }

func measure(repeats int, work func()) cost {
	var before, after runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&before)
	work()
	runtime.ReadMemStats(&after)
	seconds := make([]float64, repeats)
	for i := range seconds {
		began := time.Now()
		work()
		seconds[i] = time.Since(began).Seconds()
	}
	slices.Sort(seconds)
	return cost{seconds[repeats/2], float64(after.TotalAlloc - before.TotalAlloc)}
}
