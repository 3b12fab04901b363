package tune

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
	"github.com/carlemanlab/carlemanlab/carleman/internal/parallel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/progress"
	"github.com/carlemanlab/carlemanlab/carleman/internal/reduce"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// Trial is one set of weights, and its score. Lower is better.
type Trial struct {
	Weights reduce.Weights
	Score   float64
}

func byScore(a, b Trial) int { return cmp.Compare(a.Score, b.Score) }

// WeightChoice is the outcome of SelectWeights.
type WeightChoice struct {
	Weights reduce.Weights
	// Curves holds what was tried: one list for each pair of ε and lateral weight, by rising trust.
	Curves [][]Trial
}

func (c WeightChoice) String() string { return c.Weights.String() }

// SelectWeights is described at carleman.SelectWeights.
func SelectWeights(ctx context.Context, b *reduce.Boundary, fixed reduce.Weights) (WeightChoice, error) {
	paper := reduce.PaperWeights()
	if fixed.Epsilon == 0 || fixed.Trust == 0 {
		fixed.Normalised = true // the tuned constants belong to a W of the paper's size
	}
	shape := reduce.Weights{Lambda: paper.Lambda, Pole: paper.Pole}
	if b.Space.OneFace() && fixed.Normalised && cmp.Or(fixed.Pole, paper.Pole) == paper.Pole {
		shape.Lambda = tuned.OneFaceLambda
	}
	fixed = b.Space.Orient(reduce.FillWeights(fixed, shape))
	if err := reduce.CheckWeights(fixed); err != nil {
		return WeightChoice{}, err
	}
	if b.AsPrinted {
		return WeightChoice{}, errors.New("carleman: ProjectAsPrinted says nothing of the noise: use Project, or PaperWeights")
	}
	if fixed.Epsilon > 0 && fixed.Lateral > 0 && fixed.Trust > 0 {
		return WeightChoice{Weights: fixed}, nil
	}

	var candidates []reduce.Weights
	for _, smoothing := range smoothings(b) {
		candidates = append(candidates, reduce.FillWeights(fixed, smoothing))
	}
	candidates = slices.Compact(candidates)
	e, err := newEvidence(progress.With(ctx, nil), b, candidates[0])
	if err != nil {
		return WeightChoice{}, err
	}
	curves := make([][]Trial, len(candidates))
	best := make([]Trial, len(candidates))
	errs := make([]error, len(candidates))
	parallel.For(len(candidates), func(i int) { best[i], curves[i], errs[i] = e.search(ctx, candidates[i], 2) })
	chosen := slices.MinFunc(best, byScore).Weights
	isG := func(s measure.Series) bool { return s.Quantity == measure.G }
	if fixed.Trust == 0 && !slices.ContainsFunc(b.Space.MeasuredSeries(), isG) {
		chosen.Trust = min(tuned.TrustShareOfF*chosen.Trust, tuned.MostTrustOfF*chosen.Epsilon)
	}
	return WeightChoice{Weights: chosen, Curves: curves}, cmp.Or(errs...)
}

// smoothings returns the pairs of ε and lateral weight that compete.
func smoothings(b *reduce.Boundary) []reduce.Weights {
	sp := b.Space
	shallowness := number.Clamp((onset(b)-tuned.DeepOnset)/(tuned.ShallowOnset-tuned.DeepOnset), 0, 1)
	if sp.Cutoff.X > 1 && sp.Cutoff.Y > 1 {
		shallowness = 1 // with four sides open, weaker smoothing lets noise in at any depth
	}
	blend := func(deep, shallow float64) float64 {
		return math.Pow(deep, 1-shallowness) * math.Pow(shallow, shallowness)
	}
	// A narrow box can only hold narrow features, which the same penalty would flatten.
	narrow := 1.0
	for i, lateral := range sp.Lateral {
		if lateral.Len() > 1 {
			narrow = min(narrow, sp.HalfWidth(i))
		}
	}
	pairs := []reduce.Weights{{
		Epsilon: blend(tuned.DeepEpsilon, tuned.ShallowEpsilon),
		Lateral: narrow * blend(tuned.DeepLateral, tuned.ShallowLateral),
	}}
	if newSpectrum(b).lateralShare() < tuned.LayeredShare {
		pairs = append(pairs, reduce.Weights{Epsilon: tuned.LayeredEpsilon, Lateral: narrow * tuned.LayeredLateral})
	}
	return pairs
}

// onset returns the size of g at an early time over its size three times later.
// Heat from a deep source arrives late, and makes it small. Where g was not measured, f stands in for it.
func onset(b *reduce.Boundary) float64 {
	late := min(tuned.OnsetTime, b.Space.Duration())
	integrals := b.Space.Time.Integrals(late/3, late)
	const tiny = 1e-20 // no signal gives an onset of 1
	earlySquare, lateSquare := tiny, tiny
	for _, s := range b.Space.MeasuredSeries() {
		factor := 1.0
		if s.Quantity == measure.F {
			if b.Space.Measured(s.Partner()) {
				continue
			}
			factor = tuned.OnsetOfF
		}
		var g mat.Dense // lateral function × the two times
		g.Mul(b.Rates[s.Index()], integrals.T())
		earlySquare += factor * factor * mat.Dot(g.ColView(0), g.ColView(0))
		lateSquare += mat.Dot(g.ColView(1), g.ColView(1))
	}
	return math.Sqrt(earlySquare / lateSquare)
}
