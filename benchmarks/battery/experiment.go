package battery

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/field"
	"github.com/carlemanlab/carlemanlab/carleman/forward"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
	"github.com/carlemanlab/carlemanlab/carleman/phantom"
)

// dice draws from one seeded stream.
type dice struct{ *rand.Rand }

func newDice(seed, stream uint64) dice { return dice{rand.New(rand.NewPCG(seed, stream))} }

// between is uniform in the logarithm.
func (d dice) between(lo, hi float64) float64 { return lo * math.Pow(hi/lo, d.Float64()) }

func (d dice) sign() float64 { return float64(2*d.IntN(2) - 1) }

func pick[T any](d dice, choices ...T) T { return choices[d.IntN(len(choices))] }

// experiment is a random phantom in a random set-up, with its sound data.
type experiment struct {
	name  string
	truth carleman.Func
	setup forward.Setup
	p     float64
	level float64 // of the noise, as a share of p
	noise measure.Noise
	seed  uint64
	clean *carleman.Data
	data  *carleman.Data
}

func newExperiment(ctx context.Context, seed uint64) (*experiment, error) {
	d := newDice(seed, 1)
	e := &experiment{seed: seed, p: 2}
	length, time := 1.0, 1.0
	if d.IntN(2) == 0 {
		length, time, e.p = d.between(1e-3, 10), d.between(0.1, 1e4), d.between(0.1, 1000)
	}
	width := pick(d, 1, 1, 1, 0.8, 1.5, 2)
	shape := phantom.Random(seed)
	e.truth = func(x, _, z float64) float64 { return shape(x/length/width, 0, z/length) / time }

	sensors := pick(d, 15, 21, 31, 41, 61, 81)
	every := int(math.Ceil(40 * width / float64(sensors-1)))
	e.setup = forward.Setup{
		X:      forward.Side{Lo: -width * length, Hi: width * length, Nodes: every*(sensors-1) + 1},
		Z:      forward.Side{Lo: -length, Hi: length, Nodes: 41},
		Margin: 2 * length, Every: every, T: d.between(0.3, 0.8) * time, Times: pick(d, 61, 101, 201, 401, 1001),
		P: func(_, _, _ float64) float64 { return e.p }, Diffusivity: length * length / time,
	}
	faces := e.drawFaces(d)
	var err error
	e.clean, err = e.simulate(ctx, e.setup)
	if err != nil {
		return nil, err
	}
	noise := e.drawNoise(d)
	e.name = fmt.Sprintf("%d × %d, %s faces, %s noise %.1g, p = %.3g", sensors, e.setup.Times, faces, noise, e.level, e.p)
	e.data, err = forward.AddNoise(e.clean, e.noise, seed)
	return e, err
}

// drawFaces leaves the faces open in three experiments of five, as the paper has them.
func (e *experiment) drawFaces(d dice) measure.Kind {
	kind := measure.Open
	if d.IntN(5) < 2 {
		kind = pick(d, measure.Insulated, measure.Held, measure.Flux, measure.Convective)
		e.setup.InsulatedSides = d.IntN(2) == 0
	}
	c := measure.Condition{Kind: kind}
	length := e.setup.Z.Hi
	switch kind {
	case measure.Convective:
		c.H, c.Ambient = d.between(0.3, 10)/length, e.p
	case measure.Flux:
		c.Flux = e.heater(0, d.between(0.02, 0.2))
	}
	e.setup.Conditions = [2]measure.Condition{c, c}
	return kind
}

// heater returns a flux that goes in a line from first to last, both in units of p/L.
func (e *experiment) heater(first, last float64) *field.Field {
	unit := e.p / e.setup.Z.Hi
	values := []float64{first * unit, last * unit, first * unit, last * unit}
	return field.New("flux", values, field.Span("x", e.setup.X.Lo, e.setup.X.Hi, 2), field.Span("t", 0, e.setup.T, 2))
}

// drawNoise goes up to the noise that, over all the samples, is as much as the paper's 5%.
func (e *experiment) drawNoise(d dice) string {
	const paperLevel, paperSamples = 0.029, 81 * 4001
	samples := float64(len(e.clean.X) * len(e.clean.T))
	e.level = paperLevel * math.Sqrt(samples/paperSamples) * d.between(0.03, 1)
	kind := pick(d, "multiplicative", "multiplicative", "additive", "additive", "mixed", "mixed", "no")
	if kind == "multiplicative" || kind == "mixed" {
		e.noise.F.Relative, e.noise.G.Relative = e.level, e.level
	}
	if kind == "additive" || kind == "mixed" {
		e.noise.F.Additive = e.level * e.p
		e.noise.G.Additive = e.level * e.p / e.setup.Z.Hi * d.between(0.1, 1)
	}
	return kind
}

// simulate returns clean data without their conditions, as a user who does not state them has.
func (e *experiment) simulate(ctx context.Context, setup forward.Setup) (*carleman.Data, error) {
	model, err := forward.New(e.truth, setup)
	if err != nil {
		return nil, err
	}
	d, err := forward.Simulate(ctx, model)
	if err != nil {
		return nil, err
	}
	d.Conditions = [2]measure.Condition{}
	d.InsulatedSides = false
	return d, nil
}
