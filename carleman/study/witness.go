package study

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/carlemanlab/carlemanlab/carleman/internal/parallel"
)

// ErrStale is the error, under [errors.Is], of a checkpoint that was filled by another trial than the present one.
//
// A function cannot be compared with an earlier version of itself, so Run repeats some stored trials, the
// witnesses: one for each stored value of the plan, with the seeds in rotation. There are at least three, if so many
// are stored, and otherwise at most a third of the stored trials, spread evenly from the least value to the
// greatest. A plan that adds to the file, and shares fewer than three values with it, also repeats up to three
// trials from outside the plan. A witness must give the same names, and the same numbers to 1e-6 of their size
// plus 1e-12; in a file of the first release, to 1%.
//
// This is a spot check: it misses a change that touches no witness. Delete the file when you change the trial.
var ErrStale = errors.New("study: the checkpoint is stale")

const (
	minWitnesses     = 3 // both ends and the middle
	storedPerWitness = 3 // so that resuming saves at least two thirds of the work

	// Another processor may round differently.
	relativeTolerance = 1e-6
	absoluteTolerance = 1e-12
	// Refinement with edges gave other third digits in the first release, whose checkpoints must still resume.
	firstReleaseTolerance = 0.01
)

// checkWitnesses repeats stored trials, and reports the first that disagrees with the checkpoint.
func checkWitnesses(ctx context.Context, plan Plan, trial Trial, kept *checkpoint) error {
	stored := kept.finished
	witnesses := chooseWitnesses(plan, stored)
	repeated := make([]Outcome, len(witnesses))
	parallel.For(len(witnesses), func(i int) {
		if ctx.Err() == nil {
			repeated[i] = trial.run(ctx, witnesses[i])
		}
	})
	if ctx.Err() != nil {
		return ctx.Err() // an interrupted witness proves nothing
	}
	for i, at := range witnesses {
		change := describeChange(stored[at], repeated[i], kept.tolerance)
		if change != "" {
			return fmt.Errorf("%w: the trial no longer gives what %s holds for %s = %g and seed %d (%s): "+
				"delete the file, or name another",
				ErrStale, plan.Checkpoint, plan.Parameter, at.value, at.seed, change)
		}
	}
	return nil
}

// describeChange returns nothing if the outcome agrees with what was stored.
func describeChange(stored Metrics, now Outcome, tolerance float64) string {
	if now.Metrics == nil {
		return "it now fails: " + now.Failure
	}
	names := slices.Sorted(maps.Keys(stored))
	namesNow := slices.Sorted(maps.Keys(now.Metrics))
	if !slices.Equal(names, namesNow) {
		return fmt.Sprintf("it measured %q, and now measures %q", names, namesNow)
	}
	for _, name := range names {
		was, is := stored[name], now.Metrics[name]
		if math.Abs(is-was) > tolerance*math.Abs(was)+absoluteTolerance {
			return fmt.Sprintf("%s was %g, and is now %g", name, was, is)
		}
	}
	return ""
}

// seedsByValue is a set of trials.
type seedsByValue map[float64][]uint64

func chooseWitnesses(plan Plan, stored map[place]Metrics) []place {
	planned := map[float64]bool{}
	for _, value := range plan.Values {
		planned[value] = true
	}
	inside, outside := seedsByValue{}, seedsByValue{}
	reused := 0
	for at := range stored {
		if planned[at.value] && at.seed >= 1 && at.seed <= uint64(plan.Seeds) {
			inside[at.value] = append(inside[at.value], at.seed)
			reused++
		} else {
			outside[at.value] = append(outside[at.value], at.seed)
		}
	}
	count := min(len(inside), reused/storedPerWitness)
	witnesses := inside.spread(max(minWitnesses, count))

	// New outcomes will join those outside the plan, and a later plan may use both.
	addsToFile := reused < len(plan.Values)*plan.Seeds
	if addsToFile && len(inside) < minWitnesses {
		witnesses = append(witnesses, outside.spread(minWitnesses)...)
	}
	return witnesses
}

// spread picks up to count ≥ 2 trials, evenly from the greatest value to the least. The seeds rotate from the
// last one down, because seed 1 is the likeliest to hide a change, as the value 1 hides that from v to v².
func (s seedsByValue) spread(count int) []place {
	if len(s) == 0 {
		return nil
	}
	values := slices.Sorted(maps.Keys(s))
	slices.Reverse(values)
	var picked []place
	for k := range count {
		value := values[k*(len(values)-1)/(count-1)]
		seeds := slices.Sorted(slices.Values(s[value]))
		slices.Reverse(seeds)
		at := place{value: value, seed: seeds[k%len(seeds)]}
		if !slices.Contains(picked, at) { // with few trials, the rotation comes round
			picked = append(picked, at)
		}
	}
	return picked
}
