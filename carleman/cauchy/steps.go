package cauchy

import (
	"cmp"
	"context"
	"iter"
	"math"

	"github.com/carlemanlab/carlemanlab/carleman/internal/progress"
)

// Steps yields the iterates that follow start, which is first moved into the
// ball if it lies outside. The last iterate carries the reason for stopping.
// An error, such as that of a cancelled context, also ends the sequence.
func (s *System) Steps(ctx context.Context, start *Iterate, how Iteration) iter.Seq2[*Iterate, error] {
	return s.sequence(ctx, start, how, func(r *run, start *Iterate) error { return methods[how.Method].loop(r, start) })
}

// Step is one step of a method. System.Picard and System.Newton are two; build
// your own from them, or from Iterate.Values, System.Gradient and System.NewIterate.
type Step func(ctx context.Context, previous *Iterate) (*Iterate, error)

// StepsBy is Steps for a method of your own. It moves each iterate into the
// ball, measures it, and stops as Picard's method does. how.Method is not used.
func (s *System) StepsBy(ctx context.Context, start *Iterate, step Step, how Iteration) iter.Seq2[*Iterate, error] {
	how.Method = Picard
	return s.sequence(ctx, start, how, func(r *run, it *Iterate) error {
		if step == nil {
			return invalid("the step is nil: pass a function such as System.Picard")
		}
		for {
			next, err := step(ctx, it)
			if err = cmp.Or(err, s.accepts(next)); err != nil {
				return err
			}
			next = s.intoBall(next)
			it = s.after(it, next.v, Custom)
			it.OnBall = next.OnBall
			if !r.emit(it, r.judge(it, it.Distance)) {
				return nil
			}
		}
	})
}

func (s *System) sequence(
	ctx context.Context, start *Iterate, how Iteration, loop func(*run, *Iterate) error,
) iter.Seq2[*Iterate, error] {
	return func(yield func(*Iterate, error) bool) {
		if err := cmp.Or(how.Validate(), s.accepts(start), ctx.Err()); err != nil {
			yield(nil, err)
			return
		}
		r := &run{ctx: ctx, system: s, how: how, yield: yield}
		r.how.MaxSteps = cmp.Or(how.MaxSteps, methods[how.Method].maxSteps)
		r.leastSize = max(s.j.length(s.guess.v), relativeTolerance*s.j.length(start.v))
		if err := loop(r, s.intoBall(start)); err != nil {
			yield(nil, err)
		}
	}
}

// run is one pass of Steps.
type run struct {
	ctx    context.Context
	system *System
	how    Iteration
	yield  func(*Iterate, error) bool
	taken  int
	// leastSize stands in for the size of a v that tends to zero.
	leastSize float64
}

const relativeTolerance = 1e-6

func (r *run) tolerance(it *Iterate) float64 {
	if r.how.Tolerance > 0 {
		return r.how.Tolerance
	}
	return relativeTolerance * max(it.length(it.v), r.leastSize)
}

// judge decides whether to stop at an iterate that is about remaining from the limit.
func (r *run) judge(it *Iterate, remaining float64) Stop {
	// An iterate has run away once it is huge, and also far beyond the size of the data.
	const huge, farBeyond = 1e8, 1e3
	settled := remaining <= r.tolerance(it)
	switch {
	case settled && it.OnBall:
		return OnBall
	case settled && !math.IsInf(it.Norm, 0):
		return Converged
	case !(it.Norm < max(huge, farBeyond*r.system.guess.Norm)):
		return Diverged
	case r.taken+1 >= r.how.MaxSteps:
		return StepLimit
	}
	return Running
}

// emit yields a copy of an iterate, and reports whether to go on.
func (r *run) emit(it *Iterate, stop Stop) bool {
	r.taken++
	total := r.how.MaxSteps
	if stop != Running {
		total = r.taken
	}
	if err := progress.Report(r.ctx, "iterating", r.taken, total); err != nil {
		r.yield(nil, err)
		return false
	}
	out := *it
	out.Stop = stop
	return r.yield(&out, nil) && stop == Running
}
