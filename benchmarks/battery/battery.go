// Package battery measures how often a wrong c comes with no warning, and a sound one with a warning.
// It draws phantoms, set-ups and faults from seeds.
package battery

import (
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// Sound is the name of the runs that have no fault.
const Sound = "none"

// Outcome is what became of a run.
type Outcome int

// The outcomes.
const (
	Mended Outcome = iota // no warning, and c is not wrong
	Named                 // a warning of the right kind
	Warned                // another warning, or a refusal
	Silent                // c is wrong, with no warning
)

// Run is one reconstruction.
type Run struct {
	Seed         uint64
	Setup, Fault string
	Outcome      Outcome
	// Error is the relative L² error of c, and SoundError that of the same data without the fault.
	Error, SoundError float64
	Said              string // the kinds of the warnings, or the refusal
}

func (r Run) String() string {
	return fmt.Sprintf("seed %d, fault: %s; %s; error %.2f against %.2f; %s",
		r.Seed, r.Fault, r.Setup, r.Error, r.SoundError, r.Said)
}

// Faults returns the names of the kinds of fault. Seeds take them in turn.
func Faults() []string {
	var names []string
	for _, f := range faults {
		names = append(names, f.name)
	}
	return names
}

// Try reconstructs the experiment of a seed twice: as it is, and with a fault.
func Try(ctx context.Context, seed uint64) (sound, faulty Run, _ error) {
	e, err := newExperiment(ctx, seed)
	if err != nil {
		return sound, faulty, err
	}
	f := faults[seed%uint64(len(faults))]
	copied := e.data.Map(func(_ measure.Series, samples *mat.Dense) *mat.Dense { return mat.DenseCopyOf(samples) })
	t := &trial{dice: newDice(seed, 2), Data: copied, of: e}
	f.spoil(ctx, t)
	if t.err != nil {
		return sound, faulty, t.err
	}
	sound = e.run(ctx, e.data, fault{name: Sound})
	sound.SoundError = sound.Error
	faulty = e.run(ctx, t.Data, f)
	faulty.SoundError = sound.Error
	if faulty.Outcome == Mended && !(faulty.Error <= 1.25*sound.Error+0.03) {
		faulty.Outcome = Silent
	}
	return sound, faulty, ctx.Err()
}

// notices say what was left out. They give no reason to doubt c, so they do not excuse a wrong one.
// On sound data they are false alarms all the same.
var notices = []carleman.WarningKind{carleman.MissingSamples, carleman.Screened, carleman.EndsEarly}

func (e *experiment) run(ctx context.Context, d *carleman.Data, f fault) Run {
	run := Run{Seed: e.seed, Setup: e.name, Fault: f.name}
	var accuracy carleman.Accuracy
	r, err := carleman.Reconstruct(ctx, d, carleman.Options{Cutoff: carleman.Cutoff{Nodes: 31}})
	if err == nil {
		accuracy, err = carleman.Compare(r.C, e.truth)
	}
	if err != nil {
		run.Outcome, run.Said = Warned, err.Error()
		return run
	}
	run.Error = accuracy.L2
	for _, w := range r.Verdict.Warnings {
		run.Said += string(w.Kind) + " "
		switch {
		case slices.Contains(f.kinds, w.Kind):
			run.Outcome = Named
		case run.Outcome == Mended && (f.name == Sound || !slices.Contains(notices, w.Kind)):
			run.Outcome = Warned
		}
	}
	return run
}
