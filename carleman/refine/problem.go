package refine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/internal/fault"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// Problem is the fit of the heat equation to one data set. Inside, lengths are
// in units of half the distance between the faces and measured from the
// centre, and the unknown is q = c − background, linear along each axis between its nodes.
type Problem struct {
	scales
	geometry measure.Geometry
	x, y, z  []float64 // the nodes of q; z varies fastest, and y is nil in two dimensions
	output   []carleman.Axis
	model    *model
	sensors  *sensors
	slowed   *sensors // for the test of D
	record   record
	measured []measure.Series
	horizon  float64
	// sides and faces say where the sample ends. slab is nil in the paper's set-up with nothing but c to fit.
	sides, faces ends
	slab         *slab
	shared       *sharedErrors // nil if the errors of the bins are independent
	sketches     *sketchCache  // nil in two dimensions
	binning      *measure.Binning
	level        carleman.Noise
	// noise is the standard deviation of each bin, with the model's error.
	// tolerance is the same with the larger error that the verdict allows.
	noise, tolerance []float64

	prior          Prior // Smooth or Edges
	auto           bool  // the steps with that prior are followed by those of Auto
	exact          bool
	weight         float64
	bounds         [2]float64
	background     float64
	fitted         [extraCount]bool
	fitOffsets     bool
	reach          float64
	reachAsked     float64 // if that was further than heat travels
	assumedInitial string
	maxSteps       int
}

type scales struct{ length, time, u, centreZ float64 }

// New prepares the fit. From the Carleman result it takes the screening, the
// noise, the time window and the grid for the answer. If start is nil, it finds them itself.
func New(d *carleman.Data, start *carleman.Result, o Options) (*Problem, error) {
	from, err := newOrigin(context.Background(), d, start, o)
	if err != nil {
		return nil, err
	}
	return newProblem(context.Background(), from, o, cmp.Or(d.Diffusivity, 1))
}

// newProblem takes the diffusivity that a fit of D begins with, and that is otherwise the data's.
func newProblem(ctx context.Context, from origin, o Options, diffusivity float64) (*Problem, error) {
	d := from.data
	length := (d.Z[1] - d.Z[0]) / 2
	p := &Problem{
		scales: scales{
			length: length, time: length * length / diffusivity,
			u: floats.Sum(d.P.Values) / float64(len(d.P.Values)), centreZ: d.Z[0] + length,
		},
		geometry: d.Geometry(), output: from.output, binning: from.binning, level: from.binning.Noise(from.noise),
		measured: measuredSeries(d), prior: o.Prior, exact: o.Exact, weight: o.Weight, maxSteps: cmp.Or(o.MaxSteps, 30),
		fitted: [extraCount]bool{
			background: o.Background == nil, logDiffusivity: o.Fit.Diffusivity, shift: o.Fit.P, delay: o.Fit.Start,
		},
		fitOffsets: o.Fit.Offsets, reach: o.Reach / length,
	}
	if o.Prior == Auto {
		p.prior, p.auto = Smooth, true
	}
	p.sides, p.faces = endsOf(d, length)
	if d.Dim() == 3 {
		p.sketches = &sketchCache{}
	}
	valueOr := func(v *float64, otherwise float64) float64 {
		if v == nil {
			return otherwise
		}
		return *v * p.time
	}
	p.background, p.bounds = valueOr(o.Background, 0), [2]float64{valueOr(o.Min, math.Inf(-1)), valueOr(o.Max, math.Inf(1))}

	// A p that is continued by guesswork is trusted less than one that is given.
	initial, ofInitial := pointwise(o.Initial), tuned.GivenInitialError
	if o.Initial == nil {
		initial, p.assumedInitial = continued(d, length), "the same p outside"
		if !p.startsUniform() {
			p.reach, ofInitial, p.assumedInitial = max(p.reach, 1), tuned.GuessedInitialError, "p continued smoothly outside"
		}
	}
	if p.sides.open == [2]bool{} && p.faces.open == [2]bool{} {
		ofInitial = tuned.GivenInitialError // there is no outside to guess at
	}
	horizon, half := from.horizon/p.time, slices.Max(p.halves())
	if horizon > 4 || half > 12 {
		return nil, fault.Errorf(measure.ErrUnsupported, "refine: D·T/L² is %.3g and the box %.3g times as wide "+
			"as it is thick, over the limits of 4 and 12: shorten the horizon, or refine a part of the face", horizon, half)
	}
	furthest := max(tuned.LeastReachLimit, tuned.HeatReach*math.Sqrt(horizon))
	if p.reach > furthest {
		p.reachAsked = p.reach
		p.reach = furthest
	}
	p.horizon = horizon
	p.layOut(horizon, o.nodes(d))
	longest, times := horizon, tuned.SourceTimes
	if o.Fit.Diffusivity || o.Fit.Start {
		longest *= tuned.ClockHeadroom
		times = int(tuned.SourceTimes * math.Pow(tuned.ClockHeadroom, 2.0/3)) // as dense as before
	}
	p.model = newModel(p.lateral(), p.z, p.sides, p.faces, longest, times)
	var err error
	p.sensors, err = newSensors(p, d, fittedBins(d, p.halves()))
	if err != nil {
		return nil, err
	}
	p.record = p.sensors.read(d, p.scales)
	if isPapers(d) && o.Fit == (Unknowns{}) {
		err = p.setOpen(initial, ofInitial)
	} else {
		err = p.setSlab(ctx, d, initial, ofInitial)
	}
	if err != nil {
		return nil, err
	}
	return p, nil
}

// setOpen completes a problem in the paper's set-up.
func (p *Problem) setOpen(initial sampler, ofInitial float64) error {
	p.slowed = p.sensors.retimed(p.model.times, slow)
	if err := p.setInitial(initial, p.horizon); err != nil {
		return err
	}
	p.noise = p.sensors.noise(p.record, p.level, p.scales, p.modelError(), ofInitial)
	p.tolerance = p.sensors.noise(p.record, p.level, p.scales, tuned.RefinedFitError, ofInitial)
	return nil
}

// modelError is the relative accuracy to which the model is trusted.
func (p *Problem) modelError() float64 {
	if p.solid() {
		return tuned.SolidModelError
	}
	return tuned.RefinedModelError
}

// asked returns the prior of the options.
func (p *Problem) asked() Prior {
	if p.auto {
		return Auto
	}
	return p.prior
}

var errNoProblem = errors.New("refine: the problem is empty: make it with New")

func (p *Problem) empty() bool { return p == nil || p.model == nil }

// accepts refuses an iterate whose nodes or units are not this problem's.
func (p *Problem) accepts(it *Iterate) error {
	if p.empty() {
		return errNoProblem
	}
	if it == nil || it.problem == nil {
		return errors.New("refine: the iterate is empty: begin with Start")
	}
	err := p.geometry.MatchBox(it.problem.geometry)
	sameNodes := slices.Equal(p.x, it.problem.x) && slices.Equal(p.y, it.problem.y) && slices.Equal(p.z, it.problem.z)
	if err == nil && !sameNodes {
		err = fault.Errorf(measure.ErrGeometry, "they differ in the nodes of c")
	}
	if err != nil {
		return fmt.Errorf("refine: the iterate is not one of this problem (%w): begin with Start", err)
	}
	return nil
}

// Reach returns how far beyond the faces c may vary, in the data's unit. See Options.Reach.
func (p *Problem) Reach() float64 { return p.reach * p.length }

// reachNote says that the reach is less than was asked for, if it is.
func (p *Problem) reachNote() string {
	if p.reachAsked == 0 {
		return ""
	}
	return fmt.Sprintf("; the reach was cut from %.3g to %.3g, since no heat arrives from further away",
		p.reachAsked*p.length, p.Reach())
}

func (p *Problem) String() string {
	var sizes []string
	for _, nodes := range p.grid() {
		sizes = append(sizes, strconv.Itoa(len(nodes)))
	}
	return fmt.Sprintf("%s unknowns, fitted to %d averages of the data with the %v prior%s",
		strings.Join(sizes, " × "), len(p.noise), p.asked(), p.reachNote())
}
