package cauchy

import (
	"context"
	"fmt"

	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
)

// Result is a whole iteration.
type Result struct {
	Stop Stop
	// Steps holds the start and the iterates. After the hundredth it holds one in ten, and the last.
	Steps []*Iterate
}

// Solve iterates from the initial guess. If that does not converge, it returns
// what it has together with a *StopError.
func Solve(ctx context.Context, p Problem, how Iteration) (*Result, error) {
	if err := how.Validate(); err != nil {
		return nil, err
	}
	s, err := NewSystem(ctx, p)
	if err != nil {
		return nil, err
	}
	r, err := Run(ctx, s, s.InitialGuess(), how)
	if err == nil && r.Stop != Converged {
		err = &StopError{Last: r.Last()}
	}
	return r, err
}

// Run collects System.Steps. It is for experiments, in which a failure to
// converge is an outcome and not an error: read Result.Stop.
func Run(ctx context.Context, s *System, start *Iterate, how Iteration) (*Result, error) {
	const allUpTo, thenEvery = 100, 10
	r := &Result{Steps: []*Iterate{start}}
	for it, err := range s.Steps(ctx, start, how) {
		if err != nil {
			return nil, err
		}
		if it.Step <= allUpTo || it.Step%thenEvery == 0 || it.Stop != Running {
			r.Steps = append(r.Steps, it)
		}
		r.Stop = it.Stop
	}
	return r, nil
}

// Last returns the final iterate.
func (r *Result) Last() *Iterate {
	if len(r.Steps) == 0 {
		return &Iterate{}
	}
	return number.Last(r.Steps)
}

func (r *Result) String() string {
	if len(r.Steps) == 0 {
		return "an empty result"
	}
	return fmt.Sprintf("%v after %d steps of %v", r.Stop, r.Last().Step, r.Last().Method)
}
