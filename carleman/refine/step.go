package refine

import (
	"cmp"
	"context"
	"iter"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/internal/progress"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
)

// roundness is δ in the total variation, relative to the height of q. It shrinks over the first steps.
func roundness(step int) float64 {
	return max(tuned.Roundness, math.Pow(tuned.RoundnessDecay, float64(step)))
}

// Step takes one Gauss–Newton step. With the Auto prior, those that follow the smooth ones fit inclusions.
func (p *Problem) Step(ctx context.Context, previous *Iterate) (*Iterate, error) {
	if err := p.accepts(previous); err != nil {
		return nil, err
	}
	return p.step(ctx, previous, &shortcut{})
}

func (p *Problem) step(ctx context.Context, previous *Iterate, s *shortcut) (*Iterate, error) {
	if p.auto && previous.choice.smooth != nil {
		return p.inclusionStep(ctx, previous, s)
	}
	next, err := p.penalisedStep(ctx, previous, s)
	if err == nil && p.auto && next.settled() {
		next.choice.smooth = new(*next)
	}
	return next, err
}

// relativeChange returns the size in the box of a change in q and the background, against that of q.
func (p *Problem) relativeChange(change []float64, ofBackground float64, q []float64) float64 {
	const faintest = 1e-4 // the mean square of a q that counts as none
	size := max(meanSquare(p.field("", q, 0).Values), faintest/(p.time*p.time))
	return math.Sqrt(meanSquare(p.field("", change, ofBackground).Values) / size)
}

// penalisedStep is a step with the smooth prior or that of edges, halved until the objective falls.
func (p *Problem) penalisedStep(ctx context.Context, previous *Iterate, s *shortcut) (*Iterate, error) {
	q, e := previous.q, previous.extras()
	x, err := p.expand(ctx, q, e, s)
	if err != nil {
		return nil, err
	}
	next := *previous
	next.problem, next.Step, next.Stop = p, previous.Step+1, carleman.Running
	next.moved, next.outran, next.choice = false, false, choice{}
	next.caution = p.caution(previous)
	next.pinned = previous.pinned || p.atKink(previous)

	floats.Scale(next.caution, x.precisions[:])
	if isFlat(q) {
		x.byExtra[logDiffusivity] = nil // D shows in how the heat of c spreads, so c must take shape first
	}
	if next.pinned {
		x.byExtra[delay] = nil
	}
	goal, err := p.aim(ctx, x, previous, &next)
	if err != nil {
		return nil, err
	}

	direction := floats.SubTo(make([]float64, len(q)), goal.q, q)
	next.Change = p.relativeChange(direction, goal.change[background], goal.q)
	if next.pinned {
		next.spread[delay], next.bias[delay] = previous.spread[delay], previous.bias[delay]
	}
	next.drift = p.drift(goal.change, next.spread)
	objective := func(residual, q []float64, e extras) float64 {
		return floats.Dot(residual, residual) + next.caution*(next.Weight*goal.penalty.value(q)+p.extraPenalty(e))
	}
	if err := next.advance(ctx, direction, goal.change, objective, objective(x.residual, q, e)); err != nil {
		return nil, err
	}
	if p.overshot(previous, &next) {
		wary := *previous
		wary.tall = true
		return p.penalisedStep(ctx, &wary, s)
	}
	if s.reused && !next.moved && !next.settled() {
		s.u = nil // the old Jacobian may be to blame
		return p.penalisedStep(ctx, previous, s)
	}
	return &next, nil
}

// withPrior returns the same problem with the smooth prior or that of edges, and a weight that the evidence chooses.
func (p *Problem) withPrior(prior Prior) *Problem {
	other := *p
	other.prior, other.auto, other.weight = prior, false, 0
	return &other
}

// settle takes penalised steps from an iterate. It returns the last, which has not settled if they stall or run out.
func (p *Problem) settle(ctx context.Context, it *Iterate) (_ *Iterate, err error) {
	var s shortcut
	for range p.maxSteps {
		it, err = p.penalisedStep(ctx, it, &s)
		if err != nil || it.settled() || !it.moved {
			break
		}
	}
	return it, err
}

// fullStep is the solution of the linearised problem, and the penalty that it was found with.
type fullStep struct {
	q       []float64
	change  extras
	penalty *penalty
}

// rounds returns how often a step solves the linearised problem: a few times if the prior or the bounds depend on c.
func (p *Problem) rounds(q []float64) int {
	switch {
	case p.prior == Edges && isFlat(q):
		return 1 // the weight of this round would not suit the next, whose q has a height
	case p.prior == Edges || !math.IsInf(p.bounds[0], 0) || !math.IsInf(p.bounds[1], 0):
		return tuned.Reweightings
	}
	return 1
}

// aim solves the linearised problem. In next it sets the weight, and what that problem says of the fit.
func (p *Problem) aim(ctx context.Context, x expansion, previous, next *Iterate) (fullStep, error) {
	q, rounds := previous.q, p.rounds(previous.q)
	next.Weight = cmp.Or(p.weight, previous.Weight, 1)
	goal, scratch, solved := fullStep{q: q}, x.scratch(), q
	for round := range rounds {
		last := round+1 == rounds
		level := previous.background() + goal.change[background]
		goal.penalty = p.newPenalty(goal.q, level, roundness(previous.Step), false)
		l, err := newLinear(ctx, x.jacobian, goal.penalty, scratch)
		if err != nil {
			return goal, err
		}
		y := l.target(x.residual, q, previous.others)
		if p.weight == 0 && round == 0 {
			next.Weight = l.solver.weigh(ctx, l, y, next.Weight)
		}
		if err := progress.Beat(ctx); err != nil {
			return goal, err
		}
		w, err := l.at(next.caution * next.Weight)
		if err != nil {
			return goal, err
		}
		if last {
			next.judge(w, y, x.byClock)
		}

		earlier, guess := goal.q, previous.others
		floats.Add(guess[:], goal.change[:])
		var promised []float64
		solved, goal.change, promised, err = l.solver.minimise(ctx, w, y, solved, guess)
		if err != nil {
			return goal, err
		}
		next.promised = floats.Dot(promised, promised) / x.bins
		goal.q = slices.Clone(solved)
		for i, column := range x.byExtra {
			if column != nil {
				goal.change[i] -= previous.others[i]
			}
		}
		if p.prior == Edges && round > 0 && !last {
			// Reweighting creeps, so the next weights are taken from further along.
			move := floats.SubTo(make([]float64, len(q)), goal.q, earlier)
			floats.AddScaledTo(goal.q, earlier, tuned.Overshoot, move)
		}
	}
	return goal, nil
}

// judge records what the linear problem says of an iterate that has not moved yet.
func (it *Iterate) judge(w *weighted, y, byClock []float64) {
	p := it.problem
	it.score = w.score(y) + p.logNoise()
	it.spread, it.bias = p.spread(w, y), w.bias(it.q)
	if byClock != nil {
		it.clock = w.testClock(y, byClock)
	}
	it.weakPrior = p.weight != 0 && w.tooLight(y, it.Weight)
}

// advance moves the iterate by a change in q and the extras, halved until the objective is no more than before.
func (it *Iterate) advance(
	ctx context.Context, direction []float64, change extras,
	objective func(residual, q []float64, e extras) float64, before float64,
) error {
	const shortest = 1e-3
	p := it.problem
	for length := 1.0; length > shortest && !it.moved; length /= 2 {
		q, e := floats.AddScaledTo(make([]float64, len(it.q)), it.q, length, direction), it.extras()
		floats.AddScaled(e[:], length, change[:])
		if !p.withinClock(e) {
			it.outran = true
			continue
		}
		if err := progress.Beat(ctx); err != nil {
			return err
		}
		residual, _ := p.predict(q, e)
		if objective(residual, q, e) <= before {
			it.set(q, e, residual)
		}
	}
	return nil
}

// target returns the y of the linear problem at an iterate.
func (l *linear) target(residual, q []float64, others extras) []float64 {
	y := l.solver.apply(floats.SubTo(make([]float64, len(q)), q, l.mean))
	floats.Add(y, residual)
	l.addExtras(y, 1, others)
	return y
}

// Steps yields the iterates that follow start. The last carries the reason for stopping.
func (p *Problem) Steps(ctx context.Context, start *Iterate) iter.Seq2[*Iterate, error] {
	return func(yield func(*Iterate, error) bool) {
		if err := p.accepts(start); err != nil {
			yield(nil, err)
			return
		}
		defer func() { _ = p.report(ctx, p.maxSteps) }()
		var s shortcut
		for it, taken := start, 1; ; taken++ {
			err := p.report(ctx, taken-1)
			if err == nil {
				it, err = p.step(p.withBeats(ctx, refining, taken-1, p.maxSteps), it, &s)
			}
			switch {
			case err != nil:
				yield(nil, err)
				return
			case it.settled():
				it.Stop = carleman.Converged
			case !it.moved && it.caution == 1 && !p.atKink(it) && it.choice.smooth == nil:
				it.Stop = carleman.Stalled
			case taken == p.maxSteps:
				it.Stop = carleman.StepLimit
			}
			if !yield(it, nil) || it.Stop != carleman.Running {
				return
			}
		}
	}
}
