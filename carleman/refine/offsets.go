package refine

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// The fit sees only the mean offset of the sensors in a lateral bin. How each departs
// from that mean is read afterwards, from its own misfit.

// estimateOffsets returns the offset of every sensor that was used.
func (p *Problem) estimateOffsets(d *carleman.Data, it *Iterate, w *weighted, inflation float64) (Estimate, error) {
	own, err := p.trackMisfits(d, it)
	if err != nil {
		return Estimate{}, err
	}
	residual, _ := p.predict(it.q, it.extras())
	positions := len(p.geometry.X)
	e := Estimate{Name: "offsets", Determined: true}
	e.Values = slices.Repeat([]float64{math.NaN()}, positions*len(p.measured))
	e.SDs = slices.Clone(e.Values)
	var values, deviations []float64
	set := func(g *group, track int, value, variance float64) {
		at := positions*slices.Index(p.measured, g.series()) + g.tracks[track].row
		deviation := math.Sqrt(inflation * variance)
		e.Values[at], e.SDs[at] = p.of(g)*value, math.Abs(p.of(g))*deviation
		e.Determined = e.Determined && deviation < tuned.DeterminedShare*tuned.OffsetSpread
		values = append(values, e.Values[at])
		deviations = append(deviations, e.SDs[at])
	}
	for i := range p.sensors.groups {
		g := &p.sensors.groups[i]
		for place := range g.places() {
			weights := g.weights(place)
			mean, variance := p.meanOffset(g.series(), weights, residual, w)
			level := floats.Dot(weights, own[i].means)
			for track, weight := range weights {
				if weight > 0 {
					set(g, track, mean+own[i].means[track]-level, variance+(1-weight)*own[i].variances[track])
				}
			}
		}
	}
	for i := range p.slab.drivers.groups {
		g := &p.slab.drivers.groups[i]
		for track := range g.tracks {
			weights := make([]float64, len(g.tracks))
			weights[track] = 1
			mean, variance := p.meanOffset(g.series(), weights, residual, w)
			set(g, track, mean, variance)
		}
	}
	e.Value, e.SD = math.Sqrt(meanSquare(values)), math.Sqrt(meanSquare(deviations))
	return e, nil
}

// meanOffset returns the posterior of a weighted mean of the offsets of a series. The weights sum to 1.
func (p *Problem) meanOffset(s measure.Series, weights, residual []float64, w *weighted) (mean, variance float64) {
	own, common := number.Square(tuned.OffsetSpread), number.Square(commonOffsetSpread)
	// The prior covariance of that mean with each bin.
	covariance := make([]float64, len(residual))
	for track, effect := range p.shared.offsets[s] {
		floats.AddScaled(covariance, own*weights[track], effect)
	}
	for _, other := range p.measured {
		for _, effect := range p.shared.offsets[other] {
			if other.Quantity == s.Quantity {
				floats.AddScaled(covariance, common, effect)
			}
		}
	}
	covariance = p.whitened(covariance)
	white, mimic := w.whiten(covariance)
	variance = own*floats.Dot(weights, weights) + common - floats.Dot(white, white) - p.extraPenalty(mimic)
	return floats.Dot(covariance, residual), max(0, variance)
}

// misfits holds, for each track of a group, the mean over time of the data less the model, and its variance.
type misfits struct{ means, variances []float64 }

func (p *Problem) trackMisfits(d *carleman.Data, it *Iterate) ([]misfits, error) {
	const everyTrack = 1 << 30 // lateral bins
	var wanted []binning
	for _, g := range p.sensors.groups {
		wanted = append(wanted, binning{series: g.series(), along: []int{everyTrack}, inTime: tuned.BinsInTimeG})
	}
	single, err := newSensors(p, d, wanted)
	if err != nil {
		return nil, err
	}
	p.slab.solve(single, nil, extras{})
	samples := single.read(d, p.scales)
	deviations := p.slabNoise(single, samples, tuned.RefinedModelError, 0)
	model, _ := p.simulate(single, it.q, it.extras())
	misfit := single.average(samples, unity)
	floats.Sub(misfit, model)

	var all []misfits
	sensor := 0
	for _, g := range single.groups {
		// The prior keeps a track with no whole bin finite.
		precisions := slices.Repeat([]float64{1 / number.Square(tuned.OffsetSpread)}, len(g.tracks))
		m := misfits{means: make([]float64, len(g.tracks)), variances: slices.Repeat([]float64{1}, len(g.tracks))}
		for _, c := range g.cells {
			precision := 1 / number.Square(deviations[sensor])
			precisions[c.place] += precision
			m.means[c.place] += precision * misfit[sensor]
			sensor++
		}
		floats.Div(m.means, precisions)
		floats.Div(m.variances, precisions)
		all = append(all, m)
	}
	return all, nil
}
