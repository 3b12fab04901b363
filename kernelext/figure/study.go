package figure

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/carlemanlab/carlemanlab/carleman/study"
)

// Study draws the median of a metric, in a band from its least to its greatest value over the seeds.
func Study(r *study.Result, metric string) Panel {
	if r == nil || !slices.Contains(r.Names(), metric) {
		return Panel{Title: metric, Problem: "the study did not measure this: use one of its Names"}
	}
	summaries, c := r.Summarise(metric), Curve{Markers: true}
	slices.SortFunc(summaries, func(a, b study.Summary) int { return cmp.Compare(a.Value, b.Value) })
	for _, s := range summaries {
		c.X, c.Y, c.Low, c.High = append(c.X, s.Value), append(c.Y, s.Median), append(c.Low, s.Min), append(c.High, s.Max)
	}
	p := Lines(fmt.Sprintf("median and range of %d seeds", r.Plan.Seeds), r.Plan.Parameter, metric, c)
	p.LogX = c.X[0] > 0 && c.X[len(c.X)-1] >= 30*c.X[0]
	return p
}

// StudyTable lists the median and range of every metric, and the trials that failed.
func StudyTable(r *study.Result) *Table {
	names := r.Names()
	t := NewTable(slices.Concat([]string{r.Plan.Parameter}, names, []string{"failed"})...)
	var columns [][]study.Summary
	for _, metric := range names {
		columns = append(columns, r.Summarise(metric))
	}
	for i, value := range r.Plan.Values {
		row, failed := []any{fmt.Sprintf("%g", value)}, "0"
		for _, column := range columns {
			s := column[i]
			if row = append(row, "none"); s.Count > 0 {
				row[len(row)-1] = fmt.Sprintf("%.3g (%.3g to %.3g)", s.Median, s.Min, s.Max)
			}
		}
		outcomes := slices.Clone(r.Outcomes[i*r.Plan.Seeds:][:r.Plan.Seeds])
		if failures := slices.DeleteFunc(outcomes, func(o study.Outcome) bool { return o.Failure == "" }); len(failures) > 0 {
			failed = fmt.Sprintf("%d, the first with: %s", len(failures), failures[0].Failure)
		}
		t.Add(append(row, failed)...)
	}
	return t
}
