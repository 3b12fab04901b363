package carleman

import (
	"cmp"
	"context"

	"github.com/carlemanlab/carlemanlab/carleman/internal/diagnose"
	"github.com/carlemanlab/carlemanlab/carleman/screen"

	"github.com/carlemanlab/carlemanlab/carleman/cauchy"
	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
	"github.com/carlemanlab/carlemanlab/carleman/internal/progress"
	"github.com/carlemanlab/carlemanlab/carleman/internal/reduce"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tune"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// Options overrides the choices of Reconstruct. Whatever is left zero is chosen
// from the data, or is the paper's. For λ = 0, set Weights.Unweighted.
type Options struct {
	Noise     *Noise
	Cutoff    Cutoff
	Weights   Weights
	Iteration Iteration
	// AsPrinted uses the paper's projection, functional, N and weights, and
	// Picard's method alone, without screening. It diverges on noisy data.
	AsPrinted bool
	// Unscreened uses every sample as it stands. Otherwise those that package screen flags are left out.
	Unscreened bool
	// Unbinned keeps every pixel of a camera, and gives c at each. Otherwise see measure.NewBinning.
	Unbinned bool
}

// WithProgress returns a context in which long steps, here and in the other
// packages, tell report that done of total parts of a stage are finished.
func WithProgress(ctx context.Context, report func(stage string, done, total int)) context.Context {
	return progress.With(ctx, report)
}

// The stages of Reconstruct, as its progress is reported.
const (
	choosing = iota
	factoring
	iterating
	checking
	done
)

func report(ctx context.Context, stage int) error {
	names := []string{"choosing parameters", "factoring", "iterating", "checking against the data", "done"}
	return progress.Report(ctx, names[stage], stage, done)
}

// Reconstruct runs every step. If the iteration does not converge, it returns
// what it has, without a verdict, together with a *StopError. A condition that
// makes g jump at t = 0, unevenly along a face, is an ErrUnsupported: refinement can start without this stage.
func Reconstruct(ctx context.Context, d *Data, o Options) (*Result, error) {
	defer func() { _ = report(ctx, done) }()
	if err := cmp.Or(report(ctx, choosing), o.check(), reduce.CheckData(d)); err != nil {
		return nil, err
	}
	choose := chooseFromData
	if o.AsPrinted {
		choose = chooseAsPrinted
		o.Iteration.Method = cmp.Or(o.Iteration.Method, Picard)
	}
	screening, kept, err := o.screen(ctx, d)
	if err != nil {
		return nil, err
	}
	noise, err := o.noise(kept)
	if err != nil {
		return nil, err
	}
	r := &Result{Screening: screening, Noise: noise}
	used, err := o.bin(r, kept)
	if err != nil {
		return nil, err
	}
	if err := choose(ctx, r, used, o); err != nil {
		return nil, err
	}
	if err := r.Boundary.setBinning(r.Binning, kept); err != nil {
		return nil, err
	}

	if err := report(ctx, factoring); err != nil {
		return nil, err
	}
	system, err := NewSystem(ctx, r.Boundary, r.Weights.Weights)
	if err != nil {
		return nil, err
	}
	r.Weights.Weights = system.Weights()

	r.Steps, err = collectSteps(ctx, system, o.Iteration)
	if err != nil {
		return nil, err
	}
	final := number.Last(r.Steps)
	r.C = final.Coefficient()
	r.Depth = tune.Depth(r.Boundary.fitted)
	r.Stop = final.Stop
	if r.Stop != Converged {
		return r, &StopError{Last: final}
	}

	if err := report(ctx, checking); err != nil {
		return nil, err
	}
	r.Verdict, err = system.Assess(ctx, used, r.Binning.Noise(noise), final)
	if err != nil {
		return nil, err
	}
	r.Verdict.Warnings = diagnose.WithOmissions(r.Verdict.Warnings, d, kept, screening, r.Boundary.Cutoff().Horizon)
	return r, nil
}

// check finds what would otherwise fail only after some of the work.
func (o Options) check() error {
	return cmp.Or(cauchy.Iteration(o.Iteration).Validate(), reduce.CheckMemory(o.Cutoff, 1))
}

// screen returns what screening finds, and the data without it.
func (o Options) screen(ctx context.Context, d *Data) (*screen.Report, *Data, error) {
	if o.Unscreened || o.AsPrinted {
		return nil, d, nil
	}
	return screen.Clean(ctx, d)
}

// bin sets the binning of a result, and returns the data on its bins.
func (o Options) bin(r *Result, d *Data) (_ *Data, err error) {
	if o.Unbinned {
		return d, nil
	}
	r.Binning, err = measure.NewBinning(d)
	if err != nil {
		return nil, err
	}
	return r.Binning.Apply(d)
}

func (o Options) noise(d *Data) (Noise, error) {
	if o.Noise != nil {
		return *o.Noise, o.Noise.Validate()
	}
	return EstimateNoise(d)
}

// chooseFromData sets the cut-off, the boundary and the weights of a result.
func chooseFromData(ctx context.Context, r *Result, d *Data, o Options) (err error) {
	noise := r.Binning.Noise(r.Noise)
	r.Cutoff, err = SelectCutoff(d, noise, o.Cutoff)
	if err != nil {
		return err
	}
	r.Boundary, err = Project(d, r.Cutoff.Cutoff, noise)
	if err != nil {
		return err
	}
	r.Weights, err = SelectWeights(ctx, r.Boundary, o.Weights)
	return err
}

// chooseAsPrinted sets them as the paper does.
func chooseAsPrinted(_ context.Context, r *Result, d *Data, o Options) (err error) {
	printed := Cutoff{X: 15, T: 10}
	if d.Dim() == 3 {
		printed = Cutoff{X: 8, Y: 8, T: 8}
	}
	r.Cutoff.Cutoff = reduce.FillCutoff(o.Cutoff, printed)
	r.Weights.Weights = reduce.FillWeights(o.Weights, PaperWeights())
	r.Boundary, err = ProjectAsPrinted(d, r.Cutoff.Cutoff)
	return err
}

// collectSteps iterates from the initial guess, and keeps what Result.Steps holds.
func collectSteps(ctx context.Context, s *System, how Iteration) ([]*Iterate, error) {
	const allUpTo, thenEvery = 100, 10
	steps := []*Iterate{s.InitialGuess()}
	for it, err := range s.Steps(progress.With(ctx, nil), steps[0], how) {
		if err = cmp.Or(err, report(ctx, iterating)); err != nil {
			return nil, err
		}
		if it.Step <= allUpTo || it.Step%thenEvery == 0 || it.Stop != Running {
			steps = append(steps, it)
		}
	}
	return steps, nil
}
