package refine

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
	"github.com/carlemanlab/carlemanlab/carleman/internal/parallel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tensor"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// sharedErrors are errors that many bins have in common: the offsets of the sensors, and the error of the
// samples that drive a face. Each adds its effect, times a standard normal number, to the bins. In units of
// their own noise, the bins then have the covariance I + Σ effect·effectᵀ = LLᵀ.
type sharedErrors struct {
	root kernel.Matrix // L⁻¹
	// driven holds what a unit change in each bin of the drivers adds to the sensors.
	driven [][]float64
	// offsets holds, for each series, what a unit offset of each track adds to the sensors.
	offsets map[measure.Series][][]float64
}

// whitened returns differences in the bins as independent numbers of variance 1. It overwrites them.
func (p *Problem) whitened(v []float64) []float64 {
	floats.Div(v, p.noise)
	if p.shared == nil {
		return v
	}
	out := make([]float64, len(v))
	kernel.Gemv(kernel.LowerA, 1, p.shared.root, v, out)
	return out
}

// whitenedTransposed is the transpose of whitened. It leaves its argument as it is.
func (p *Problem) whitenedTransposed(v []float64) []float64 {
	out := slices.Clone(v)
	if p.shared != nil {
		kernel.Gemv(kernel.LowerA|kernel.TransA, 1, p.shared.root, v, out)
	}
	floats.Div(out, p.noise)
	return out
}

// logNoise returns the log determinant of the covariance of the bins' errors.
func (p *Problem) logNoise() (sum float64) {
	for i, deviation := range p.noise {
		sum += 2 * math.Log(deviation)
		if p.shared != nil {
			sum -= 2 * math.Log(kernel.Row(p.shared.root, i)[i])
		}
	}
	return sum
}

// whitenRows applies L⁻¹ to each row.
func (s *sharedErrors) whitenRows(rows kernel.Matrix) kernel.Matrix {
	if s == nil {
		return rows
	}
	out := kernel.NewMatrix(rows.Rows, rows.Cols)
	kernel.ParallelGemm(kernel.Set, 1, rows, transposed(s.root), out)
	return out
}

// misfit returns the data less the model, and less the likeliest shared errors.
func (p *Problem) misfit(it *Iterate) []float64 {
	residual, _ := p.predict(it.q, it.extras())
	if p.shared != nil {
		kernel.Gemv(kernel.LowerA|kernel.TransA, 1, p.shared.root, slices.Clone(residual), residual)
	}
	floats.Mul(residual, p.noise)
	return residual
}

// driven returns what a small change in the samples that drive the faces adds to the sensors.
func (p *Problem) driven(change *carleman.Data) []float64 {
	sum := make([]float64, len(p.noise))
	if p.shared == nil {
		return sum
	}
	drivers := p.slab.drivers
	for cell, mean := range drivers.average(drivers.read(change, p.scales), unity) {
		floats.AddScaled(sum, mean, p.shared.driven[cell])
	}
	return sum
}

func (p *Problem) setSharedErrors(ctx context.Context, d *carleman.Data) error {
	drivers := p.slab.drivers
	if len(drivers.groups) == 0 && !p.fitOffsets {
		return ctx.Err()
	}
	shared := &sharedErrors{offsets: map[measure.Series][][]float64{}}
	var effects [][]float64
	add := func(deviation float64, effect []float64) {
		scaled := floats.ScaleTo(make([]float64, len(effect)), deviation, effect)
		floats.Div(scaled, p.noise)
		effects = append(effects, scaled)
	}
	if len(drivers.groups) > 0 {
		if err := p.addDriveErrors(ctx, d, shared, add); err != nil {
			return err
		}
	}
	if p.fitOffsets {
		p.addOffsets(shared, add)
	}
	n := len(p.noise)
	all, covariance := kernel.View(slices.Concat(effects...), n), kernel.NewMatrix(n, n)
	kernel.ParallelGemm(kernel.TransA|kernel.UpperC, 1, all, all, covariance)
	kernel.AddDiagonal(covariance, 1)
	shared.root = kernel.NewMatrix(n, n)
	if !kernel.InverseCholesky(shared.root, covariance) {
		return errors.New("refine: the noise is too small beside the offsets or the drive to solve with: " +
			"give a larger one")
	}
	p.shared = shared
	return nil
}

// addOffsets gives each track an offset of its own, and each quantity one that its tracks share.
func (p *Problem) addOffsets(shared *sharedErrors, add func(deviation float64, effect []float64)) {
	first := 0
	for _, g := range p.sensors.groups {
		for track := range g.tracks {
			effect := make([]float64, len(p.noise))
			for k, c := range g.cells {
				if slices.Contains(g.members[c.blend], track) {
					effect[first+k] = g.share(c.blend)
				}
			}
			shared.offsets[g.series()] = append(shared.offsets[g.series()], effect)
		}
		first += g.len()
	}
	// Without the shared one, the prior would tell it from a shift of p where the data cannot.
	var alike [2][]float64
	for i := range alike {
		alike[i] = make([]float64, len(p.noise))
	}
	for _, series := range p.measured {
		for _, effect := range shared.offsets[series] {
			add(tuned.OffsetSpread, effect)
			floats.Add(alike[series.Quantity], effect)
		}
	}
	for _, effect := range alike {
		add(commonOffsetSpread, effect)
	}
}

// commonOffsetSpread is the prior deviation of the offset that all sensors of a quantity share.
const commonOffsetSpread = tuned.InitialSpread

// addDriveErrors adds the noise of each bin of the drivers, and the unknown drive beyond open sides.
// Their effects are those in a slab of constant c.
func (p *Problem) addDriveErrors(
	ctx context.Context, d *carleman.Data, shared *sharedErrors, add func(float64, []float64),
) error {
	s := p.slab
	s.solve(s.drivers, nil, extras{})
	samples := s.drivers.read(d, p.scales)
	means := s.drivers.average(samples, unity)
	for i := range s.drivers.groups {
		// The signal of a driver is its change since the start.
		g := &s.drivers.groups[i]
		for b := range g.bins {
			copy(kernel.Row(g.free, b), kernel.Row(g.free, 0))
		}
	}
	deviations := s.drivers.noise(samples, p.level, p.scales, tuned.RefinedFitError, 0)
	starts := s.drivers.free()
	cell := 0
	for i := range s.drivers.groups {
		g := &s.drivers.groups[i]
		effect, driving := p.pulses(ctx, g), s.driving(g)
		if ctx.Err() != nil {
			return ctx.Err()
		}
		signals := make([]float64, len(g.bins))
		shapes := make([][]float64, g.blends())
		for blend, tracks := range g.members {
			shapes[blend] = driving(g.indicator(tracks...))
		}
		for _, c := range g.cells {
			shared.driven = append(shared.driven, effect(c.bin, shapes[c.blend]))
			add(deviations[cell], shared.driven[cell])
			signals[c.bin] = max(signals[c.bin], math.Abs(means[cell]-starts[cell]))
			cell++
		}
		for _, shape := range p.beyondSides(g) {
			for bin, signal := range signals {
				add(signal, effect(bin, shape))
			}
		}
		if !p.fitOffsets {
			continue
		}
		for track := range g.tracks {
			always, shape := make([]float64, len(p.noise)), driving(g.indicator(track))
			for bin := range g.bins {
				floats.Add(always, effect(bin, shape))
			}
			shared.offsets[g.series()] = append(shared.offsets[g.series()], always)
		}
	}
	return nil
}

// beyondSides returns the coefficients of ramps that start at a group's outermost tracks, and level off near and far.
// Along its side, each is cut into a few pieces.
func (p *Problem) beyondSides(g *group) (shapes [][]float64) {
	points, fromPoints := transforms(p.slab.along, 2)
	for axis := range points {
		for _, ramp := range ramps(points[axis], g.used(axis)) {
			if len(points) == 1 {
				shapes = append(shapes, tensor.Apply(ramp, fromPoints...))
				continue
			}
			other := 1 - axis
			knots := tensor.Span(g.axes[other][0], number.Last(g.axes[other]), tuned.SidePieces)
			hats := tensor.Interpolation(knots, points[other], 2, 0)
			for piece := range knots {
				var factors [2][]float64
				factors[axis], factors[other] = ramp, mat.Col(nil, piece, hats)
				shapes = append(shapes, tensor.Apply(tensor.Outer(factors[:]...), fromPoints...))
			}
		}
	}
	return shapes
}

// ramps returns the profiles of beyondSides at the points of one axis, whose tracks are at the positions.
func ramps(points, positions []float64) (profiles [][]float64) {
	for side, edge := range []float64{positions[0], number.Last(positions)} {
		for _, length := range []float64{tuned.CorrelationLength, 1} {
			ramp := make([]float64, len(points))
			for i, x := range points {
				ramp[i] = max(0, min(1, float64(2*side-1)*(x-edge)/length))
			}
			if floats.Max(ramp) > 0 {
				profiles = append(profiles, ramp)
			}
		}
	}
	return profiles
}

// pulses returns what the sensors read if a driver is raised during one of its bins.
// The shape of the rise is given by its lateral coefficients. The answer is of no use if the context has ended.
func (p *Problem) pulses(ctx context.Context, driver *group) func(bin int, shape []float64) []float64 {
	s, e := p.slab, extras{background: p.background}
	at := p.onClock(p.sensors, e)
	on, off := slices.Repeat([]float64{1}, s.lateral), make([]float64, s.lateral)
	means := make([][]*mat.Dense, len(driver.bins))
	parallel.For(len(means), func(b int) {
		if ctx.Err() != nil {
			return
		}
		bin, pulse := driver.bins[b], &drive{}
		for _, k := range slices.Compact([]int{bin.lo - 1, bin.lo, bin.hi - 1, bin.hi}) {
			if k < 0 || k >= len(driver.times) {
				continue
			}
			value := on
			if k < bin.lo || k >= bin.hi {
				value = off
			}
			pulse.knots = append(pulse.knots, driver.times[k])
			pulse.values = append(pulse.values, value)
		}
		var drives [2]*drive
		drives[driver.face] = pulse
		means[b], _ = s.run(at, nil, drives, e, false)
	})
	var blended []kernel.Matrix
	for k := range at.groups {
		blended = append(blended, s.blended(&at.groups[k]))
	}
	return func(bin int, shape []float64) (values []float64) {
		for k, g := range at.groups {
			table := kernel.NewMatrix(len(g.bins), g.blends())
			weights := kernel.NewMatrix(len(g.bins), s.lateral)
			for b := range g.bins {
				floats.MulTo(kernel.Row(weights, b), means[bin][k].RawRowView(b), shape)
			}
			kernel.Gemm(kernel.Set, 1, weights, blended[k], table)
			values = g.appendCells(values, table)
		}
		return values
	}
}
