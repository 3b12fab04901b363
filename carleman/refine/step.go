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

// penalisedStep is a step with the smooth prior or that of edges, halved until the objective falls. It
// solves the linearised problem a few times if the prior or the bounds depend on c.
func (p *Problem) penalisedStep(ctx context.Context, previous *Iterate, s *shortcut) (*Iterate, error) {
	q, e := previous.q, previous.extras()
	x, err := p.expand(ctx, q, e, s)
	if err != nil {
		return nil, err
	}
	j, residual := x.jacobian, x.residual
	caution := p.caution(previous)
	floats.Scale(caution, j.precisions[:])
	if isFlat(q) {
		j.byExtra[logDiffusivity] = nil // D shows in how the heat of c spreads, so c must take shape first
	}
	pinned := previous.pinned || p.atKink(previous)
	if pinned {
		j.byExtra[delay] = nil
	}
	rounds := 1
	if p.prior == Edges || !math.IsInf(p.bounds[0], 0) || !math.IsInf(p.bounds[1], 0) {
		rounds = tuned.Reweightings
	}
	if p.prior == Edges && isFlat(q) {
		rounds = 1 // the weight of this round would not suit the next, whose q has a height
	}
	var r *penalty
	var promised []float64
	next := *previous
	next.problem, next.outran, next.caution, next.choice = p, false, caution, choice{}
	target, change, weight := q, extras{}, cmp.Or(p.weight, previous.Weight, 1)
	scratch, solved := j.scratch(), q
	for round := range rounds {
		r = p.newPenalty(target, e[background]+change[background], roundness(previous.Step), false)
		l, err := newLinear(ctx, j, r, scratch)
		if err != nil {
			return nil, err
		}
		y := l.target(residual, q, previous.others)
		if p.weight == 0 && round == 0 {
			weight = l.solver.weigh(ctx, l, y, weight)
		}
		if err := progress.Beat(ctx); err != nil {
			return nil, err
		}
		w, err := l.at(caution * weight)
		if err != nil {
			return nil, err
		}
		if round+1 == rounds {
			next.score = w.score(y) + p.logNoise()
			next.spread, next.bias = p.spread(w, y), w.bias(q)
			if x.byClock != nil {
				next.clock = w.testClock(y, x.byClock)
			}
			next.weakPrior = p.weight != 0 && l.tooLight(y, weight)
		}
		earlier := target
		guess := previous.others
		floats.Add(guess[:], change[:])
		solved, change, promised, err = l.solver.minimise(ctx, w, y, solved, guess)
		if err != nil {
			return nil, err
		}
		target = slices.Clone(solved)
		for i, column := range j.byExtra {
			if column != nil {
				change[i] -= previous.others[i]
			}
		}
		if p.prior == Edges && round > 0 && round+1 < rounds {
			// Reweighting creeps, so the next weights are taken from further along.
			floats.AddScaledTo(target, earlier, tuned.Overshoot, floats.SubTo(make([]float64, len(q)), target, earlier))
		}
	}

	next.Step, next.Weight, next.Stop, next.moved = previous.Step+1, weight, carleman.Running, false
	next.promised = floats.Dot(promised, promised) / j.bins
	direction := floats.SubTo(make([]float64, len(q)), target, q)
	next.Change = p.relativeChange(direction, change[background], target)
	if pinned {
		next.pinned, next.spread[delay], next.bias[delay] = true, previous.spread[delay], previous.bias[delay]
	}
	next.drift = p.drift(change, next.spread)
	objective := func(residual, q []float64, e extras) float64 {
		return floats.Dot(residual, residual) + caution*(weight*r.value(q)+p.extraPenalty(e))
	}
	if err := next.advance(ctx, direction, change, objective, objective(residual, q, e)); err != nil {
		return nil, err
	}
	if s.reused && !next.moved && !next.settled() {
		s.u = nil // the old Jacobian may be to blame
		return p.penalisedStep(ctx, previous, s)
	}
	return &next, nil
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
