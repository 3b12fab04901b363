// Package study repeats an experiment over values of a parameter and over
// seeds, on all cores, and resumes after an interruption.
package study

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/carlemanlab/carlemanlab/carleman/internal/parallel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/progress"
)

// Run carries out the plan. A trial that fails or panics is recorded, and does
// not stop the others; if all fail, that is an error.
//
// Before it resumes from a checkpoint, Run repeats some of the stored trials,
// and returns [ErrStale] if one no longer gives what is stored.
func Run(ctx context.Context, plan Plan, trial Trial) (*Result, error) {
	if ctx == nil {
		return nil, errors.New("study: the context is nil: pass context.Background()")
	}
	if trial == nil {
		return nil, errors.New("study: there is nothing to run: give a trial")
	}
	err := plan.check()
	if err != nil {
		return nil, err
	}
	plan.Values = slices.Clone(plan.Values) // the result keeps the plan, and the caller may reuse the slice
	plan.Seeds = max(1, plan.Seeds)

	kept, err := resume(ctx, plan, trial)
	if err != nil {
		return nil, err
	}
	outcomes, err := sweep(ctx, plan, trial, kept)
	if err != nil {
		return nil, err
	}
	result := &Result{Plan: plan, Outcomes: outcomes}
	if len(result.Names()) == 0 {
		return nil, fmt.Errorf("study: every trial failed, the first with: %s", outcomes[0].Failure)
	}
	return result, nil
}

// resume returns the plan's checkpoint, ready to be added to. It leaves a stale one as it is.
func resume(ctx context.Context, plan Plan, trial Trial) (*checkpoint, error) {
	kept, err := openCheckpoint(plan.Checkpoint, plan.Parameter)
	if err != nil {
		return nil, err
	}
	err = checkWitnesses(ctx, plan, trial, kept)
	if err != nil {
		return nil, err
	}
	kept.repair()
	return kept, nil
}

// sweep runs the trials that the checkpoint lacks, and adds those that succeed to it.
func sweep(ctx context.Context, plan Plan, trial Trial, kept *checkpoint) ([]Outcome, error) {
	places := plan.places()
	outcomes := make([]Outcome, len(places))
	var (
		lock     sync.Mutex // guards the file, done and writeErr
		done     int
		writeErr error
	)
	parallel.For(len(places), func(i int) {
		if ctx.Err() != nil {
			return
		}
		at := places[i]
		metrics, stored := kept.finished[at]
		if stored {
			outcomes[i] = Outcome{Value: at.value, Seed: at.seed, Metrics: metrics}
		} else {
			outcomes[i] = trial.run(ctx, at)
		}

		lock.Lock()
		defer lock.Unlock()
		if !stored && outcomes[i].Metrics != nil && writeErr == nil {
			writeErr = kept.add(outcomes[i])
		}
		done++
		_ = progress.Report(ctx, "running the study", done, len(places)) // its error is that of ctx
	})
	return outcomes, cmp.Or(ctx.Err(), writeErr)
}
