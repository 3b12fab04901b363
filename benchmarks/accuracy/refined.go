package main

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/refine"
	"github.com/carlemanlab/carlemanlab/carleman/uncertainty"
	"github.com/carlemanlab/carlemanlab/kernelext/figure"
)

func (s subject) prior() refine.Prior {
	if s.sharp {
		return refine.Edges
	}
	return refine.Smooth
}

// scatter compares the map of one data set with the spread over 200, each with its own chosen parameters.
func scatter() *figure.Table {
	t := figure.NewTable("stage", "phantom", "‖map − spread‖/‖spread‖", "‖map‖/‖spread‖")
	for i, s := range []subject{tests[0], tests[0], tests[2]} {
		clean, name := fine(s.c), "carleman"
		var draws [][]float64
		var predicted []float64
		for seed := 1; seed <= 200; seed++ {
			d := noisy(clean, 0.05, seed)
			first := reconstruct(d, carleman.Options{})
			var stage uncertainty.Stage = first
			if i > 0 {
				second := must(refine.Run(ctx, d, first, refine.Options{Prior: s.prior(), Nodes: 31}))
				stage, name = second, second.Stage()+", 31 nodes"
			}
			if draws = append(draws, stage.Coefficient().Values); seed == 1 {
				predicted = must(uncertainty.Deviation(ctx, d, first.Noise, stage)).Values
			}
		}
		spread, column := make([]float64, len(predicted)), make([]float64, len(draws))
		for node := range spread {
			for k, draw := range draws {
				column[k] = draw[node]
			}
			spread[node] = stat.StdDev(column, nil)
		}
		t.Add(name, s.name, floats.Distance(predicted, spread, 2)/floats.Norm(spread, 2), floats.Norm(predicted, 2)/floats.Norm(spread, 2))
	}
	return t
}
