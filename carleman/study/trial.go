package study

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/carlemanlab/carlemanlab/carleman/internal/progress"
)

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
	// Failure is the message of a trial that returned an error, panicked, or gave a metric that is not finite.
	Failure string `json:"-"`
}

// run returns an outcome that has either metrics or a failure.
func (trial Trial) run(ctx context.Context, at place) (outcome Outcome) {
	outcome = Outcome{Value: at.value, Seed: at.seed}
	// A trial runs on a worker's goroutine, where the caller of Run could not recover a panic.
	defer func() {
		cause := recover()
		if cause != nil {
			outcome.Failure = fmt.Sprint("the trial panicked: ", cause)
		}
	}()
	quiet := progress.With(ctx, nil) // the study reports its own progress
	metrics, err := trial(quiet, at.value, at.seed)
	if err == nil {
		err = metrics.check()
	}
	if err != nil {
		outcome.Failure = err.Error()
		return outcome
	}
	outcome.Metrics = maps.Clone(metrics) // the trial may reuse its map
	return outcome
}

func (m Metrics) check() error {
	if len(m) == 0 {
		return errors.New("the trial measured nothing")
	}
	for _, name := range slices.Sorted(maps.Keys(m)) {
		if !finite(m[name]) {
			return fmt.Errorf("%s is %g", name, m[name])
		}
	}
	return nil
}
