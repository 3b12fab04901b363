package study_test

import (
	"context"
	"errors"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"sync/atomic"
	"testing"

	"github.com/carlemanlab/carlemanlab/carleman/internal/fixture"
	"github.com/carlemanlab/carlemanlab/carleman/study"
)

func product(_ context.Context, value float64, seed uint64) (study.Metrics, error) {
	return study.Metrics{"product": value * float64(seed)}, nil
}

func TestFailuresAreCountedNotHidden(t *testing.T) {
	r := fixture.Must(study.Run(t.Context(), study.Plan{Values: []float64{2, 3}, Seeds: 4}, func(ctx context.Context, v float64, seed uint64) (study.Metrics, error) {
		if v == 3 && seed == 1 {
			return study.Metrics{"product": math.NaN()}, nil
		}
		return product(ctx, v, seed)
	}))
	want := []study.Summary{{Value: 2, Count: 4, Min: 2, Median: 5, Max: 8}, {Value: 3, Count: 3, Min: 6, Median: 9, Max: 12}}
	if got := r.Summarise("product"); !reflect.DeepEqual(got, want) || r.Outcomes[4].Failure != "product is NaN" {
		t.Errorf("got %+v, %+v", got, r.Outcomes[4])
	}
	_, err := study.Run(t.Context(), r.Plan, func(context.Context, float64, uint64) (study.Metrics, error) { return nil, errors.New("broken") })
	fixture.WantError(t, err, "every trial failed", "broken")
}

func TestResumesAfterAnInterruption(t *testing.T) {
	plan := study.Plan{Parameter: "a", Values: []float64{1, 2, 3, 4}, Seeds: 500, Checkpoint: filepath.Join(t.TempDir(), "study.jsonl")}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var calls atomic.Int64
	counted := func(ctx context.Context, v float64, seed uint64) (study.Metrics, error) {
		if calls.Add(1) == 700 {
			cancel()
		}
		return product(ctx, v, seed)
	}
	if _, err := study.Run(ctx, plan, counted); !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v", err)
	}
	if err := os.Truncate(plan.Checkpoint, fixture.Must(os.Stat(plan.Checkpoint)).Size()-5); err != nil {
		t.Fatal(err)
	}
	resumed := fixture.Must(study.Run(t.Context(), plan, counted))
	whole := fixture.Must(study.Run(t.Context(), study.Plan{Values: plan.Values, Seeds: plan.Seeds}, product))
	// One trial is repeated as a check, and one was cut short.
	if calls.Load() != 2002 || !reflect.DeepEqual(resumed.Outcomes, whole.Outcomes) {
		t.Errorf("%d calls, want 2002, with the same outcomes as one run", calls.Load())
	}

	_, err := study.Run(t.Context(), plan, func(ctx context.Context, v float64, seed uint64) (study.Metrics, error) {
		return product(ctx, v+1, seed)
	})
	fixture.WantError(t, err, "no longer gives")
	plan.Parameter = "b"
	_, err = study.Run(t.Context(), plan, product)
	fixture.WantError(t, err, "not a version 1 checkpoint")
}
