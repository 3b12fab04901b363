package main

import (
	"fmt"
	"log"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/phantom"
	"github.com/carlemanlab/carlemanlab/carleman/refine"
	"github.com/carlemanlab/carlemanlab/kernelext/figure"
)

// solidScores holds what one prior does in one set-up, for each phantom.
type solidScores struct{ errors, covered, seconds []float64 }

func (s *solidScores) add(d *carleman.Data, c carleman.Func, prior refine.Prior) {
	began := time.Now()
	r := must(refine.Run(ctx, d, nil, refine.Options{Prior: prior}))
	s.seconds = append(s.seconds, time.Since(began).Seconds())
	truth := carleman.CellAverages("truth", c, r.C.Axes...)
	share, _ := cover(r.C, must(r.Posterior(ctx)).Error, truth)
	s.errors, s.covered = append(s.errors, l2(r.C, truth.At)), append(s.covered, share)
}

// solidBlind compares the priors on random phantoms in three dimensions. The open set-up is slower, and gets a third.
func solidBlind() *figure.Table {
	table := figure.NewTable("set-up", "phantoms", "prior", "median error", "worst", "nodes covered", "median time")
	for i, setup := range []solidSetup{insulatedSolid, openSolid} {
		seeds := blindSeeds(700001, 9)
		if i > 0 {
			seeds = seeds[:(len(seeds)+2)/3]
		}
		scores := make([]solidScores, len(priors))
		for k, seed := range seeds {
			c := phantom.RandomSolid(seed)
			d := setup.measure(c, int(seed))
			for p, prior := range priors {
				s := &scores[p]
				s.add(d, c, prior)
				log.Printf("%s, seed %d, %s, %v: error %.3f, %.0f%% covered, %.0f s",
					setup.name, seed, phantom.KindOf(seed), prior, s.errors[k], 100*s.covered[k], s.seconds[k])
			}
		}
		for p, s := range scores {
			table.Add(setup.name, len(seeds), priors[p],
				fmt.Sprintf("%.3f", quantile(0.5, s.errors)), fmt.Sprintf("%.3f", floats.Max(s.errors)),
				fmt.Sprintf("%.0f%% (%.0f%%)", 100*stat.Mean(s.covered, nil), 100*floats.Min(s.covered)),
				fmt.Sprintf("%.0f s", quantile(0.5, s.seconds)))
		}
	}
	return table
}
