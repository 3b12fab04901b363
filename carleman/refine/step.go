package refine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
)

// Iterate is one approximation of c.
type Iterate struct {
	Step int
	// ChiSquare is the mean square residual of a bin, in units of its noise
	// and the model's error. About 1 or less is a fit.
	ChiSquare float64
	// Change is how far the full step would move c, relative to its departure from the background.
	Change     float64
	Weight     float64 // of the prior
	Background float64
	// Stop is Running, except on the last iterate of Problem.Steps.
	Stop carleman.Stop

	problem *Problem
	q       []float64
	others  extras // but for the background
	spread  extras // the standard deviations of the extras
	bias    extras // what the prior of c adds to them
	// moved is false if no step along the direction lowered the objective.
	moved bool
	// promised is the χ² of the linearised problem: what further steps should reach.
	promised  float64
	clock     clockTest
	drift     float64 // how far the full step would move an unknown other than c, in its standard deviations
	outran    bool    // the full step would have left the times of the model
	score     float64 // −2 log evidence of the linearised problem
	caution   float64 // see Problem.caution
	pinned    bool    // the start is on a kink, and is left there
	weakPrior bool    // the weight was given, and is far too light
	choice    choice
}

// set moves the iterate to a q and extras that leave this residual.
func (it *Iterate) set(q []float64, e extras, residual []float64) {
	it.q, it.others, it.moved = q, e, true
	it.others[background] = 0
	it.Background = e[background] / it.problem.time
	it.ChiSquare = meanSquare(residual)
}

// isSmooth reports whether q comes from the smooth prior.
func (it *Iterate) isSmooth() bool { return it.problem.prior == Smooth && it.choice.inclusions == nil }

func (it *Iterate) background() float64 { return it.Background * it.problem.time }

func (it *Iterate) extras() extras {
	e := it.others
	e[background] = it.background()
	return e
}

// Coefficient returns c on the grid of the Carleman result. The bounds enter
// the fit as a penalty, and the little that this lets through is projected away.
func (it *Iterate) Coefficient() *carleman.Field {
	p := it.problem
	if p == nil {
		return nil
	}
	c := p.field("c", it.q, it.background())
	for i, v := range c.Values {
		c.Values[i] = max(p.bounds[0]/p.time, min(v, p.bounds[1]/p.time))
	}
	return c
}

func (it *Iterate) String() string {
	return fmt.Sprintf("step %d: χ² %.3g, relative change %.2g, weight %.3g, %v", it.Step, it.ChiSquare, it.Change, it.Weight, it.Stop)
}

func meanSquare(v []float64) float64 { return floats.Dot(v, v) / float64(len(v)) }

// Start returns the iterate for a first guess of c: the Carleman result, or any other field.
func (p *Problem) Start(c *carleman.Field) (*Iterate, error) {
	if p.empty() {
		return nil, errNoProblem
	}
	if err := c.Validate(); err != nil {
		return nil, err
	}
	q, level := carleman.Sample("", c.At, p.axes()...).Values, p.background
	floats.Scale(p.time, q)
	if p.fitted[background] {
		level = slices.Sorted(slices.Values(q))[len(q)/2]
	}
	floats.AddConst(-level, q)
	residual, _ := p.predict(q, extras{background: level})
	if !(meanSquare(residual) <= math.MaxFloat64) {
		return nil, errors.New("refine: the heat equation overflows at this start: give a finite c in the data's units")
	}
	return &Iterate{ChiSquare: meanSquare(residual), Background: level / p.time, problem: p, q: q}, nil
}

// first returns the iterate that Run begins with. A slab begins with the best constant c if that fits better.
func (p *Problem) first(start *carleman.Result) (*Iterate, error) {
	if p.slab == nil && start != nil {
		return p.Start(start.C)
	}
	flat, err := p.Start(carleman.Constant(p.background / p.time))
	if err != nil || start == nil {
		return flat, err
	}
	given, err := p.Start(start.C)
	if err == nil && given.ChiSquare < flat.ChiSquare {
		return given, nil
	}
	return flat, nil
}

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
	if p.chooses() && previous.choice.smooth != nil {
		return p.inclusionStep(ctx, previous)
	}
	next, err := p.penalisedStep(ctx, previous, s)
	if err == nil && p.chooses() && next.settled() {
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
		if err := beat(ctx); err != nil {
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
	before := objective(residual, q, e)
	for length := 1.0; length > 1e-3 && !next.moved; length /= 2 {
		trial, moved := floats.AddScaledTo(make([]float64, len(q)), q, length, direction), e
		floats.AddScaled(moved[:], length, change[:])
		if !p.withinClock(moved) {
			next.outran = true
			continue
		}
		if err := beat(ctx); err != nil {
			return nil, err
		}
		residual, _ = p.predict(trial, moved)
		if objective(residual, trial, moved) <= before {
			next.set(trial, moved, residual)
		}
	}
	if s.reused && !next.moved && !next.settled() {
		s.u = nil // the old Jacobian may be to blame
		return p.penalisedStep(ctx, previous, s)
	}
	return &next, nil
}

// target returns the y of the linear problem at an iterate.
func (l *linear) target(residual, q []float64, others extras) []float64 {
	y := l.solver.apply(floats.SubTo(make([]float64, len(q)), q, l.mean))
	floats.Add(y, residual)
	l.addExtras(y, 1, others)
	return y
}

// settled asks that c has stopped moving, and χ² too: precise data notice a change that the picture does not.
func (it *Iterate) settled() bool {
	if it.choice.smooth != nil {
		return it.choice.final
	}
	return it.Change < tuned.RefinedTolerance && it.drift < 1 && it.keptPromise()
}

func (it *Iterate) keptPromise() bool {
	return it.caution == 1 && it.ChiSquare < tuned.PromiseFactor*max(1, it.promised)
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
