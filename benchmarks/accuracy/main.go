// Command accuracy measures the tables of docs/results.md. Name the tables that you want, or none for all.
package main

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"log"
	"maps"
	"math"
	"slices"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/forward"
	"github.com/carlemanlab/carlemanlab/carleman/phantom"
	"github.com/carlemanlab/carlemanlab/kernelext/figure"
)

var ctx = context.Background()

var (
	firstSeed = flag.Uint64("first", 0, "the first seed of the tables faults, headline, coverage and solid-blind (default: their own)")
	picture   = flag.String("picture", "", "draw the paper's three tests in this file, in place of the tables")
	seedCount = flag.Uint64("seeds", 0, "their number of seeds (default: their own)")
)

// blindSeeds returns the seeds of a table, unless the flags name others. No constant was set on them.
func blindSeeds(first, count uint64) (seeds []uint64) {
	for i := range cmp.Or(*seedCount, count) {
		seeds = append(seeds, cmp.Or(*firstSeed, first)+i)
	}
	return seeds
}

func main() {
	tables := map[string]func() *figure.Table{
		"hindsight": hindsight, "starts": starts, "solid": solid, "scatter": scatter,
		"oneface": oneFace, "oneface-depth": oneFaceDepth,
		"pendulum": pendulumTable, "faults": faults, "slabs": slabs,
		"headline": headline, "coverage": coverage,
		"solid-refined": solidRefined, "solid-blind": solidBlind,
	}
	flag.Parse()
	if *picture != "" {
		if err := drawTests(*picture); err != nil {
			log.Fatal(err)
		}
		return
	}
	names := flag.Args()
	if len(names) == 0 {
		names = slices.Sorted(maps.Keys(tables))
	}
	for _, name := range names {
		if tables[name] == nil {
			log.Fatalf("there is no table %q: choose from %v", name, slices.Sorted(maps.Keys(tables)))
		}
		fmt.Printf("%s\n%v\n\n", name, tables[name]())
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

type subject struct {
	name  string
	c     carleman.Func
	sharp bool
}

func bump(x, z, width, thickness, height float64) subject {
	b := phantom.Bump{X: x, Z: z, Width: width, Thickness: thickness, Height: height}
	return subject{name: fmt.Sprintf("bump %g × %g at (%g, %g), height %g", width, thickness, x, z, height), c: b.At}
}

func gaussian(x0, z0, sigma, height float64) subject {
	return subject{name: fmt.Sprintf("Gaussian σ = %g at (%g, %g), height %g", sigma, x0, z0, height), c: func(x, y, z float64) float64 {
		return height * math.Exp(-((x-x0)*(x-x0)+y*y+(z-z0)*(z-z0))/(2*sigma*sigma))
	}}
}

var tests = []subject{{"Test 1", phantom.Test1, false}, {"Test 2", phantom.Test2, true}, {"Test 3", phantom.Test3, true}}

// others have other shapes, signs, sizes and depths than the tests.
var others = []subject{
	gaussian(0.25, 0.1, 0.3, 1), bump(0.1, -0.35, 0.8, 0.55, 1.5), bump(-0.25, 0.25, 0.65, 0.65, -3),
}

func simulate(c carleman.Func, setup forward.Setup) *carleman.Data {
	return must(forward.Simulate(ctx, must(forward.New(c, setup))))
}

// fine returns data from a grid twice as fine as the paper's.
func fine(c carleman.Func) *carleman.Data { return simulate(c, forward.Paper().Refined(2)) }

func noisy(d *carleman.Data, delta float64, seed int) *carleman.Data {
	return must(forward.AddNoise(d, forward.Uniform(delta), uint64(seed)))
}

func reconstruct(d *carleman.Data, o carleman.Options) *carleman.Result {
	return must(carleman.Reconstruct(ctx, d, o))
}

func l2(c *carleman.Field, truth carleman.Func) float64 { return must(carleman.Compare(c, truth)).L2 }

// overSeeds returns the median and range of a measure over seeds 1 to 5.
func overSeeds(measure func(seed int) float64) string {
	var v []float64
	for seed := 1; seed <= 5; seed++ {
		v = append(v, measure(seed))
	}
	slices.Sort(v)
	return fmt.Sprintf("%.3f (%.3f–%.3f)", v[2], v[0], v[4])
}
