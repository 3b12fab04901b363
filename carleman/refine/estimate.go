package refine

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
)

// Unknowns says what is estimated along with c.
type Unknowns struct {
	Diffusivity bool // D
	P           bool // a constant that is added to p
	Offsets     bool // the zero of each sensor
	Start       bool // the time, on the data's clock, at which u was p
}

// Estimate is one of the Unknowns, in the units of the data.
type Estimate struct {
	// Name is "diffusivity", "p", "offsets" or "start".
	Name string
	// Value and its standard deviation. For p it is the mean of p. For the offsets both are root mean squares.
	Value, SD float64
	// Determined is false if the data cannot tell.
	Determined bool
	// Values and SDs are the offsets by sensor: a value for each position of each series that was measured,
	// in the order of measure.AllSeries, and NaN where there is no sensor.
	Values, SDs []float64
}

func (e Estimate) String() string {
	switch {
	case !e.Determined:
		return e.Name + ": the data cannot tell"
	case e.Values != nil && e.Value < 1.5*e.SD:
		return fmt.Sprintf("%s: none beyond their uncertainty, each ± %.2g", e.Name, e.SD)
	case e.Values != nil:
		return fmt.Sprintf("%s of %.3g (root mean square), each ± %.2g", e.Name, e.Value, e.SD)
	}
	return fmt.Sprintf("%s = %.*g ± %.2g", e.Name, shownDigits(e.Value, e.SD), e.Value, e.SD)
}

// shownDigits returns how many digits of a value reach the second of its deviation.
func shownDigits(value, deviation float64) int {
	if !(deviation > 0) || value == 0 {
		return 6
	}
	digits := 2 + math.Floor(math.Log10(math.Abs(value))) - math.Floor(math.Log10(deviation))
	return int(max(1, min(digits, 15)))
}

// setEstimates sets Estimates and Depth. The data are those that were fitted.
func (r *Result) setEstimates(ctx context.Context, d *carleman.Data) error {
	p, it := r.problem, r.Last()
	_, oneFace := p.onlyFace()
	numbers := p.fitted[logDiffusivity] || p.fitted[shift] || p.fitted[delay]
	if !p.fitOffsets && !oneFace && (!numbers || it.isSmooth()) {
		r.Estimates = p.estimateExtras(it, it.spread)
		return nil
	}
	w, y, err := p.smoothlyLinearised(ctx, it)
	if err != nil {
		return err
	}
	spread := it.spread
	if !it.isSmooth() {
		// The other priors are too sure of their flat regions. Allow what the smooth prior does, and its disagreement.
		_, other := w.whiten(y)
		for i, deviation := range p.spread(w, y) {
			spread[i] = math.Hypot(deviation, other[i]-it.others[i])
		}
	}
	r.Estimates = p.estimateExtras(it, spread)
	if p.fitOffsets {
		offsets, err := p.estimateOffsets(d, it, w, w.inflation(y))
		if err != nil {
			return err
		}
		r.Estimates = append(r.Estimates, offsets)
	}
	if oneFace {
		r.Depth, err = p.depth(w)
	}
	return err
}

// estimateExtras returns those of D, p and the start that were fitted.
func (p *Problem) estimateExtras(it *Iterate, spread extras) (estimates []Estimate) {
	add := func(which int, name string, value, unit float64) {
		if !p.fitted[which] {
			return
		}
		left := spread[which] * math.Sqrt(p.precisions()[which]) // of the prior's deviation
		// The bias is computed at a c that is flattened already, so it may be off by as much again.
		deviation := max(spread[which], math.Abs(it.bias[which]))
		estimates = append(estimates, Estimate{
			Name: name, Value: value, SD: math.Abs(unit) * deviation, Determined: left < tuned.DeterminedShare,
		})
	}
	e := it.others
	floats.Sub(e[:], it.bias[:])
	diffusivity := e.stretch() * p.length * p.length / p.time
	add(logDiffusivity, "diffusivity", diffusivity, diffusivity)
	add(shift, "p", p.u*(1+e[shift]), p.u)
	add(delay, "start", p.time*e[delay], p.time)
	return estimates
}

// smoothlyLinearised returns the linear problem at an iterate, and its y, with the smooth prior and no bounds.
// Linearised, the other priors would allow c to change only where it already does.
func (p *Problem) smoothlyLinearised(ctx context.Context, it *Iterate) (*weighted, []float64, error) {
	j, residual, err := p.newJacobian(ctx, it.q, it.extras())
	if err != nil {
		return nil, nil, err
	}
	smooth := *p
	smooth.prior, smooth.bounds = Smooth, [2]float64{math.Inf(-1), math.Inf(1)}
	l, err := newLinear(ctx, j, smooth.newPenalty(it.q, 0, 0, true), j.scratch())
	if err != nil {
		return nil, nil, err
	}
	y, weight := l.target(residual, it.q, it.others), it.Weight
	if p.prior != Smooth {
		weight = l.solver.weigh(ctx, l, y, 1)
	}
	if ctx.Err() != nil {
		return nil, nil, ctx.Err()
	}
	w, err := l.at(weight)
	return w, y, err
}
