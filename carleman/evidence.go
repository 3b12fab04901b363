package carleman

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/internal/tensor"
)

// evidence scores weights on a coarse copy of the problem, with F frozen at a pilot solution.
type evidence struct {
	boundary *Boundary
	pilot    []float64
	mode     linearisation
	ratio    float64 // of the trust to ε, where a search starts
}

func newEvidence(ctx context.Context, b *Boundary, w Weights) (*evidence, error) {
	coarse, err := b.coarsen()
	if err != nil {
		return nil, err
	}
	e := &evidence{coarse, make([]float64, coarse.space.cells()*coarse.space.block()), withoutF, 0.3}
	first, _, err := e.search(ctx, w, 1)
	if err != nil {
		return nil, err
	}
	first.Weights.Radius, e.ratio = 0, first.Weights.Trust/w.Epsilon
	s, err := NewSystem(ctx, coarse, first.Weights)
	if err != nil {
		return nil, err
	}
	for it, err := range s.Steps(ctx, s.InitialGuess(), Iteration{Tolerance: 0.02 * max(1, s.guess.Norm/10), MaxSteps: 20}) {
		if err != nil {
			return nil, err
		}
		e.pilot, e.mode = it.v, frozenF
	}
	return e, nil
}

// coarsen keeps the leading lateral functions, on few nodes in z.
func (b *Boundary) coarsen() (*Boundary, error) {
	sp, out := *b.space, *b
	sp.lateral, sp.cutoff.Nodes, out.space = nil, min(coarseNodes, sp.cutoff.Nodes), &sp
	var keep []*mat.Dense
	for _, full := range b.space.lateral {
		lo, hi := full.Interval()
		n := min(full.Len(), int(coarseSize*(1+hi)/2+0.01))
		if b.space.lateral.Len() > maxFunctions {
			n = min(n, coarseSize3D)
		}
		coarse, err := lateralBasis(hi-lo, n)
		if err != nil {
			return nil, err
		}
		sp.lateral, keep = append(sp.lateral, coarse), append(keep, tensor.Identity(full.Len()).Slice(0, n, 0, full.Len()).(*mat.Dense))
	}
	if sp.cutoff.X = sp.lateral[0].Len(); sp.cutoff.Y > 0 {
		sp.cutoff.Y = sp.lateral[1].Len()
	}
	keep = append(keep, tensor.Identity(sp.time.Len()))
	for face := range 2 {
		for _, c := range []**mat.Dense{&out.P[face], &out.Q[face]} {
			*c = mat.NewDense(sp.lateral.Len(), sp.time.Len(), tensor.Apply(mat.DenseCopyOf(*c).RawMatrix().Data, keep...))
		}
	}
	return &out, nil
}

// scorer returns the score as a function of the trust. It is +Inf where the matrix cannot be factored.
func (e *evidence) scorer(ctx context.Context, w Weights) (func(trust float64) Trial, error) {
	j := newFunctional(e.boundary, w)
	for _, term := range j.faces {
		term.penalty.Zero()
	}
	matrix := j.picardMatrix()
	prior, err := matrix.factor(ctx)
	if err != nil {
		return nil, err
	}
	withoutData := prior.LogDet()
	return func(trust float64) Trial {
		w.Trust = trust
		j.faces = newQuadratic(e.boundary, w).faces
		factor, err := matrix.factor(ctx)
		if err != nil {
			return Trial{w, math.Inf(1)}
		}
		value, gradient := j.evaluate(e.pilot, e.mode)
		factor.Forward(gradient)
		least := value - floats.Dot(gradient, gradient)
		return Trial{w, least/(trust*j.breadth()) + tempering*(factor.LogDet()-withoutData)}
	}, nil
}

// search walks the trust downhill in half decades until the best has margin
// trials on each side, and ends on the parabola through the lowest three scores.
func (e *evidence) search(ctx context.Context, w Weights, margin int) (best Trial, curve []Trial, _ error) {
	score, err := e.scorer(ctx, w)
	if err != nil {
		return best, nil, err
	}
	if w.Trust > 0 {
		best = score(w.Trust)
		return best, []Trial{best}, ctx.Err()
	}
	const lowest, highest = 1e-6, 1e5 // of the trust over ε
	step := math.Sqrt(10)
	for curve = []Trial{score(e.ratio * w.Epsilon)}; ctx.Err() == nil; {
		k := slices.Index(curve, slices.MinFunc(curve, byScore))
		if k < margin && curve[0].Weights.Trust > lowest*w.Epsilon {
			curve = slices.Insert(curve, 0, score(curve[0].Weights.Trust/step))
		} else if k >= len(curve)-margin && last(curve).Weights.Trust < highest*w.Epsilon {
			curve = append(curve, score(last(curve).Weights.Trust*step))
		} else {
			break
		}
	}
	best = slices.MinFunc(curve, byScore)
	if k := slices.Index(curve, best); k > 0 && k+1 < len(curve) {
		slope, bend := (curve[k+1].Score-curve[k-1].Score)/2, curve[k+1].Score-2*best.Score+curve[k-1].Score
		if bend > 0 && finite(bend) {
			best.Weights.Trust *= math.Pow(step, -slope/bend)
			best.Score -= slope * slope / (2 * bend)
		}
	}
	return best, curve, ctx.Err()
}
