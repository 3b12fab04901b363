package refine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/field"
	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
	"github.com/carlemanlab/carlemanlab/carleman/internal/sampling"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tensor"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
)

// Posterior says how far the true c may lie from a result, through noise and blur together. It assumes that
// the model is right, and that c is no rougher than its prior: it cannot allow for detail that left no trace.
type Posterior struct {
	// Error is the standard deviation of c less the truth, both averaged over a cell of the fit.
	// About 19 nodes in 20 should lie within two of it.
	Error *carleman.Field
	// Means has one entry for each region that was asked for.
	Means []Mean
}

// Mean is the mean of c over a region.
type Mean struct {
	Value, Error float64
}

// Interval returns the range that holds the true mean about 19 times in 20: three Errors on either side.
func (m Mean) Interval() (lo, hi float64) {
	return m.Value - tuned.IntervalErrors*m.Error, m.Value + tuned.IntervalErrors*m.Error
}

func (m Mean) String() string {
	lo, hi := m.Interval()
	digits := shownDigits(m.Value, m.Error)
	return fmt.Sprintf("%.*g ± %.2g; 95%% interval %.*g to %.*g", digits, m.Value, m.Error, digits, lo, digits, hi)
}

// Posterior returns the error of C, and the mean of c over each region. It draws 400 truths from the prior,
// and sees what the linearised fit makes of their noisy data, so it is itself accurate to about 4%.
// The errors of neighbouring nodes largely cancel in a mean, which Error alone cannot show.
func (r *Result) Posterior(ctx context.Context, regions ...field.Region) (*Posterior, error) {
	if r.empty() || r.Stop != carleman.Converged {
		return nil, errors.New("refine: only a converged result has a posterior: call Run first")
	}
	c := r.Last().Coefficient()
	weights := make([][]float64, len(regions))
	for i, region := range regions {
		var err error
		weights[i], err = region.Weights(c)
		if err != nil {
			return nil, err
		}
	}
	draw, err := r.problem.newDraw(ctx, r.Last())
	if err != nil {
		return nil, err
	}
	const draws = 400
	p, nodes := r.problem, r.problem.size()
	var overCells []*mat.Dense
	for _, axis := range p.grid() {
		overCells = append(overCells, cellMeans(axis))
	}
	deviations, err := sampling.RootMeanSquare(ctx, "drawing errors", draws, func(source *rand.PCG) sampling.Draw {
		rng := rand.New(source)
		// The error in every cell of the fit, and then that of every mean.
		return func() ([]float64, error) {
			q, e := draw(rng)
			floats.AddConst(e[background], q)
			values := tensor.Apply(q, overCells...)
			if len(weights) > 0 {
				inBox := p.field("", q, 0).Values
				for _, w := range weights {
					values = append(values, floats.Dot(w, inBox))
				}
			}
			return values, nil
		}
	})
	if err != nil {
		return nil, err
	}
	// Interpolating the draws would average their errors, and show a mesh of false certainty between the nodes.
	posterior := &Posterior{Error: p.field("error", deviations[:nodes], 0)}
	for i, w := range weights {
		posterior.Means = append(posterior.Means, Mean{Value: floats.Dot(w, c.Values), Error: deviations[nodes+i]})
	}
	return posterior, nil
}

// newDraw returns a function that draws one error of q and the extras.
func (p *Problem) newDraw(ctx context.Context, it *Iterate) (func(*rand.Rand) ([]float64, extras), error) {
	if it.choice.inclusions != nil && it.choice.edges == nil {
		l, err := p.newLinearInclusions(ctx, it)
		return l.draw, err
	}
	w, y, err := p.smoothlyLinearised(ctx, it)
	if err != nil {
		return nil, err
	}
	inflation, envelope := w.inflation(y), p.envelope(it.q)
	return func(rng *rand.Rand) ([]float64, extras) { return w.draw(rng, inflation, envelope) }, nil
}

// envelope returns how many times its usual deviation the smooth prior should have at each node. The evidence
// gives it one variance, a mean over the box, but c varies mostly in and around its inclusions:
//
//	envelope² = 1 + q²/mean(q²), with q² blurred.
func (p *Problem) envelope(q []float64) []float64 {
	var blurs []*mat.Dense
	for _, nodes := range p.grid() {
		blurs = append(blurs, blurAlong(nodes, tuned.EnvelopeBlur))
	}
	squares := floats.MulTo(make([]float64, len(q)), q, q)
	mean := meanSquare(p.field("", q, 0).Values) * p.time * p.time
	envelope := tensor.Apply(squares, blurs...)
	for i, square := range envelope {
		envelope[i] = math.Sqrt(1 + square/cmp.Or(mean, 1))
	}
	return envelope
}

// cellMeans returns the matrix that averages a broken line over the cell of each node.
func cellMeans(nodes []float64) *mat.Dense {
	means, widths := tensor.Identity(len(nodes)), tensor.Trapezoid(nodes)
	for i := range nodes {
		row := means.RawRowView(i)
		for _, k := range []int{i - 1, i + 1} {
			if k >= 0 && k < len(nodes) {
				// The hat of a neighbour has a mean of 1/4 over half of the spacing.
				row[k] = math.Abs(nodes[k]-nodes[i]) / 8 / widths[i]
				row[i] -= row[k]
			}
		}
	}
	return means
}

// blurAlong returns the matrix of the means under a Gaussian around each node.
func blurAlong(nodes []float64, deviation float64) *mat.Dense {
	blur, widths := mat.NewDense(len(nodes), len(nodes), nil), tensor.Trapezoid(nodes)
	for i, centre := range nodes {
		row := blur.RawRowView(i)
		for k, x := range nodes {
			row[k] = widths[k] * math.Exp(-number.Square((x-centre)/deviation)/2)
		}
		floats.Scale(1/floats.Sum(row), row)
	}
	return blur
}
