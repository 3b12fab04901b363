package refine

import (
	"cmp"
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
	x, z    cosines
	lateral int          // the number of modes in x that are in use: 1 if nothing varies along the faces
	one     []float64    // the coefficients in x of 1
	initial *mat.Dense   // the coefficients of p: x × z
	onNodes []float64    // p
	onFaces [4][]float64 // the coefficients in x of each series at t = 0
	drives  [2]*drive    // nil where r = 0
	gains   [2][]float64 // what a unit r adds to the rate of each mode in z
	// Rows of the readout are the four series, and then the nodes in z.
	readout *mat.Dense
	tails   [2][2][]float64 // for each face; see setTails
	unit    []float64       // the coefficients in z of 1
	atX     *mat.Dense      // the modes at the nodes
	drivers *sensors        // the bins of the samples that drive a face
}

const seriesCount = 4

// setSlab completes a problem that has conditions, or unknowns besides c.
func (p *Problem) setSlab(d *carleman.Data, initial carleman.Func, ofInitial float64) error {
	margin := 1 + 3*math.Sqrt(number.Last(p.model.times))
	wavenumber := float64(tuned.FreeWavenumber)
	if !isOpen(d) {
		// A short record has thin layers, in proportion.
		wavenumber = tuned.DrivenWavenumber / min(1, math.Sqrt(2*p.horizon))
	}
	s := &slab{x: p.sides.cosines(p.x, margin, tuned.FreeWavenumber), z: p.faces.cosines(p.z, margin, wavenumber)}
	p.slab = s
	if err := cmp.Or(p.sampleInitial(initial), p.setDrives(d)); err != nil {
		return err
	}
	s.setReadout(p.z)
	s.setLateral()

	s.solve(p.sensors, nil, extras{})
	if ofInitial == tuned.GivenInitialError && !isOpen(d) {
		ofInitial = tuned.DrivenError
	}
	p.noise = p.slabNoise(p.sensors, p.record, tuned.RefinedModelError, ofInitial)
	p.tolerance = p.slabNoise(p.sensors, p.record, tuned.RefinedFitError, max(ofInitial, tuned.RefinedFitError))
	if p.fitted[background] {
		p.background = p.bestConstant()
	}
	return p.setSharedErrors(d)
}

// sampleInitial sets all that the slab holds of p.
func (p *Problem) sampleInitial(initial carleman.Func) error {
	s := p.slab
	sample := func(xs, zs []float64) (values []float64) {
		for _, x := range xs {
			for _, z := range zs {
				values = append(values, initial(p.centreX+x*p.length, 0, p.centreZ+z*p.length)/p.u)
			}
		}
		return values
	}
	xs, fromX := s.x.transform(2 * s.x.count)
	zs, fromZ := s.z.quadrature()
	samples := sample(xs, zs)
	if !(floats.Norm(samples, 1) <= math.MaxFloat64) {
		return errInitial
	}
	s.initial = mat.NewDense(s.x.count, s.z.count, tensor.Apply(samples, fromX, fromZ))
	s.one = tensor.Apply(slices.Repeat([]float64{1}, len(xs)), fromX)
	s.unit = tensor.Apply(slices.Repeat([]float64{1}, len(zs)), fromZ)
	s.onNodes = sample(p.x, p.z)
	s.atX = s.x.at(p.x, 0)
	for i, series := range measure.AllSeries() {
		const step = 1e-3
		face := float64(2*series.Face - 1)
		inside := tensor.Span(face*(1-step)-step, face*(1-step)+step, 3)
		reading := tensor.Interpolation(inside, []float64{face}, 3, int(series.Quantity))
		s.onFaces[i] = tensor.Apply(sample(xs, inside), fromX, reading)
	}
	return nil
}

// setLateral drops the modes in x if neither p nor a drive varies along the faces.
func (s *slab) setLateral() {
	const rounding = 1e-11
	varies := floats.Norm(s.initial.RawMatrix().Data[s.z.count:], math.Inf(1)) > rounding
	for _, r := range s.drives {
		varies = varies || r.varies(rounding)
	}
	s.lateral = 1
	if varies || len(s.drivers.groups) > 0 {
		s.lateral = s.x.count
	}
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
				start := 0.0
				for i, tr := range g.tracks {
					start += g.lateral.At(c.blend, i) * first[tr.row] / p.of(&g)
				}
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
func (p *Problem) bestConstant() float64 {
	q := make([]float64, len(p.x)*len(p.z))
	var e extras
	for range tuned.FlatSteps {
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
