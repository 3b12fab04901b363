package carleman

import (
	"context"
	"errors"
	"iter"
	"math"

	"github.com/carlemanlab/carlemanlab/carleman/internal/progress"
)

// Steps yields the iterates that follow start, which is first moved into the
// ball if it lies outside. The last iterate carries the reason for stopping.
// An error, such as that of a cancelled context, also ends the sequence.
func (s *System) Steps(ctx context.Context, start *Iterate, how Iteration) iter.Seq2[*Iterate, error] {
	return func(yield func(*Iterate, error) bool) {
		how, err := how.withDefaults()
		if err = errors.Join(err, s.accepts(start), ctx.Err()); err != nil {
			yield(nil, err)
			return
		}
		r := &run{System: s, how: how, yield: yield}
		if how.Method >= Convexification {
			err = r.descendAll(ctx, s.intoBall(start))
		} else {
			err = r.stepAll(ctx, s.intoBall(start))
		}
		if err != nil {
			yield(nil, err)
		}
	}
}

// run is one pass of Steps.
type run struct {
	*System
	how   Iteration
	yield func(*Iterate, error) bool
	taken int
}

var errOverflow = errors.New("carleman: the step overflowed: start from a smaller iterate, or give the ball a finite radius")

func (it *Iterate) checked() (*Iterate, error) {
	if !finite(it.Norm) {
		return nil, errOverflow
	}
	return it, nil
}

// judge decides whether to stop at an iterate that is about remaining from the limit.
func (r *run) judge(it *Iterate, remaining float64) Stop {
	const runaway = 1e8
	switch {
	case !(it.Norm < runaway):
		return Diverged
	case remaining <= r.how.Tolerance && it.OnBall:
		return OnBall
	case remaining <= r.how.Tolerance:
		return Converged
	case r.taken+1 >= r.how.MaxSteps:
		return StepLimit
	}
	return Running
}

// emit yields a copy of an iterate, and reports whether to go on.
func (r *run) emit(ctx context.Context, it *Iterate, stop Stop) bool {
	r.taken++
	total := r.how.MaxSteps
	if stop != Running {
		total = r.taken
	}
	if err := progress.Report(ctx, "iterating", r.taken, total); err != nil {
		r.yield(nil, err)
		return false
	}
	out := *it
	out.Stop = stop
	return r.yield(&out, nil) && stop == Running
}

// contraction watches Picard's steps.
type contraction struct {
	shortest float64
	failures int
}

// failing counts the steps in a row that were not clearly the shortest so far.
func (c *contraction) failing(it *Iterate) int {
	const rate = 0.9
	if c.failures++; it.Distance < rate*c.shortest {
		c.failures = 0
	}
	c.shortest = min(c.shortest, it.Distance)
	return c.failures
}

func (r *run) stepAll(ctx context.Context, it *Iterate) error {
	if r.how.Method == Newton {
		return r.newtonSteps(ctx, it)
	}
	watch, best, least := contraction{shortest: math.Inf(1)}, it, math.Inf(1)
	for {
		next, value, err := r.picard(ctx, it)
		if err != nil {
			return err
		}
		if value < least {
			best, least = it, value
		}
		it = next
		stop, failures := r.judge(it, it.Distance), watch.failing(it)
		switch {
		case r.how.Method == Auto && stop != StepLimit && stop != Converged && (failures >= 2 || stop == Diverged):
			if !r.emit(ctx, it, Running) {
				return nil
			}
			restart := *best
			restart.Step = it.Step
			return r.newtonSteps(ctx, &restart)
		case stop == Running && it.OnBall && failures >= 6:
			stop = Diverged
		}
		if !r.emit(ctx, it, stop) {
			return nil
		}
	}
}

func (r *run) newtonSteps(ctx context.Context, it *Iterate) error {
	for {
		next, full, err := r.newton(ctx, it)
		if err != nil {
			return err
		}
		it = next
		stop := r.judge(it, full)
		if stop == Running && it.Distance == 0 {
			stop = Stalled
		}
		finish := []*Iterate{it}
		if stop == Converged && r.how.Method == Auto {
			finish = append(finish, r.picardIfContracting(ctx, it)...)
		}
		for _, step := range finish[:len(finish)-1] {
			if !r.emit(ctx, step, Running) {
				return nil
			}
		}
		if !r.emit(ctx, last(finish), stop) {
			return nil
		}
	}
}

// picardIfContracting returns Picard's steps from Newton's answer, if they
// converge. The two limits differ a little, and the answer should not depend
// on whether the start was bad enough to need Newton.
func (r *run) picardIfContracting(ctx context.Context, it *Iterate) (steps []*Iterate) {
	watch := contraction{shortest: math.Inf(1)}
	for r.taken+len(steps)+1 < r.how.MaxSteps {
		var err error
		if it, err = r.Picard(ctx, it); err != nil || it.OnBall || watch.failing(it) >= 2 {
			return nil
		}
		if steps = append(steps, it); it.Distance <= r.how.Tolerance {
			return steps
		}
	}
	return nil
}
