package carleman

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/carlemanlab/carlemanlab/carleman/internal/parallel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/progress"
)

// tempering is β. It and the smoothings were set once, on simulated phantoms.
const tempering = 0.33

// smoothing is a pair of ε and lateral weight.
type smoothing struct{ epsilon, lateral float64 }

// The evidence favours less smoothing than the error does, so nothing weaker
// than usual is tried. It can also favour strong smoothing only to hide
// truncation, so that is tried on data that are nearly layered alone.
var usual, layered = smoothing{6.5e-3, 0.05}, smoothing{0.015, 1}

// The size of the coarse problem.
const coarseNodes, coarseSize, coarseSize3D = 21, 8, 6

// Trial is one set of weights, and its score. Lower is better.
type Trial struct {
	Weights Weights
	Score   float64
}

// WeightChoice is the outcome of SelectWeights.
type WeightChoice struct {
	Weights Weights
	// Curves holds what was tried: one list for each pair of ε and lateral weight, by rising trust.
	Curves [][]Trial
}

func (c WeightChoice) String() string { return c.Weights.String() }

// SelectWeights chooses ε, the lateral weight and the trust by tempered
// evidence. Read J/Trust as a prior on v plus the likelihood of the data; then
//
//	score = min J/Trust + β·log(det A/det A₀),
//
// where A is the normal matrix and A₀ the same without the data. With β = 1
// this is −2 log evidence. The prior spreads its variance over many functions
// that real data never excite, so β = 1 smooths too much, and β is 0.33.
//
// The fields of fixed that are not zero are kept. λ and z₀ default to the paper's.
func SelectWeights(ctx context.Context, b *Boundary, fixed Weights) (WeightChoice, error) {
	paper := PaperWeights()
	fixed.Lambda, fixed.Pole = cmp.Or(fixed.Lambda, paper.Lambda), cmp.Or(fixed.Pole, paper.Pole)
	if err := cmp.Or(b.check(), fixed.check()); err != nil {
		return WeightChoice{}, err
	}
	if b.asPrinted {
		return WeightChoice{}, errors.New("carleman: ProjectAsPrinted says nothing of the noise: use Project, or PaperWeights")
	}
	if fixed.Epsilon > 0 && fixed.Lateral > 0 && fixed.Trust > 0 {
		return WeightChoice{Weights: fixed}, nil
	}
	// A narrow box can only hold narrow features, which the same penalty would flatten.
	narrow := 1.0
	for _, lateral := range b.space.lateral {
		if _, half := lateral.Interval(); lateral.Len() > 1 {
			narrow = min(narrow, half)
		}
	}
	var candidates []Weights
	pairs := []smoothing{usual}
	if b.lateralShare() < 0.05 {
		pairs = append(pairs, layered)
	}
	for _, pair := range pairs {
		w := fixed
		w.Epsilon, w.Lateral = cmp.Or(fixed.Epsilon, pair.epsilon), cmp.Or(fixed.Lateral, narrow*pair.lateral)
		candidates = append(candidates, w)
	}
	candidates = slices.Compact(candidates)
	e, err := newEvidence(progress.With(ctx, nil), b, candidates[0])
	if err != nil {
		return WeightChoice{}, err
	}
	choice := WeightChoice{Curves: make([][]Trial, len(candidates))}
	best, errs := make([]Trial, len(candidates)), make([]error, len(candidates))
	parallel.For(len(candidates), func(i int) { best[i], choice.Curves[i], errs[i] = e.search(ctx, candidates[i], 2) })
	choice.Weights = slices.MinFunc(best, byScore).Weights
	return choice, cmp.Or(errs...)
}

// lateralShare returns the part of the data's energy that varies along the faces.
func (b *Boundary) lateralShare() float64 {
	s := newSpectrum(b)
	all, noiseInAll := s.energy(s.sizes)
	flat, noiseInFlat := s.energy(append(slices.Repeat([]int{1}, len(s.constant)), last(s.sizes)))
	return (all - flat - noiseInAll + noiseInFlat) / max(all-noiseInAll, 1)
}

func byScore(a, b Trial) int { return cmp.Compare(a.Score, b.Score) }
