package carleman

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/internal/parallel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/progress"
)

// tempering is β. It and the smoothings were set once, on simulated phantoms.
const tempering = 0.33

// smoothing is a pair of ε and lateral weight.
type smoothing struct{ epsilon, lateral float64 }

// The evidence always favours less smoothing than the error does, so the
// smoothing is set by how deep the source lies, from deep to shallow. It can
// also favour strong smoothing only to hide truncation, so that is tried on
// data that are nearly layered alone.
var deep, shallow, layered = smoothing{1.5e-3, 0.006}, smoothing{6.5e-3, 0.05}, smoothing{0.015, 1}

// The onsets of a source in the middle of the box, and of one near a face.
const deepOnset, shallowOnset = 0.2, 0.36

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

// SelectWeights sets ε and the lateral weight by how late the signal arrives,
// and chooses the trust by tempered evidence.
// Read J/Trust as a prior on v plus the likelihood of the data; then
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
	share := max(0, min((b.onset()-deepOnset)/(shallowOnset-deepOnset), 1))
	if c := b.space.cutoff; c.X > 1 && c.Y > 1 {
		share = 1 // with four sides open, weaker smoothing lets noise in at any depth
	}
	blend := func(from, to float64) float64 { return math.Pow(from, 1-share) * math.Pow(to, share) }
	pairs := []smoothing{{blend(deep.epsilon, shallow.epsilon), blend(deep.lateral, shallow.lateral)}}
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

// onset returns the size of g at t = 0.05 over its size at t = 0.15. Heat from
// a deep source arrives late, and makes it small.
func (b *Boundary) onset() float64 {
	late := min(0.15, last(b.space.times))
	var squares [2]float64
	for _, q := range b.Q {
		var g mat.Dense
		g.Mul(q, b.space.time.Integrals(late/3, late).T())
		for k := range squares {
			squares[k] += mat.Dot(g.ColView(k), g.ColView(k))
		}
	}
	return math.Sqrt((squares[0] + 1e-20) / (squares[1] + 1e-20))
}

// lateralShare returns the part of the data's energy that varies along the faces.
func (b *Boundary) lateralShare() float64 {
	s := newSpectrum(b)
	all, noiseInAll := s.energy(s.sizes)
	flat, noiseInFlat := s.energy(append(slices.Repeat([]int{1}, len(s.constant)), last(s.sizes)))
	return (all - flat - noiseInAll + noiseInFlat) / max(all-noiseInAll, 1)
}

func byScore(a, b Trial) int { return cmp.Compare(a.Score, b.Score) }
