package cauchy

import (
	"errors"
	"math"

	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
)

// contraction watches whether Picard's steps get shorter.
type contraction struct {
	shortest float64
	failures int // the steps in a row that were not clearly the shortest so far
}

func newContraction() *contraction { return &contraction{shortest: math.Inf(1)} }

func (c *contraction) observe(it *Iterate) {
	c.failures++
	if it.Distance < tuned.ContractionRate*c.shortest {
		c.failures = 0
	}
	c.shortest = min(c.shortest, it.Distance)
}

// picardSteps is the paper's algorithm.
func (r *run) picardSteps(it *Iterate) error {
	watch := newContraction()
	for {
		next, err := r.system.Picard(r.ctx, it)
		if err != nil {
			return err
		}
		it = next
		watch.observe(it)
		stop := r.judge(it, it.Distance)
		if stop == Running && it.OnBall && watch.failures >= tuned.FailuresOnBall {
			stop = Diverged // only the ball holds it back
		}
		if !r.emit(it, stop) {
			return nil
		}
	}
}

// automatic takes Picard steps while they contract, and then Newton steps from the best iterate so far.
func (r *run) automatic(it *Iterate) error {
	watch := newContraction()
	best := *it
	least := math.Inf(1)
	for {
		next, value, err := r.system.picard(r.ctx, it)
		if errors.Is(err, ErrNotFinite) && r.taken > 0 {
			break
		} else if err != nil {
			return err
		}
		if value < least {
			best = *it
			least = value
		}
		it = next
		watch.observe(it)
		stop := r.judge(it, it.Distance)
		failing := stop == Diverged || watch.failures >= tuned.FailuresBeforeNewton
		handOver := failing && stop != Converged && r.taken+1 < r.how.MaxSteps
		if handOver {
			stop = Running
		}
		if !r.emit(it, stop) {
			return nil
		}
		if handOver {
			break
		}
	}
	best.Step = it.Step
	return r.newtonSteps(&best)
}

func (r *run) newtonSteps(it *Iterate) error {
	for {
		next, full, err := r.system.newton(r.ctx, it)
		if err != nil {
			return err
		}
		it = next
		stop := r.judge(it, full)
		if stop == Running && it.Distance == 0 {
			stop = Stalled
		}
		if stop == Converged && r.how.Method == Auto {
			r.finishByPicard(it)
			return nil
		}
		if !r.emit(it, stop) {
			return nil
		}
	}
}

// finishByPicard yields Newton's answer, and Picard's steps from it if they
// converge. The two limits differ a little, and the answer should not depend
// on whether the start was bad enough to need Newton.
func (r *run) finishByPicard(it *Iterate) {
	for _, next := range r.picardIfContracting(it) {
		if !r.emit(it, Running) {
			return
		}
		it = next
	}
	r.emit(it, Converged)
}

// picardIfContracting returns Picard's steps from an iterate, or none unless they converge.
func (r *run) picardIfContracting(it *Iterate) []*Iterate {
	watch := newContraction()
	var steps []*Iterate
	for r.taken+len(steps)+1 < r.how.MaxSteps {
		next, err := r.system.Picard(r.ctx, it)
		if err != nil {
			return nil
		}
		it = next
		watch.observe(it)
		if it.OnBall || watch.failures >= tuned.FailuresBeforeNewton {
			return nil
		}
		steps = append(steps, it)
		if it.Distance <= r.tolerance(it) {
			return steps
		}
	}
	return nil
}
