package study_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync"
	"testing"

	"github.com/carlemanlab/carlemanlab/carleman/internal/fixture"
	"github.com/carlemanlab/carlemanlab/carleman/study"
)

func withExtraMetric(_ context.Context, value float64, seed uint64) (study.Metrics, error) {
	return study.Metrics{"m": value * float64(seed), "extra": 0}, nil
}

func TestAChangedTrialIsStale(t *testing.T) {
	squared := measuring(func(value, seed float64) float64 { return value * value * seed })
	capped := measuring(func(value, seed float64) float64 { return min(value, 8) * seed })
	reseeded := measuring(func(value, seed float64) float64 { return value * seed * seed })
	powered := measuring(func(value, seed float64) float64 { return math.Pow(value, seed) })
	plain := measuring(func(value, _ float64) float64 { return value })
	panicking := measuring(func(_, _ float64) float64 { panic("on purpose") })
	one, two, nine := []float64{1}, []float64{1, 2}, []float64{5, 9, 1, 2, 3, 4, 6, 7, 8}
	for _, test := range []struct {
		name          string
		seeds         int
		stored, asked []float64
		before, after study.Trial
		phrase        string
	}{
		{name: "not at the first value", stored: two, asked: two, before: product, after: squared, phrase: "now 4"},
		{name: "only at the greatest", stored: nine, asked: nine, before: product, after: capped, phrase: "a = 9"},
		{name: "only the seed", seeds: 5, stored: one, asked: one, before: product, after: reseeded, phrase: "seed 5"},
		{name: "value and seed", seeds: 2, stored: two, asked: two, before: plain, after: powered, phrase: "now 4"},
		{name: "gains a metric", stored: one, asked: one, before: product, after: withExtraMetric, phrase: "extra"},
		{name: "loses a metric", stored: one, asked: one, before: withExtraMetric, after: product, phrase: "extra"},
		{name: "fails", stored: one, asked: one, before: product, after: broken, phrase: "broken"},
		{name: "panics", stored: one, asked: one, before: product, after: panicking, phrase: "on purpose"},
		{name: "other values", stored: two, asked: []float64{3}, before: product, after: squared, phrase: "a = 2"},
		{name: "one in common", stored: two, asked: []float64{1, 3}, before: product, after: squared, phrase: "a = 2"},
	} {
		t.Run(test.name, func(t *testing.T) {
			plan := checkpointed(t, test.seeds, test.stored...)
			fixture.Must(study.Run(t.Context(), plan, test.before))
			content := read(plan.Checkpoint)

			plan.Values = test.asked
			_, err := study.Run(t.Context(), plan, test.after)
			fixture.WantError(t, err, "no longer gives", test.phrase, "delete the file")
			if !errors.Is(err, study.ErrStale) || read(plan.Checkpoint) != content {
				t.Errorf("got %v, want ErrStale and the file as it was", err)
			}
			_, err = study.Run(t.Context(), plan, test.before)
			check(t, err)
		})
	}
}

func TestWitnessesAreFewAndSpread(t *testing.T) {
	ten := []float64{4, 10, 1, 2, 3, 5, 6, 7, 8, 9}
	for _, test := range []struct {
		seeds         int
		stored, asked []float64
		want          []float64 // the value, with the seed as its first decimal
	}{
		{seeds: 1, stored: ten, asked: ten, want: []float64{1.1, 6.1, 10.1}},
		{seeds: 2, stored: ten, asked: ten, want: []float64{1.1, 3.2, 5.1, 7.2, 9.1, 10.2}},
		{seeds: 5, stored: ten, asked: []float64{1, 2, 3, 4}, want: []float64{1.2, 2.3, 3.4, 4.5}},
		{seeds: 5, stored: ten, asked: []float64{7}, want: []float64{7.3, 7.4, 7.5}},
		{seeds: 1, stored: ten, asked: []float64{7}, want: []float64{7.1}},
	} {
		plan := checkpointed(t, test.seeds, test.stored...)
		fixture.Must(study.Run(t.Context(), plan, product))

		var lock sync.Mutex
		var got []float64
		recording := measuring(func(value, seed float64) float64 {
			lock.Lock()
			defer lock.Unlock()
			got = append(got, (10*value+seed)/10)
			return value * seed
		})
		plan.Values = test.asked
		fixture.Must(study.Run(t.Context(), plan, recording))
		slices.Sort(got)
		if !slices.Equal(got, test.want) {
			t.Errorf("%d seeds of %v: repeated %v, want %v", test.seeds, test.asked, got, test.want)
		}
	}
}

func TestAnInterruptedWitnessIsNotStale(t *testing.T) {
	plan := checkpointed(t, 1, 1)
	fixture.Must(study.Run(t.Context(), plan, product))
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := study.Run(ctx, plan, func(ctx context.Context, _ float64, _ uint64) (study.Metrics, error) {
		cancel()
		return nil, ctx.Err()
	})
	if !errors.Is(err, context.Canceled) || errors.Is(err, study.ErrStale) {
		t.Errorf("got %v", err)
	}
}
