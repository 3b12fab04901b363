// Package sampling estimates deviations from random draws.
package sampling

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman/internal/parallel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/progress"
)

// Draw returns one random vector, which the caller may overwrite.
type Draw func() ([]float64, error)

// batches is the number of streams of random numbers. It is fixed, so the result is the same on any machine.
const batches = 8

// RootMeanSquare returns that of each entry over about so many draws, and reports their progress as a stage.
// The draws of one source are made in turn, so they can share storage. All must have the same length.
func RootMeanSquare(ctx context.Context, stage string, draws int, from func(*rand.PCG) Draw) ([]float64, error) {
	each := (draws + batches - 1) / batches
	var sums [batches][]float64
	var errs [batches]error
	var lock sync.Mutex
	done := 0
	parallel.For(batches, func(batch int) {
		draw := from(rand.NewPCG(uint64(batch), 0))
		for i := 0; i < each && errs[batch] == nil; i++ {
			values, err := draw()
			if err == nil {
				sums[batch] = addSquares(sums[batch], values)
			}
			lock.Lock()
			done++
			errs[batch] = cmp.Or(err, progress.Report(ctx, stage, done, batches*each))
			lock.Unlock()
		}
	})
	if err := cmp.Or(errs[:]...); err != nil {
		return nil, err
	}
	total := sums[0]
	for _, sum := range sums[1:] {
		floats.Add(total, sum)
	}
	for i, sum := range total {
		total[i] = math.Sqrt(sum / float64(batches*each))
	}
	return total, nil
}

func addSquares(sum, values []float64) []float64 {
	floats.Mul(values, values)
	if sum != nil {
		floats.Add(values, sum)
	}
	return values
}
