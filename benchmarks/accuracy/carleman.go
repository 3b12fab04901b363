package main

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/forward"
	"github.com/carlemanlab/carlemanlab/carleman/phantom"
	"github.com/carlemanlab/carlemanlab/kernelext/figure"
)

// hindsight divides the error with chosen weights by the error with the best
// ε, lateral weight and trust. Both are means over three seeds, on 31 nodes.
func hindsight() *figure.Table {
	t := figure.NewTable("phantom", "clean", "1%", "5%", "20%", "5%, 41 × 201")
	sparse := forward.Paper()
	sparse.Every, sparse.Times = 2, 201
	for _, s := range slices.Concat(tests, others) {
		row, full := []any{s.name}, fine(s.c)
		for i, delta := range []float64{0, 0.01, 0.05, 0.2, 0.05} {
			if i == 4 {
				full = simulate(s.c, sparse.Refined(2))
			}
			var results []*carleman.Result
			chosen := 0.0
			for seed := 1; seed <= 3 && (delta > 0 || seed == 1); seed++ {
				results = append(results, reconstruct(noisy(full, delta, seed), carleman.Options{Cutoff: carleman.Cutoff{Nodes: 31}}))
				chosen += l2(results[seed-1].C, s.c)
			}
			row = append(row, fmt.Sprintf("%.2f", chosen/leastError(results, s.c)))
		}
		t.Add(row...)
	}
	return t
}

// leastError searches the weights one direction at a time, knowing the truth.
func leastError(results []*carleman.Result, truth carleman.Func) float64 {
	total := func(w carleman.Weights) (sum float64) {
		for _, r := range results {
			s := must(carleman.NewSystem(ctx, r.Boundary, w))
			sum += l2(finish(s, s.InitialGuess()).Coefficient(), truth)
		}
		return sum
	}
	w := results[0].Weights.Weights
	best := total(w)
	for _, factor := range []float64{4, 2} {
		for _, direction := range [][3]float64{{0, 0, 1}, {0, 1, 0}, {1, 0, 0}, {1, 1, 1}} {
			for _, f := range []float64{factor, 1 / factor} {
				for {
					next := w
					next.Epsilon, next.Lateral, next.Trust = w.Epsilon*math.Pow(f, direction[0]), w.Lateral*math.Pow(f, direction[1]), w.Trust*math.Pow(f, direction[2])
					e := total(next)
					if !(e < 0.995*best) {
						break
					}
					w, best = next, e
				}
			}
		}
	}
	return best
}

func finish(s *carleman.System, start *carleman.Iterate) (final *carleman.Iterate) {
	for it, err := range s.Steps(ctx, start, carleman.Iteration{}) {
		final = must(it, err)
	}
	return final
}

// starts scales Test 1, and runs the default method from random starts of 1 to 1000 times the solution's norm.
func starts() *figure.Table {
	t := figure.NewTable("height", "error", "finished by", "starts that reach the same c to 1%", "furthest")
	for _, height := range []float64{1, -10, 8, 15, 25} {
		c := func(x, y, z float64) float64 { return height * phantom.Test1(x, y, z) }
		r := reconstruct(noisy(fine(c), 0.05, 1), carleman.Options{})
		s, usual := must(carleman.NewSystem(ctx, r.Boundary, r.Weights.Weights)), r.Steps[len(r.Steps)-1]
		count, reached, furthest := 10, 0, 0.0
		if height == 1 {
			count = 100
		}
		for seed, factor := range floats.LogSpan(make([]float64, count), 1, 1000) {
			it := finish(s, s.RandomGuess(factor*usual.Norm, uint64(seed)))
			apart := l2(it.Coefficient(), r.C.At)
			if furthest = max(furthest, apart); it.Stop == carleman.Converged && apart < 0.01 {
				reached++
			}
		}
		t.Add(height, l2(r.C, c), usual.Method, fmt.Sprint(reached, " of ", count), furthest)
	}
	return t
}

// solid measures three dimensions, at N = (8, 8, 8).
func solid() *figure.Table {
	t := figure.NewTable("phantom", "error at 5% noise", "distance of the peak from the centre")
	for i, s := range []subject{{name: "ellipsoid", c: phantom.Ellipsoid}, gaussian(0.2, 0.3, 0.35, 1), bump(0, 0.2, 0.75, 0.65, 1)} {
		clean, centre, off := simulate(s.c, forward.Cube()), [][]float64{{0, 0, 0.4}, {0.2, 0, 0.3}, {0, 0, 0.2}}[i], map[int]float64{}
		errs := overSeeds(func(seed int) float64 {
			a := must(carleman.Compare(reconstruct(noisy(clean, 0.05, seed), carleman.Options{Cutoff: carleman.Cutoff{X: 8, Y: 8, T: 8}}).C, s.c))
			off[seed] = floats.Distance([]float64{a.Peaks[0].X, a.Peaks[0].Y, a.Peaks[0].Z}, centre, 2)
			return a.L2
		})
		t.Add(s.name, errs, overSeeds(func(seed int) float64 { return off[seed] }))
	}
	return t
}
