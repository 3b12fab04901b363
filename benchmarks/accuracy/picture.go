package main

import (
	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/refine"
	"github.com/carlemanlab/carlemanlab/kernelext/figure"
	"github.com/carlemanlab/carlemanlab/kernelext/printed"
)

// drawTests saves the README's picture: seed 1 of each test, after each stage, under the outline of the truth.
func drawTests(path string) error {
	var before, after []figure.Panel
	for _, s := range tests {
		d := noisy(fine(s.c), 0.05, 1)
		start := reconstruct(d, carleman.Options{})
		refined := must(refine.Run(ctx, d, start, refine.Options{Prior: refine.Auto}))
		outline := figure.Outline("", carleman.Sample("c", s.c, start.C.Axes...))
		outline.Dashed = true
		before = append(before, figure.Heat(s.name+", Carleman method", start.C).With(outline))
		after = append(after, figure.Heat(s.name+", refined", refined.C).With(outline))
	}
	sheet := must(printed.New(figure.Compare(append(before, after...)...)))
	return sheet.Save(path, printed.TwoColumns)
}
