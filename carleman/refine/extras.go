package refine

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
)

// extras are the single numbers that the model depends on besides q. All are dimensionless.
type extras [extraCount]float64

const (
	background     = iota
	logDiffusivity // the logarithm of D over the D that the fit began with
	shift          // added to p
	delay          // the time at which u was p
	extraCount
)

// stretch is how much faster the model's clock runs than the data's.
func (e extras) stretch() float64 { return math.Exp(e[logDiffusivity]) }

// clock returns the model's time at a time of the data. Nothing happens before the start.
func (e extras) clock(t float64) float64 { return max(0, e.stretch()*(t-e[delay])) }

// withinClock reports whether the model runs as long as the data do.
func (p *Problem) withinClock(e extras) bool {
	end := e.clock(p.horizon)
	return end > 0 && end <= number.Last(p.model.times)
}

// precisions returns 1/variance for the prior of each extra. The background has none.
func (p *Problem) precisions() extras {
	return extras{
		logDiffusivity: 1 / number.Square(tuned.DiffusivitySpread),
		shift:          1 / number.Square(tuned.InitialSpread),
		delay:          1 / number.Square(tuned.StartSpread*p.horizon),
	}
}

func (p *Problem) extraPenalty(e extras) float64 { return p.precisions().weigh(e) }

// weigh returns Σ weight·other², with these extras as the weights.
func (e extras) weigh(other extras) (sum float64) {
	for i, weight := range e {
		sum += weight * other[i] * other[i]
	}
	return sum
}

// byExtra returns the derivative of the whitened model by one extra, given the residual at e.
func (p *Problem) byExtra(q []float64, e extras, which int, residual []float64) []float64 {
	if p.slab == nil {
		discount := p.discount(e)
		return p.whitened(p.sensors.average(p.record, func(t float64) float64 { return t * discount(t) }))
	}
	// Each step shortens the model's time, and so stays within it.
	step := tuned.UnknownStep * extras{background: 1, logDiffusivity: -1, shift: 1, delay: p.horizon}[which]
	e[which] += step
	column, _ := p.predict(q, e)
	floats.Sub(column, residual)
	floats.Scale(-1/step, column)
	return column
}

// inflation is the factor by which the errors exceed their stated variance, if they do.
func (w *weighted) inflation(y []float64) float64 {
	white, _ := w.whiten(y)
	return max(1, floats.Dot(white, white)/w.bins)
}

// spread returns the standard deviations of the extras, with c free to vary as its prior allows.
// Unless a face is switched on, a later start also looks like a layer with no c at the faces.
func (p *Problem) spread(w *weighted, y []float64) (deviations extras) {
	inflation := w.inflation(y)
	withStart := kernel.Row(w.covariance, delay)
	quiet := 0.0
	if p.fitted[delay] && !p.switchedOn() {
		quiet = tuned.QuietTime
	}
	for i := range deviations {
		own := math.Sqrt(inflation * kernel.Row(w.covariance, i)[i])
		deviations[i] = math.Hypot(own, quiet*withStart[i]/withStart[delay])
	}
	return deviations
}

// bias returns the error in the extras if q were the truth and there were no noise.
// The prior flattens q, and they make up for that: D comes out about one deviation too low.
func (w *weighted) bias(q []float64) extras {
	_, e := w.whiten(w.solver.apply(floats.SubTo(make([]float64, len(q)), q, w.mean)))
	return e
}

// drift returns the largest change of an unknown other than c, in its standard deviations.
func (p *Problem) drift(change, spread extras) (most float64) {
	for i := range change {
		if p.fitted[i] && i != background {
			most = max(most, math.Abs(change[i])/spread[i])
		}
	}
	return most
}

// caution is the factor on the variance of the data in the next step. While the model is far from the data,
// its linearisation is not good to their noise, and unknowns that mimic each other would be thrown far.
// In three dimensions a tall c is thrown far too, which overshot detects.
func (p *Problem) caution(previous *Iterate) float64 {
	if previous.tall {
		caution := tuned.TallCaution * previous.ChiSquare
		if previous.Step > 0 {
			caution = min(caution, tuned.CautionDecay*previous.caution) // it ends even if no c fits
		}
		return max(1, caution)
	}
	if !p.fitted[logDiffusivity] && !p.fitted[shift] && !p.fitted[delay] {
		return 1
	}
	if previous.Step == 0 {
		return max(1, tuned.FirstCaution*previous.ChiSquare)
	}
	return max(1, tuned.CautionDecay*previous.caution)
}

// overshot reports a first step in three dimensions that was not cautious, and left much of a large misfit.
func (p *Problem) overshot(start, first *Iterate) bool {
	bold := start.Step == 0 && !start.tall && first.caution == 1
	muchLeft := first.ChiSquare > tuned.TallShare*start.ChiSquare
	large := tuned.TallCaution*first.ChiSquare > 1
	return p.solid() && bold && muchLeft && large
}

// atKink reports a fit that has stalled close to the data, with the start free. A face that is switched on
// changes u as √t, so the objective has a kink where the start meets a sample, and its minimum may be there.
func (p *Problem) atKink(it *Iterate) bool {
	return p.fitted[delay] && !it.pinned && !it.moved && it.keptPromise()
}
