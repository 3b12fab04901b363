package study_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/carlemanlab/carlemanlab/carleman/internal/fixture"
	"github.com/carlemanlab/carlemanlab/carleman/study"
)

// measuring returns a trial with one metric, m.
func measuring(f func(value, seed float64) float64) study.Trial {
	return func(_ context.Context, value float64, seed uint64) (study.Metrics, error) {
		return study.Metrics{"m": f(value, float64(seed))}, nil
	}
}

var product = measuring(func(value, seed float64) float64 { return value * seed })

func broken(context.Context, float64, uint64) (study.Metrics, error) {
	return nil, errors.New("broken")
}

func TestFailuresAreCountedNotHidden(t *testing.T) {
	trial := measuring(func(value, seed float64) float64 {
		if value == 3 && seed == 1 {
			return math.NaN()
		}
		return value * seed
	})
	result := fixture.Must(study.Run(t.Context(), study.Plan{Values: []float64{2, 3}, Seeds: 4}, trial))
	want := []study.Summary{
		{Value: 2, Count: 4, Min: 2, Median: 5, Max: 8},
		{Value: 3, Count: 3, Min: 6, Median: 9, Max: 12},
	}
	got := result.Summarise("m")
	if !reflect.DeepEqual(got, want) || result.Outcomes[4].Failure != "m is NaN" {
		t.Errorf("got %+v, %+v", got, result.Outcomes[4])
	}
	_, err := study.Run(t.Context(), result.Plan, broken)
	fixture.WantError(t, err, "every trial failed", "broken")
}

func TestAPanicFailsOnlyItsTrial(t *testing.T) {
	table := []float64{10, 20}
	trial := measuring(func(value, _ float64) float64 { return table[int(value)] })
	result := fixture.Must(study.Run(t.Context(), study.Plan{Values: []float64{0, 2, 1}, Seeds: 50}, trial))
	for _, outcome := range result.Outcomes {
		panicked := strings.Contains(outcome.Failure, "panicked: runtime error: index out of range")
		if panicked != (outcome.Value == 2) || panicked != (outcome.Metrics == nil) {
			t.Errorf("got %+v", outcome)
		}
	}
}

func TestTheResultSharesNothingWithTheCaller(t *testing.T) {
	values := []float64{1}
	metrics := study.Metrics{"m": 1}
	trial := func(context.Context, float64, uint64) (study.Metrics, error) { return metrics, nil }
	result := fixture.Must(study.Run(t.Context(), study.Plan{Values: values}, trial))
	values[0] = 7
	metrics["m"] = 7
	if result.Plan.Values[0] != 1 || result.Outcomes[0].Metrics["m"] != 1 {
		t.Errorf("the result changed to %+v", result)
	}
}

func TestUnusableArguments(t *testing.T) {
	one := []float64{1}
	for phrase, plan := range map[string]study.Plan{
		"at least one value": {},
		"not negative":       {Values: one, Seeds: -1},
		"ten million":        {Values: one, Seeds: math.MaxInt},
		"1 is repeated":      {Values: []float64{1, 2, 1}},
		"NaN":                {Values: []float64{math.NaN()}},
		"can be read":        {Values: one, Checkpoint: t.TempDir()},
		"can be written":     {Values: one, Checkpoint: t.TempDir() + "/absent/study.jsonl"},
	} {
		_, err := study.Run(t.Context(), plan, product)
		fixture.WantError(t, err, phrase)
	}
	_, err := study.Run(t.Context(), study.Plan{Values: one}, nil)
	fixture.WantError(t, err, "give a trial")
	var noContext context.Context
	_, err = study.Run(noContext, study.Plan{Values: one}, product)
	fixture.WantError(t, err, "context is nil")
}

func TestAnEmptyResultHasNoMetrics(t *testing.T) {
	for _, result := range []*study.Result{nil, {}} {
		if len(result.Names()) != 0 || len(result.Summarise("m")) != 0 {
			t.Errorf("%v has metrics", result)
		}
	}
}
