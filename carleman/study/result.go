package study

import (
	"maps"
	"math"
	"slices"
)

// Result holds every outcome, by value and then by seed.
type Result struct {
	Plan     Plan
	Outcomes []Outcome
}

// Names returns the names of the metrics, sorted.
func (r *Result) Names() []string {
	if r == nil {
		return nil
	}
	all := Metrics{}
	for _, outcome := range r.Outcomes {
		maps.Copy(all, outcome.Metrics)
	}
	return slices.Sorted(maps.Keys(all))
}

// Summary is one metric at one value, over the seeds. Its statistics are NaN if Count is 0.
type Summary struct {
	Value            float64
	Count            int // of the trials that measured it
	Min, Median, Max float64
}

// Summarise returns a metric at each value of the plan.
func (r *Result) Summarise(metric string) []Summary {
	if r == nil {
		return nil
	}
	var summaries []Summary
	for group := range slices.Chunk(r.Outcomes, max(1, r.Plan.Seeds)) {
		summaries = append(summaries, summarise(group, metric))
	}
	return summaries
}

// summarise takes the outcomes of one value.
func summarise(group []Outcome, metric string) Summary {
	var samples []float64
	for _, outcome := range group {
		sample, measured := outcome.Metrics[metric]
		if measured {
			samples = append(samples, sample)
		}
	}
	n := len(samples)
	if n == 0 {
		return Summary{Value: group[0].Value, Min: math.NaN(), Median: math.NaN(), Max: math.NaN()}
	}
	slices.Sort(samples)
	median := (samples[n/2] + samples[(n-1)/2]) / 2
	return Summary{Value: group[0].Value, Count: n, Min: samples[0], Median: median, Max: samples[n-1]}
}
