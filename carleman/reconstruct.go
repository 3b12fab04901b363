package carleman

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/carlemanlab/carlemanlab/carleman/internal/progress"
)

// Options overrides the choices of Reconstruct. Whatever is left zero is chosen from the data.
type Options struct {
	Noise     *Noise
	Cutoff    Cutoff
	Weights   Weights
	Iteration Iteration
	// AsPrinted uses the paper's projection, functional, N and weights, and
	// Picard's method alone. It diverges on noisy data.
	AsPrinted bool
}

// Result is a reconstruction, with every choice that led to it.
type Result struct {
	C       *Field
	Stop    Stop
	Verdict Verdict

	Noise    Noise
	Cutoff   CutoffChoice
	Weights  WeightChoice
	Boundary *Boundary
	// Steps holds the initial guess and the iterates. After the hundredth it holds one in ten, and the last.
	Steps []*Iterate
}

// StopError reports an iteration that ended without converging.
type StopError struct{ Last *Iterate }

func (e *StopError) Error() string {
	remedy := map[Stop]string{
		OnBall:    "the constraint ‖v‖ ≤ M is active, so the answer is suspect: check the data and their units, or raise the radius",
		StepLimit: "check the data and their units, allow more steps, or try another method",
		Diverged:  "use the stabilised functional and the default method",
		Stalled:   "use the default method, or raise ε",
	}[e.Last.Stop]
	return fmt.Sprintf("carleman: no convergence: %v %v at step %d: %s", e.Last.Method, e.Last.Stop, e.Last.Step, remedy)
}

// WithProgress returns a context in which long steps, here and in the other
// packages, tell report that done of total parts of a stage are finished.
func WithProgress(ctx context.Context, report func(stage string, done, total int)) context.Context {
	return progress.With(ctx, report)
}

// Reconstruct runs every step. If the iteration does not converge, it returns
// what it has, without a verdict, together with a *StopError.
func Reconstruct(ctx context.Context, d *Data, o Options) (*Result, error) {
	r, stages := &Result{}, 4
	stage := func(name string, done int) error { return progress.Report(ctx, name, done, stages) }
	defer func() { _ = stage("done", stages) }()
	if err := stage("choosing parameters", 0); err != nil {
		return nil, err
	}
	if err := r.choose(ctx, d, o); err != nil {
		return nil, err
	}
	if err := stage("factoring", 1); err != nil {
		return nil, err
	}
	s, err := NewSystem(ctx, r.Boundary, r.Weights.Weights)
	if err != nil {
		return nil, err
	}
	r.Weights.Weights, r.Steps = s.Weights(), []*Iterate{s.InitialGuess()}
	if o.AsPrinted {
		o.Iteration.Method = cmp.Or(o.Iteration.Method, Picard)
	}
	for it, err := range s.Steps(progress.With(ctx, nil), s.InitialGuess(), o.Iteration) {
		if err = cmp.Or(err, stage("iterating", 2)); err != nil {
			return nil, err
		}
		if it.Step <= 100 || it.Step%10 == 0 || it.Stop != Running {
			r.Steps = append(r.Steps, it)
		}
	}
	final := last(r.Steps)
	if r.C, r.Stop = final.Coefficient(), final.Stop; r.Stop != Converged {
		return r, &StopError{final}
	}
	if err := stage("checking against the data", 3); err != nil {
		return nil, err
	}
	if r.Verdict, err = s.Assess(ctx, d, r.Noise, final); err != nil {
		return nil, err
	}
	return r, nil
}

func (r *Result) choose(ctx context.Context, d *Data, o Options) (err error) {
	if _, err := o.Iteration.withDefaults(); err != nil {
		return err
	}
	if err := o.Cutoff.checkMemory(1); err != nil {
		return err
	}
	if o.Noise != nil {
		r.Noise, err = *o.Noise, cmp.Or(d.checkLayout(), o.Noise.check())
	} else {
		r.Noise, err = EstimateNoise(d)
	}
	if err != nil {
		return err
	}
	if o.AsPrinted {
		printed := Cutoff{X: 15, T: 10}
		if d.Dim() == 3 {
			printed = Cutoff{X: 8, Y: 8, T: 8}
		}
		r.Cutoff.Cutoff, r.Weights.Weights = o.Cutoff.or(printed), o.Weights.or(PaperWeights())
		r.Boundary, err = ProjectAsPrinted(d, r.Cutoff.Cutoff)
		return err
	}
	if r.Cutoff, err = SelectCutoff(d, r.Noise, o.Cutoff); err != nil {
		return err
	}
	if r.Boundary, err = Project(d, r.Cutoff.Cutoff, r.Noise); err != nil {
		return err
	}
	r.Weights, err = SelectWeights(ctx, r.Boundary, o.Weights)
	return err
}

// Coefficient returns C.
func (r *Result) Coefficient() *Field { return r.C }

// Stage names the method that gave the result.
func (r *Result) Stage() string {
	if r.Boundary != nil && r.Boundary.asPrinted {
		return "carleman-as-printed"
	}
	return "carleman"
}

// String is a summary of several lines.
func (r *Result) String() string {
	if len(r.Steps) == 0 {
		return "an empty result"
	}
	final, cutoff := last(r.Steps), r.Boundary.Cutoff()
	how := fmt.Sprintf("%v after %d steps of %v", r.Stop, final.Step, final.Method)
	if k := slices.IndexFunc(r.Steps, func(it *Iterate) bool { return it.Method == Newton }); k > 1 {
		how = fmt.Sprintf("%v after %d steps; Picard stopped contracting, so Newton took over at step %d", r.Stop, final.Step, k)
	}
	lines := []string{
		"stage:    " + r.Stage(),
		fmt.Sprint("noise:    ", r.Noise),
		fmt.Sprintf("cut-off:  %v; %d nodes in z; times up to %.4g", r.Cutoff, cutoff.Nodes, cutoff.Horizon),
		fmt.Sprintf("weights:  %v, M = %.3g", r.Weights, r.Weights.Weights.Radius),
		"stop:     " + how,
	}
	if r.Stop == Converged {
		lines = append(lines, fmt.Sprint("result:   ", r.C), fmt.Sprint("verdict:  ", r.Verdict))
	}
	return strings.Join(lines, "\n")
}
