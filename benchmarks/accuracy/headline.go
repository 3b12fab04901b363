package main

import (
	"fmt"
	"log"
	"slices"
	"sync"

	"gonum.org/v1/gonum/stat"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/phantom"
	"github.com/carlemanlab/carlemanlab/carleman/refine"
	"github.com/carlemanlab/carlemanlab/kernelext/figure"
)

var priors = []refine.Prior{refine.Smooth, refine.Edges, refine.Auto}

// trial is one noisy data set, reconstructed in every way. Nothing is chosen for its phantom.
type trial struct {
	kind    phantom.Kind
	truth   *carleman.Field // averaged over cells
	start   *carleman.Result
	refined map[refine.Prior]*refine.Result
}

func newTrial(c carleman.Func, clean *carleman.Data, seed int) trial {
	d := noisy(clean, 0.05, seed)
	t := trial{start: reconstruct(d, carleman.Options{}), refined: map[refine.Prior]*refine.Result{}}
	t.truth = carleman.CellAverages("truth", c, t.start.C.Axes...)
	for _, prior := range priors {
		t.refined[prior] = must(refine.Run(ctx, d, t.start, refine.Options{Prior: prior}))
	}
	return t
}

func (t trial) errorWith(prior refine.Prior) float64 { return l2(t.refined[prior].C, t.truth.At) }

// errors returns that of the Carleman stage, and then those of the priors.
func (t trial) errors() []float64 {
	errs := []float64{l2(t.start.C, t.truth.At)}
	for _, prior := range priors {
		errs = append(errs, t.errorWith(prior))
	}
	return errs
}

// excess is the error of the automatic prior over that of the better of the other two.
func (t trial) excess() float64 {
	return t.errorWith(refine.Auto) / min(t.errorWith(refine.Smooth), t.errorWith(refine.Edges))
}

// blindTrials are shared by two tables. Each is logged.
var blindTrials = sync.OnceValue(func() (trials []trial) {
	for _, seed := range blindSeeds(400001, 60) {
		c := phantom.Random(seed)
		t := newTrial(c, fine(c), int(seed))
		t.kind = phantom.KindOf(seed)
		log.Printf("seed %d, %s: %.3f; auto/better %.2f", seed, t.kind, t.errors(), t.excess())
		trials = append(trials, t)
	}
	return trials
})

func quantile(share float64, values []float64) float64 {
	return stat.Quantile(share, stat.Empirical, slices.Sorted(slices.Values(values)), nil)
}

func ofKind(trials []trial, kind phantom.Kind) []trial {
	return slices.DeleteFunc(slices.Clone(trials), func(t trial) bool { return t.kind != kind })
}

var kinds = []phantom.Kind{phantom.Smooth, phantom.Mixed, phantom.Sharp}

// headline is the README's table: errors against the truth averaged over cells, at 5% noise.
func headline() *figure.Table {
	table := figure.NewTable("phantom", "Carleman stage", "smooth", "edges", "auto", "auto within 1.1 × the better")
	add := func(name string, share float64, trials []trial) {
		var columns [4][]float64
		within := 0
		for _, t := range trials {
			for i, err := range t.errors() {
				columns[i] = append(columns[i], err)
			}
			if t.excess() <= 1.1 {
				within++
			}
		}
		if len(trials) == 0 {
			return
		}
		row := []any{name}
		for _, column := range columns {
			row = append(row, fmt.Sprintf("%.3f", quantile(share, column)))
		}
		table.Add(append(row, fmt.Sprintf("%d of %d", within, len(trials)))...)
	}
	for _, s := range tests {
		clean := fine(s.c)
		var trials []trial
		for seed := 1; seed <= 5; seed++ {
			trials = append(trials, newTrial(s.c, clean, seed))
		}
		add(s.name+", median", 0.5, trials)
	}
	blind := blindTrials()
	add("blind, median", 0.5, blind)
	add("blind, 90th percentile", 0.9, blind)
	for _, kind := range kinds {
		add(fmt.Sprintf("blind and %s, median", kind), 0.5, ofKind(blind, kind))
	}
	return table
}
