package study

import (
	"errors"
	"fmt"
	"math"
)

// Plan says what to sweep.
type Plan struct {
	Parameter string // its name, for tables and plots
	Values    []float64
	// Seeds is the number of seeds, which run from 1. Zero means one.
	Seeds int
	// Checkpoint names a file in which finished trials are kept, so that a
	// later run does only the rest. Values and seeds may be added in between.
	// Each line of the file is one JSON value: a header, and then the outcomes.
	Checkpoint string
}

// maxTrials keeps the outcomes within memory.
const maxTrials = 1e7

func (p Plan) check() error {
	if len(p.Values) == 0 || p.Seeds < 0 {
		return errors.New("study: there is nothing to run: " +
			"give at least one value, and a number of seeds that is not negative")
	}
	if float64(len(p.Values))*float64(p.Seeds) > maxTrials {
		return errors.New("study: over ten million trials: use fewer values or seeds")
	}
	seen := map[float64]bool{}
	for _, value := range p.Values {
		if !finite(value) || seen[value] {
			return fmt.Errorf("study: the value %g is repeated or not finite: give distinct, finite values", value)
		}
		seen[value] = true
	}
	return nil
}

// place identifies one trial of a study.
type place struct {
	value float64
	seed  uint64
}

// places lists the plan's trials, by value and then by seed.
func (p Plan) places() []place {
	places := make([]place, 0, len(p.Values)*p.Seeds)
	for _, value := range p.Values {
		for i := range p.Seeds {
			places = append(places, place{value: value, seed: uint64(i + 1)})
		}
	}
	return places
}

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }
