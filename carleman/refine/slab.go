package refine

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tensor"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// slab is the solution with q = 0 under any conditions on the faces. It may be far larger than what q
// adds, and be singular where a face is switched on, so it has a series of its own with many more modes.
// A closed face has ∂u/∂n + H·u = r, or u = r if H = ∞, where r is its drive.
type slab struct {
	along   []cosines // for each lateral axis. A lateral mode is a product of one from each.
	z       cosines
	rates   []float64    // |k|² of each lateral mode
	lateral int          // the number of lateral modes in use: 1 if nothing varies along the faces
	one     []float64    // the lateral coefficients of 1
	initial *mat.Dense   // the coefficients of p: lateral × z
	onNodes []float64    // p
	onFaces [4][]float64 // the lateral coefficients of each series at t = 0
	drives  [2]*drive    // nil where r = 0
	gains   [2][]float64 // what a unit r adds to the rate of each mode in z
	// Rows of the readout are the four series, and then the nodes in z.
	readout *mat.Dense
	tails   [2][2][]float64 // for each face; see setTails
	unit    []float64       // the coefficients in z of 1
	atNodes []*mat.Dense    // the cosines in use along each lateral axis, at its nodes
	drivers *sensors        // the bins of the samples that drive a face
}

const seriesCount = 4

// setSlab completes a problem that has conditions, or unknowns besides c.
func (p *Problem) setSlab(ctx context.Context, d *carleman.Data, initial sampler, ofInitial float64) error {
	margin := 1 + 3*math.Sqrt(number.Last(p.model.times))
	wavenumber := float64(tuned.FreeWavenumber)
	if !isOpen(d) {
		wavenumber = tuned.DrivenWavenumber
		if p.solid() {
			wavenumber = tuned.SolidDrivenWavenumber
		}
		wavenumber /= min(1, math.Sqrt(2*p.horizon)) // a short record has thin layers, in proportion
	}
	s := &slab{along: p.freeCosines(margin), z: p.faces.cosines(p.z, margin, wavenumber)}
	s.rates = decayRates(s.along)
	p.slab = s
	if err := cmp.Or(p.sampleInitial(initial), p.setDrives(d)); err != nil {
		return err
	}
	s.setReadout(p.z)
	s.setLateral()
	s.atNodes = s.inUse(p.lateral())

	s.solve(p.sensors, nil, extras{})
	if ofInitial == tuned.GivenInitialError && !isOpen(d) {
		ofInitial = tuned.DrivenError
	}
	p.noise = p.slabNoise(p.sensors, p.record, p.modelError(), ofInitial)
	p.tolerance = p.slabNoise(p.sensors, p.record, tuned.RefinedFitError, max(ofInitial, tuned.RefinedFitError))
	if p.fitted[background] {
		p.background = p.bestConstant(ctx)
	}
	return p.setSharedErrors(ctx, d)
}

// sampleInitial sets all that the slab holds of p.
func (p *Problem) sampleInitial(initial sampler) error {
	s := p.slab
	xs, fromX := transforms(s.along, 2)
	zs, fromZ := s.z.quadrature()
	samples := p.sample(initial, xs, zs)
	if !(floats.Norm(samples, 1) <= math.MaxFloat64) {
		return errInitial
	}
	// coefficients takes samples to lateral modes, and applies a matrix along z.
	coefficients := func(samples []float64, alongZ *mat.Dense) []float64 {
		return tensor.Apply(samples, append(slices.Clone(fromX), alongZ)...)
	}
	s.initial = mat.NewDense(len(s.rates), s.z.count, coefficients(samples, fromZ))
	s.one = tensor.Apply(ones(len(samples)/len(zs)), fromX...)
	s.unit = tensor.Apply(ones(len(zs)), fromZ)
	s.onNodes = p.sample(initial, p.lateral(), p.z)
	for i, series := range measure.AllSeries() {
		const step = 1e-3
		face := float64(2*series.Face - 1)
		inside := tensor.Span(face*(1-step)-step, face*(1-step)+step, 3)
		reading := tensor.Interpolation(inside, []float64{face}, 3, int(series.Quantity))
		s.onFaces[i] = coefficients(p.sample(initial, xs, inside), reading)
	}
	return nil
}

// setLateral drops the lateral modes if neither p nor a drive varies along the faces.
func (s *slab) setLateral() {
	const rounding = 1e-11
	varies := floats.Norm(s.initial.RawMatrix().Data[s.z.count:], math.Inf(1)) > rounding
	for _, r := range s.drives {
		varies = varies || r.varies(rounding)
	}
	s.lateral = 1
	if varies || len(s.drivers.groups) > 0 {
		s.lateral = len(s.rates)
	}
}

// inUse returns the cosines of each lateral axis at its points, without those that setLateral dropped.
func (s *slab) inUse(points [][]float64) []*mat.Dense {
	matrices := cosinesAt(s.along, points)
	if s.lateral == 1 {
		for i, m := range matrices {
			matrices[i] = mat.NewDense(len(points[i]), 1, mat.Col(nil, 0, m))
		}
	}
	return matrices
}

// slabNoise is sensors.noise, with an error on what the faces cause that is largest when they are switched on.
func (p *Problem) slabNoise(s *sensors, r record, relative, ofInitial float64) []float64 {
	deviations := s.noise(r, p.level, p.scales, relative, ofInitial)
	sensor := 0
	for _, g := range s.groups {
		first := p.geometry.Start(g.series())
		for _, c := range g.cells {
			onset := 0.0
			if !p.faces.open[g.face] {
				start := g.mean(c.blend, first) / p.of(&g)
				caused := kernel.Row(g.free, c.bin)[c.blend] - start
				onset = tuned.SwitchingError * caused / max(g.times[g.bins[c.bin].hi-1], tuned.SwitchingError)
			}
			deviations[sensor] = math.Hypot(deviations[sensor], math.Hypot(onset, tuned.LeastSlabError))
			sensor++
		}
	}
	return deviations
}

// onClock returns the sensors on the model's clock. The model leaves out the growth that the background causes,
// so they put it back.
func (p *Problem) onClock(s *sensors, e extras) *sensors {
	return s.retimed(p.model.times, func(m moment) moment {
		t := e.clock(m.t)
		return moment{t: t, share: m.share * math.Exp(e[background]/e.stretch()*t)}
	})
}

// simulate returns what the sensors read.
func (p *Problem) simulate(s *sensors, q []float64, e extras) ([]float64, state) {
	at := state{sensors: p.onClock(s, e), stretch: e.stretch()}
	at.q = floats.ScaleTo(make([]float64, len(q)), 1/at.stretch, q)
	free := p.slab.solve(at.sensors, p.model.times, e)
	var sources [][]float64
	sources, at.u = p.model.scatter(at.q, at.q, free)
	values := at.sensors.measure(sources)
	floats.Add(values, at.sensors.free())
	return values, at
}

// bestConstant returns the constant c that fits best, by Gauss–Newton steps that change u at most e-fold.
func (p *Problem) bestConstant(ctx context.Context) float64 {
	q := make([]float64, p.size())
	var e extras
	for k := 0; k < tuned.FlatSteps && ctx.Err() == nil; k++ {
		residual, _ := p.predict(q, e)
		column := p.byExtra(q, e, background, residual)
		step := p.horizon * floats.Dot(column, residual) / floats.Dot(column, column)
		if !(math.Abs(step) > tuned.RefinedTolerance) {
			break
		}
		e[background] += max(-1, min(step, 1)) / p.horizon
	}
	return e[background]
}
