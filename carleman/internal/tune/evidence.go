package tune

import (
	"context"
	"math"
	"slices"

	"github.com/carlemanlab/carlemanlab/carleman/cauchy"
	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
	"github.com/carlemanlab/carlemanlab/carleman/internal/reduce"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
)

// evidence scores weights on a coarse copy of the problem, with F frozen at a pilot solution.
type evidence struct {
	boundary *reduce.Boundary
	equation *reduce.Equation
	pilot    *cauchy.Iterate // nil leaves F out
	ratio    float64         // of the trust to ε, where a search starts
	// The weights of the pilot are searched twice, so their log det A₀ is kept.
	first      reduce.Weights
	firstPrior float64
}

// newEvidence finds a first trust with F left out, and solves roughly with that for the pilot.
func newEvidence(ctx context.Context, b *reduce.Boundary, w reduce.Weights) (*evidence, error) {
	coarse, err := b.Truncate(coarseCutoff(b.Space))
	if err != nil {
		return nil, err
	}
	e := &evidence{boundary: coarse, equation: reduce.NewEquation(coarse.Space), ratio: tuned.FirstTrust}
	e.firstPrior, err = e.priorLogDet(ctx, w)
	if err != nil {
		return nil, err
	}
	e.first = w
	first, _, err := e.search(ctx, w, 1)
	if err != nil {
		return nil, err
	}
	e.ratio = first.Weights.Trust / w.Epsilon
	first.Weights.Radius = 0
	system, err := reduce.NewSystem(ctx, e.equation, coarse, first.Weights)
	if err != nil {
		return nil, err
	}
	solver := system.Solver()
	guess := solver.InitialGuess()
	tolerance := tuned.PilotTolerance * max(1, guess.Norm/tuned.PilotNorm) * coarse.Space.DistanceUnit()
	rough, err := cauchy.Run(ctx, solver, guess, cauchy.Iteration{Tolerance: tolerance, MaxSteps: tuned.PilotSteps})
	if err != nil {
		return nil, err
	}
	e.pilot = rough.Last()
	return e, nil
}

// coarseCutoff keeps the leading lateral functions, on few nodes in z.
func coarseCutoff(sp *reduce.Space) reduce.Cutoff {
	sizes := reduce.Sizes(sp.Cutoff)
	for i := range sp.Lateral {
		sizes[i] = min(sizes[i], widened(tuned.CoarseSize, sp.HalfWidth(i), 0.01))
		if sp.Lateral.Len() > reduce.MaxFunctions {
			sizes[i] = min(sizes[i], tuned.CoarseSize3D)
		}
	}
	coarse := reduce.WithSizes(sp.Cutoff, sizes)
	coarse.Nodes = min(coarse.Nodes, tuned.CoarseNodes)
	return coarse
}

// priorLogDet returns log det A₀, where A₀ is the normal matrix without the data.
func (e *evidence) priorLogDet(ctx context.Context, w reduce.Weights) (float64, error) {
	if w == e.first {
		return e.firstPrior, nil
	}
	_, logDet, err := e.equation.Prior(e.boundary, w).Evidence(ctx, nil)
	return logDet, err
}

// score returns min J/Trust + β·log(det A/det A₀). It is +Inf where A cannot be factored.
func (e *evidence) score(ctx context.Context, w reduce.Weights, priorLogDet float64) Trial {
	least, logDet, err := e.equation.Problem(e.boundary, w).Evidence(ctx, e.pilot)
	if err != nil {
		return Trial{Weights: w, Score: math.Inf(1)}
	}
	fit := least / (w.Trust * e.boundary.Space.Breadth())
	return Trial{Weights: w, Score: fit + tuned.Tempering*(logDet-priorLogDet)}
}

// halfDecade is the ratio of neighbouring trusts in a search.
var halfDecade = math.Sqrt(10)

// search walks the trust downhill until the best has margin trials on each side.
func (e *evidence) search(ctx context.Context, w reduce.Weights, margin int) (best Trial, curve []Trial, _ error) {
	prior, err := e.priorLogDet(ctx, w)
	if err != nil {
		return Trial{}, nil, err
	}
	try := func(trust float64) Trial {
		trial := w
		trial.Trust = trust
		return e.score(ctx, trial, prior)
	}
	if w.Trust > 0 {
		best = try(w.Trust)
		return best, []Trial{best}, ctx.Err()
	}
	curve = []Trial{try(e.ratio * w.Epsilon)}
	for ctx.Err() == nil {
		k := lowest(curve)
		least, most := curve[0].Weights.Trust, number.Last(curve).Weights.Trust
		switch {
		case k < margin && least > tuned.LowestTrust*w.Epsilon:
			curve = slices.Insert(curve, 0, try(least/halfDecade))
		case k >= len(curve)-margin && most < tuned.HighestTrust*w.Epsilon:
			curve = append(curve, try(most*halfDecade))
		default:
			return vertex(curve), curve, nil
		}
	}
	return Trial{}, nil, ctx.Err()
}

// lowest returns the place of the best score.
func lowest(curve []Trial) int {
	best := 0
	for k, trial := range curve {
		if trial.Score < curve[best].Score {
			best = k
		}
	}
	return best
}

// vertex returns the bottom of the parabola, in log trust, through the best trial and its neighbours.
func vertex(curve []Trial) Trial {
	k := lowest(curve)
	best := curve[k]
	if k == 0 || k == len(curve)-1 {
		return best
	}
	slope := (curve[k+1].Score - curve[k-1].Score) / 2
	bend := curve[k+1].Score - 2*best.Score + curve[k-1].Score
	if bend > 0 && number.Finite(bend) {
		best.Weights.Trust *= math.Pow(halfDecade, -slope/bend)
		best.Score -= slope * slope / (2 * bend)
	}
	return best
}
