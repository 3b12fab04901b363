package main

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"
	"gonum.org/v1/gonum/stat"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/field"
	"github.com/carlemanlab/carlemanlab/kernelext/figure"
)

// coverage says how often the truth lies within two errors of each prior's result, on the blind phantoms.
func coverage() *figure.Table {
	table := figure.NewTable("prior", "phantoms", "nodes covered", "least and most", "‖error‖/‖c − truth‖", "means covered")
	for _, prior := range priors {
		for _, kind := range kinds {
			var shares, ratios []float64
			covered, means := 0, 0
			for _, t := range ofKind(blindTrials(), kind) {
				r, regions := t.refined[prior], t.regions()
				posterior := must(r.Posterior(ctx, regions...))
				share, ratio := cover(r.C, posterior.Error, t.truth)
				shares, ratios = append(shares, share), append(ratios, ratio)
				for i, mean := range posterior.Means {
					lo, hi := mean.Interval()
					truth := must(t.truth.Mean(regions[i]))
					means++
					if lo <= truth && truth <= hi {
						covered++
					}
				}
			}
			if shares == nil {
				continue
			}
			table.Add(prior, fmt.Sprintf("%d %s", len(shares), kind), fmt.Sprintf("%.0f%%", 100*stat.Mean(shares, nil)),
				fmt.Sprintf("%.0f–%.0f%%", 100*floats.Min(shares), 100*floats.Max(shares)),
				fmt.Sprintf("%.1f", quantile(0.5, ratios)), fmt.Sprintf("%d of %d", covered, means))
		}
	}
	return table
}

// regions returns the middle of the box, and a square of side 0.4 around the truth's extreme.
func (t trial) regions() []field.Region {
	square := func(x, z, half float64) field.Region {
		return field.Region{X: &field.Interval{Lo: x - half, Hi: x + half}, Z: &field.Interval{Lo: z - half, Hi: z + half}}
	}
	extreme := floats.MaxIdx(t.truth.Values)
	if floats.Min(t.truth.Values) < -t.truth.Values[extreme] {
		extreme = floats.MinIdx(t.truth.Values)
	}
	x, _, z := t.truth.Position(extreme)
	return []field.Region{square(0, 0, 0.5), square(x, z, 0.2)}
}

// cover returns the share of the nodes in and around the inclusions at which the truth
// lies within two errors of c, and the norm of the error there over that of c − truth.
func cover(c, errs, truth *carleman.Field) (share, ratio float64) {
	var claimed, actual []float64
	for node, near := range nearInclusions(truth) {
		if !near {
			continue
		}
		miss := math.Abs(c.Values[node] - truth.Values[node])
		claimed, actual = append(claimed, errs.Values[node]), append(actual, miss)
		if miss <= 2*errs.Values[node] {
			share++
		}
	}
	return share / float64(len(actual)), floats.Norm(claimed, 2) / floats.Norm(actual, 2)
}

// nearInclusions marks the nodes within 0.15 of one at which the truth exceeds 2% of its extreme.
func nearInclusions(truth *carleman.Field) []bool {
	const margin, faint = 0.15, 0.02
	least := faint * floats.Norm(truth.Values, math.Inf(1))
	point := func(node int) r3.Vec {
		x, y, z := truth.Position(node)
		return r3.Vec{X: x, Y: y, Z: z}
	}
	var inside []r3.Vec
	for node, value := range truth.Values {
		if math.Abs(value) > least {
			inside = append(inside, point(node))
		}
	}
	near := make([]bool, len(truth.Values))
	for node := range near {
		at := point(node)
		near[node] = slices.ContainsFunc(inside, func(p r3.Vec) bool { return r3.Norm2(r3.Sub(at, p)) < margin*margin })
	}
	return near
}
