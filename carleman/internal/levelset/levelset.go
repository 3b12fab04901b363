// Package levelset explains linear data, y = J·q + noise of variance 1, by a few inclusions:
//
//	q = Σ height·ramp(φ/width) + texture + remainder.
//
// The level function φ of an inclusion is positive inside it, and has slope 1 on its outline. The width of its
// edge is fitted too, so one model holds sharp boxes and smooth bumps. The texture lets q vary inside the
// inclusions. The remainder is smooth, and at first explains everything; its variance falls, by the evidence, as the
// inclusions take over. That keeps each Gauss–Newton step close to linear.
package levelset

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/progress"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
)

// Problem is one set of linear data, on a grid in two or three dimensions.
type Problem struct {
	*grid
	jacobian kernel.Matrix // node × datum
	data     []float64
	smooth   term // the remainder, at unit variance
}

// New keeps the Jacobian, which has a row for each node, and the data. Along each axis it takes the nodes,
// and the half width of the box, whose centre is 0.
func New(nodes [][]float64, halves []float64, jacobian kernel.Matrix, data []float64) *Problem {
	p := &Problem{grid: newGrid(nodes, halves), jacobian: jacobian, data: data}
	const smoothOrder = 2 // as in ∫(q/ℓ² − Δq)²
	everywhere := slices.Repeat([]float64{1}, len(p.volumes))
	p.smooth = p.newField(everywhere, p.deviations(tuned.CorrelationLength, smoothOrder), nil)
	return p
}

// WithData returns the problem for other data and the same Jacobian.
func (p *Problem) WithData(data []float64) *Problem {
	other := *p
	other.data = data
	return &other
}

// Model is a fit. It holds nothing of the data, and can start the fit of others on the same grid.
type Model struct {
	Q []float64 // on the nodes

	inclusions []inclusion
	remainder  []float64 // on the nodes
	variance   float64   // of the remainder
	score      float64   // −2 log evidence
	kept       bool      // the last step came close to its linearisation
	// The variance and the score with no inclusions.
	plainVariance, plainScore float64
}

// Widths returns the width of the edge of each inclusion, as a standard deviation. It is 0 for a sharp one.
func (m *Model) Widths() (widths []float64) {
	for _, in := range m.inclusions {
		widths = append(widths, math.Sqrt(in.blur))
	}
	return widths
}

// Gain returns how much lower −2 log evidence is than for a smooth q.
func (m *Model) Gain() float64 { return m.plainScore - m.score }

// cost is the score, with a price on each inclusion. The evidence of one fit leaves out the search that placed them.
func (m *Model) cost() float64 { return m.score + tuned.InclusionPrice*float64(len(m.inclusions)) }

// Explains reports whether there are inclusions, and they leave little to the remainder.
func (m *Model) Explains() bool {
	return len(m.inclusions) > 0 && floats.Norm(m.remainder, 2) < tuned.ExplainedRemainder*floats.Norm(m.Q, 2)
}

// Ragged reports an outline so intricate that it may stand for several levels, as dots do in a halftone.
func (m *Model) Ragged() bool {
	return slices.ContainsFunc(m.inclusions, func(in inclusion) bool { return in.freedom > tuned.RaggedFreedom })
}

var errSingular = errors.New("levelset: the covariance of the data cannot be factored")

// Search looks for inclusions in the smooth solution, fits them, and looks again in what they leave.
// Given an earlier model, it begins with that one's. It returns the model of least cost, which may have none.
func (p *Problem) Search(ctx context.Context, earlier *Model) (*Model, error) {
	best := p.plain()
	m := best
	for search := range tuned.Searches {
		start := *m
		if earlier != nil && search == 0 {
			start.inclusions, start.variance = earlier.inclusions, earlier.variance
		} else {
			start.inclusions = slices.Concat(m.inclusions, p.overlooked(m))
		}
		if len(start.inclusions) == len(m.inclusions) {
			break // nothing new was found
		}
		var err error
		m, err = p.fit(ctx, &start)
		if errors.Is(err, errSingular) {
			break // inclusions that have run wild explain nothing
		}
		if err != nil {
			return nil, err
		}
		if m.cost() < best.cost() {
			best = m
		}
	}
	return best, nil
}

// overlooked proposes inclusions for the peaks of a model's remainder.
func (p *Problem) overlooked(m *Model) []inclusion {
	least := tuned.NegligiblePeak * floats.Norm(m.Q, math.Inf(1))
	return p.propose(m.remainder, least, tuned.MostInclusions-len(m.inclusions))
}

// plain returns the model with no inclusions, at the variance with the best evidence.
func (p *Problem) plain() *Model {
	const ratio, lowest, beyondBest = 2, 1e-3, 30
	best := &Model{score: math.Inf(1)}
	var fit *gaussian
	// The search begins where the remainder is far below the noise.
	for variance := lowest / (1 + kernel.Trace(p.smooth.gram)); ; variance *= ratio {
		trial, err := newGaussian(p.smooth.scaled(variance))
		if err != nil {
			break
		}
		score := trial.score(p.data)
		if !(score < best.score+beyondBest) {
			break
		}
		if score < best.score {
			best.score, best.variance, fit = score, variance, trial
		}
	}
	best.plainScore, best.plainVariance = best.score, best.variance
	best.Q = make([]float64, len(p.volumes))
	if fit != nil {
		best.Q = fit.solve(p.data)
	}
	best.remainder = best.Q
	return best
}

// fit steps from a model until its score stops falling.
func (p *Problem) fit(ctx context.Context, m *Model) (*Model, error) {
	const fewest = 5
	m.kept = false
	var scores []float64
	for range tuned.InclusionSteps {
		if err := progress.Beat(ctx); err != nil {
			return nil, err
		}
		var err error
		m, err = p.step(m)
		if err != nil {
			return nil, err
		}
		if p.dropFaint(m) {
			scores = nil
		}
		scores = append(scores, m.score)
		if len(scores) >= fewest && scores[len(scores)-3]-m.score < tuned.SettledScore {
			break
		}
	}
	return m, nil
}

// dropFaint removes the inclusions that have all but vanished, and reports whether there were any.
func (p *Problem) dropFaint(m *Model) bool {
	count := len(m.inclusions)
	least := tuned.NegligiblePeak * floats.Norm(m.Q, math.Inf(1)) / 2 // so that what was just proposed stays
	m.inclusions = slices.DeleteFunc(m.inclusions, func(in inclusion) bool {
		return math.Abs(in.height)*floats.Max(p.profile(in).value) < least
	})
	return len(m.inclusions) < count
}

// apply returns J·q.
func (p *Problem) apply(q []float64) []float64 {
	y := make([]float64, len(p.data))
	kernel.Gemv(kernel.TransA, 1, p.jacobian, q, y)
	return y
}

func (p *Problem) residual(q []float64) []float64 {
	y := p.apply(q)
	return floats.SubTo(y, p.data, y)
}
