package refine

import (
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

// drive is the r of a face: a broken line in the data's time, which is level before its first knot and after its last.
type drive struct {
	knots  []float64
	values [][]float64 // at each knot, the lateral coefficients
	isP    bool        // the face is held at p, and so follows its shift
}

func steadyDrive(value float64, shape []float64) *drive {
	values := floats.ScaleTo(make([]float64, len(shape)), value, shape)
	return &drive{knots: []float64{0}, values: [][]float64{values}}
}

// addAt adds the first coefficients at time t to r.
func (d *drive) addAt(r []float64, t float64) {
	next, _ := slices.BinarySearch(d.knots, t)
	if next == 0 || next == len(d.knots) {
		floats.Add(r, d.values[max(0, next-1)][:len(r)])
		return
	}
	share := (t - d.knots[next-1]) / (d.knots[next] - d.knots[next-1])
	floats.AddScaled(r, 1-share, d.values[next-1][:len(r)])
	floats.AddScaled(r, share, d.values[next][:len(r)])
}

// turns returns the knots on the model's clock.
func (d *drive) turns(e extras) (times []float64) {
	if d == nil {
		return nil
	}
	for _, t := range d.knots {
		times = append(times, e.clock(t))
	}
	return times
}

// varies reports whether the drive varies along the face by more than the tolerance.
func (d *drive) varies(tolerance float64) bool {
	return d != nil && slices.ContainsFunc(d.values, func(v []float64) bool {
		return floats.Norm(v[1:], math.Inf(1)) > tolerance
	})
}

// setDrives sets the drive of each face from its condition.
func (p *Problem) setDrives(d *carleman.Data) error {
	s := p.slab
	var wanted []binning
	for face, c := range d.Conditions {
		switch c.Kind {
		case measure.Held:
			s.drives[face] = steadyDrive(1, s.onFaces[2*face])
			s.drives[face].isP = true
		case measure.Convective:
			s.drives[face] = steadyDrive(c.H*p.length*c.Ambient/p.u, s.one)
		case measure.Flux:
			s.drives[face] = p.fluxDrive(c.Flux)
		case measure.Measured:
			series := measure.Series{Face: face, Quantity: measure.F}
			if d.G[face] != nil {
				series.Quantity = measure.G
			}
			b := newBinning(series, true, p.halves())
			b.inTime = tuned.DriveBins
			wanted = append(wanted, b)
		}
	}
	s.drivers = &sensors{}
	if len(wanted) == 0 {
		return nil
	}
	var err error
	s.drivers, err = newSensors(p, d, wanted)
	if err != nil {
		return err
	}
	for i := range s.drivers.groups {
		g := &s.drivers.groups[i]
		s.drives[g.face] = p.measuredDrive(g, d)
	}
	return nil
}

// fluxDrive keeps the flux's own times. Beyond the ends of its samples, it keeps their value.
func (p *Problem) fluxDrive(flux *carleman.Field) *drive {
	if len(flux.Axes) == 0 {
		return steadyDrive(flux.Values[0]*p.length/p.u, p.slab.one)
	}
	var project []*mat.Dense
	for axis, c := range p.slab.along {
		project = append(project, c.projection(p.fromCentre(axis, flux.Axes[axis].Nodes), 2))
	}
	project[0].Scale(p.length/p.u, project[0])
	times := flux.Axes[len(project)].Nodes
	samples := mat.NewDense(len(flux.Values)/len(times), len(times), flux.Values)
	r := &drive{}
	for k, t := range times {
		r.knots = append(r.knots, t/p.time)
		r.values = append(r.values, tensor.Apply(mat.Col(nil, k, samples), project...))
		if t/p.time > p.horizon {
			break
		}
	}
	return r
}

// projection takes values at the positions to coefficients, by polynomials through width of them.
func (c cosines) projection(positions []float64, width int) *mat.Dense {
	const oversampling = 4
	spacing := (number.Last(positions) - positions[0]) / float64(len(positions))
	count := c.count
	if spacing > 0 {
		count = max(count, int((c.hi-c.lo)/spacing))
	}
	points, transform := c.transform(oversampling * count)
	var out mat.Dense
	out.Mul(transform, tensor.Interpolation(positions, points, min(width, len(positions)), 0))
	return &out
}

// driving returns the map from a dimensionless value on each track of a group to the coefficients of r.
// It interpolates by cubics: along y within each line of constant x, and then between the lines.
func (s *slab) driving(g *group) func(values []float64) []float64 {
	const cubic = 4
	lines := g.lines()
	project := []*mat.Dense{s.along[0].projection(g.used(0), cubic)}
	if g.order == 1 {
		project[0].Scale(g.z(), project[0]) // ∂u/∂n
	}
	if len(g.axes) == 1 {
		return func(values []float64) []float64 { return tensor.Apply(values, project...) }
	}
	ys := g.used(1)
	project = append(project, s.along[1].projection(ys, cubic))
	return func(values []float64) []float64 {
		grid := kernel.View(make([]float64, len(lines)*len(ys)), len(ys))
		for i, line := range lines {
			own := values[:len(line)]
			values = values[len(line):]
			if len(line) == len(ys) {
				copy(kernel.Row(grid, i), own)
				continue
			}
			if floats.Norm(own, 1) == 0 {
				continue
			}
			for j, y := range ys {
				first, weights := tensor.Lagrange(line, y, cubic, 0)
				kernel.Row(grid, i)[j] = floats.Dot(weights, own[first:][:len(weights)])
			}
		}
		return tensor.Apply(grid.Data, project...)
	}
}

// measuredDrive fits a broken line to each track by least squares, with knots that are equally spaced in √t.
func (p *Problem) measuredDrive(g *group, d *carleman.Data) *drive {
	const samplesPerKnot = 2
	count := max(2, min(tuned.DriveKnots, len(g.times)/samplesPerKnot))
	knots := tensor.Span(0, math.Sqrt(p.horizon), count)
	floats.Mul(knots, knots)
	lines := mat.NewDense(len(g.tracks), count, nil)
	samples := g.samples(d)
	for i, tr := range g.tracks {
		lines.SetRow(i, brokenLine(knots, g.times, g.pick(samples, tr.row)))
	}
	project := p.slab.driving(g)
	lines.Scale(1/p.of(g), lines)
	r := &drive{knots: knots}
	for k := range knots {
		r.values = append(r.values, project(mat.Col(nil, k, lines)))
	}
	return r
}

// brokenLine returns the values at the knots that fit the samples best. At least one sample is not NaN.
func brokenLine(knots, times, samples []float64) []float64 {
	n := len(knots)
	normal, right := kernel.NewMatrix(n, n), make([]float64, n)
	add := func(first int, weights []float64, value float64) {
		for i, w := range weights {
			floats.AddScaled(kernel.Row(normal, first+i)[first:][:len(weights)], w, weights)
			right[first+i] += w * value
		}
	}
	for k, v := range samples {
		if !math.IsNaN(v) {
			first, hats := tensor.Lagrange(knots, times[k], 2, 0)
			add(first, hats, v)
		}
	}
	stiffness := math.Sqrt(tuned.DriveStiffness)
	for k := range n - 1 {
		add(k, []float64{stiffness * tuned.DriveStiffness, -stiffness * tuned.DriveStiffness}, 0)
		if k+2 < n {
			share := (knots[k+1] - knots[k]) / (knots[k+2] - knots[k])
			add(k, []float64{stiffness * (1 - share), -stiffness, stiffness * share}, 0)
		}
	}
	root, half := kernel.NewMatrix(n, n), make([]float64, n)
	kernel.InverseCholesky(root, normal) // definite, since every step of the line has a price
	kernel.Gemv(kernel.LowerA, 1, root, right, half)
	kernel.Gemv(kernel.LowerA|kernel.TransA, 1, root, half, right)
	return right
}
