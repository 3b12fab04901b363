package refine

import (
	"context"
	"errors"
	"fmt"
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
	tall      bool    // c is too tall for bold steps: see Problem.overshot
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

// smoothed returns the result of the smooth prior, as a start for that of edges in three dimensions.
// From further off the sketch is too poor a guide to its steps, and they lose a tall c.
func (p *Problem) smoothed(ctx context.Context, from *Iterate) (*Iterate, error) {
	defer func() { _ = reportParts(ctx, starting, 1, 1) }()
	smooth, err := p.withPrior(Smooth).settle(p.withBeats(ctx, starting, 0, 1), from)
	if err != nil {
		return nil, err
	}
	start := &Iterate{problem: p, Weight: smooth.Weight}
	residual, _ := p.predict(smooth.q, smooth.extras())
	start.set(smooth.q, smooth.extras(), residual)
	return start, nil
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
