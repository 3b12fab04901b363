// Package study repeats an experiment over values of a parameter and over
// seeds, on all cores, and resumes after an interruption.
package study

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"sync"

	"github.com/carlemanlab/carlemanlab/carleman/internal/parallel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/progress"
)

// Plan says what to sweep.
type Plan struct {
	Parameter string // its name, for tables and plots
	Values    []float64
	// Seeds is the number of seeds, which run from 1. Zero means one.
	Seeds int
	// Checkpoint names a file in which finished trials are kept, so that a
	// later run does only the rest. Values and seeds may be added in between.
	Checkpoint string
}

// Metrics is what one trial measured, by name.
type Metrics map[string]float64

// Trial runs the experiment once. Trials run concurrently, and one that is to
// be resumed must give the same metrics each time.
type Trial func(ctx context.Context, value float64, seed uint64) (Metrics, error)

// Outcome is the result of one trial.
type Outcome struct {
	Value   float64 `json:"value"`
	Seed    uint64  `json:"seed"`
	Metrics Metrics `json:"metrics"`
	// Failure is the message of a trial that returned an error, or a metric that is not finite.
	Failure string `json:"-"`
}

// Result holds every outcome, by value and then by seed.
type Result struct {
	Plan     Plan
	Outcomes []Outcome
}

func (p Plan) check(trial Trial) error {
	switch {
	case trial == nil || len(p.Values) == 0 || p.Seeds < 0:
		return errors.New("study: there is nothing to run: give a trial, at least one value, and a number of seeds that is not negative")
	case float64(len(p.Values))*float64(p.Seeds) > 1e7:
		return errors.New("study: over ten million trials: use fewer values or seeds")
	}
	for i, v := range p.Values {
		if !(math.Abs(v) <= math.MaxFloat64) || slices.Index(p.Values, v) < i {
			return fmt.Errorf("study: the value %g is repeated or not finite: give distinct, finite values", v)
		}
	}
	return nil
}

func (trial Trial) run(ctx context.Context, o Outcome) Outcome {
	metrics, err := trial(progress.With(ctx, nil), o.Value, o.Seed)
	for _, name := range slices.Sorted(maps.Keys(metrics)) {
		if !(math.Abs(metrics[name]) <= math.MaxFloat64) {
			err = cmp.Or(err, fmt.Errorf("%s is %g", name, metrics[name]))
		}
	}
	if err == nil && len(metrics) == 0 {
		err = errors.New("the trial measured nothing")
	}
	if o.Metrics = metrics; err != nil {
		o.Metrics, o.Failure = nil, err.Error()
	}
	return o
}

// Run carries out the plan. A trial that fails is recorded, and does not stop
// the others; if all fail, that is an error.
func Run(ctx context.Context, plan Plan, trial Trial) (*Result, error) {
	if err := plan.check(trial); err != nil {
		return nil, err
	}
	plan.Seeds = max(1, plan.Seeds)
	kept, err := openCheckpoint(ctx, plan, trial)
	if err != nil {
		return nil, err
	}
	r := &Result{plan, make([]Outcome, len(plan.Values)*plan.Seeds)}
	var lock sync.Mutex
	done := 0
	parallel.For(len(r.Outcomes), func(i int) {
		o := Outcome{Value: plan.Values[i/plan.Seeds], Seed: uint64(i%plan.Seeds + 1)}
		o.Metrics = kept.finished[place{o.Value, o.Seed}]
		fresh := o.Metrics == nil
		if fresh && ctx.Err() == nil {
			o = trial.run(ctx, o)
		}
		lock.Lock()
		defer lock.Unlock()
		if r.Outcomes[i], done = o, done+1; fresh && o.Metrics != nil {
			err = cmp.Or(err, kept.add(o))
		}
		_ = progress.Report(ctx, "running the study", done, len(r.Outcomes))
	})
	if err = cmp.Or(ctx.Err(), err); err != nil {
		return nil, err
	}
	if len(r.Names()) == 0 {
		return nil, fmt.Errorf("study: every trial failed, the first with: %s", r.Outcomes[0].Failure)
	}
	return r, nil
}

// Names returns the names of the metrics, sorted.
func (r *Result) Names() []string {
	all := Metrics{}
	for _, o := range r.Outcomes {
		maps.Copy(all, o.Metrics)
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
func (r *Result) Summarise(metric string) (summaries []Summary) {
	for group := range slices.Chunk(r.Outcomes, max(1, r.Plan.Seeds)) {
		var v []float64
		for _, o := range group {
			if measured, ok := o.Metrics[metric]; ok {
				v = append(v, measured)
			}
		}
		s := Summary{group[0].Value, len(v), math.NaN(), math.NaN(), math.NaN()}
		if slices.Sort(v); len(v) > 0 {
			s.Min, s.Median, s.Max = v[0], (v[len(v)/2]+v[(len(v)-1)/2])/2, v[len(v)-1]
		}
		summaries = append(summaries, s)
	}
	return summaries
}
