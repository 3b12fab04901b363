package battery

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/field"
	"github.com/carlemanlab/carlemanlab/carleman/forward"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// trial is a copy of an experiment's data, for one fault to spoil.
type trial struct {
	dice
	*carleman.Data
	of  *experiment
	err error
}

// fault is a kind of mistake, and the warnings that name it. One that should be mended has none.
type fault struct {
	name  string
	kinds []carleman.WarningKind
	spoil func(context.Context, *trial)
}

func named(kinds ...carleman.WarningKind) []carleman.WarningKind { return kinds }

var signKinds = named(carleman.FacesSwapped, carleman.OutwardNormal)

var faults = []fault{
	{name: "missing ends", spoil: missingEnds},
	{name: "a face stops early", spoil: stopEarly},
	{name: "staggered faces", spoil: stagger},
	{name: "spikes", spoil: spikes},
	{name: "a burst", spoil: burst},
	{name: "fill values", spoil: fillValues},
	{name: "a dead sensor", spoil: deadSensor},
	{name: "a stuck sensor", spoil: stuckSensor},
	{name: "a biased sensor", kinds: named(carleman.SensorOffsets), spoil: biasedSensor},
	{name: "logging starts early", kinds: named(carleman.TimeOrigin), spoil: startEarly},
	{name: "an idle window", kinds: named(carleman.TimeOrigin), spoil: idleWindow},
	{name: "logging starts late", kinds: named(carleman.TimeOrigin), spoil: startLate},
	{name: "sensor offsets", kinds: named(carleman.SensorOffsets), spoil: offsets},
	{name: "a wrong p", kinds: named(carleman.InitialState), spoil: wrongP},
	{name: "coarse rounding", kinds: named(carleman.Rounding), spoil: round},
	{name: "g jumps", kinds: named(carleman.FluxJump), spoil: switchOn},
	{name: "°C or kelvin", kinds: named(carleman.AbsoluteLevel), spoil: absolute},
	{name: "g as a heat flux", kinds: signKinds, spoil: heatFlux},
	{name: "a wrong D", kinds: named(carleman.Diffusivity, carleman.PoorFit), spoil: wrongD},
}

// signal returns the largest change of a quantity, or a hundredth of its unit if that is more.
func (t *trial) signal(q measure.Quantity) float64 {
	most := 0.01 * t.of.clean.Geometry().Units().Of(q)
	for face := range 2 {
		samples := t.of.clean.Samples(measure.Series{Face: face, Quantity: q})
		start := samples.At(0, 0)
		most = max(most, mat.Max(samples)-start, start-mat.Min(samples))
	}
	return most
}

// anySensor returns the samples of a random sensor, and the size of the signal in its quantity.
func (t *trial) anySensor() (samples []float64, signal float64) {
	s := measure.AllSeries()[t.IntN(4)]
	return t.Samples(s).RawRowView(t.IntN(len(t.X))), t.signal(s.Quantity)
}

// share returns between lo and hi of n, and at least 1.
func (t *trial) share(n int, lo, hi float64) int {
	return int(math.Ceil(float64(n) * t.between(lo, hi)))
}

func fill(samples []float64, value float64) {
	for k := range samples {
		samples[k] = value
	}
}

// lose takes away f and g at one position, from a time on.
func (t *trial) lose(face, row, from int) {
	fill(t.F[face].RawRowView(row)[from:], math.NaN())
	fill(t.G[face].RawRowView(row)[from:], math.NaN())
}

func missingEnds(_ context.Context, t *trial) {
	face, count := t.IntN(2), t.share(len(t.X), 0.02, 0.15)
	first := pick(t.dice, 0, len(t.X)-count)
	for row := first; row < first+count; row++ {
		t.lose(face, row, 0)
	}
}

func stopEarly(_ context.Context, t *trial) {
	face, count := t.IntN(2), t.share(len(t.T), 0.02, 0.2)
	for row := range t.X {
		t.lose(face, row, len(t.T)-count)
	}
}

func stagger(_ context.Context, t *trial) {
	for row := range t.X {
		t.lose(row%2, row, 0)
	}
}

func spikes(_ context.Context, t *trial) {
	for range 1 + t.IntN(10) {
		samples, signal := t.anySensor()
		samples[t.IntN(len(samples))] += t.sign() * signal * t.between(1, 100)
	}
}

func burst(_ context.Context, t *trial) {
	samples, signal := t.anySensor()
	count, size := t.share(len(samples), 0.02, 0.1), signal*t.between(1, 20)
	first := t.IntN(len(samples) - count)
	for k := first; k < first+count; k++ {
		samples[k] += size * (1 + t.NormFloat64())
	}
}

func fillValues(_ context.Context, t *trial) {
	value := pick(t.dice, 85, -127, -9999, 1e37)
	for range 1 + t.IntN(5) {
		samples, _ := t.anySensor()
		count := 1 + t.IntN(5)
		fill(samples[t.IntN(len(samples)-count):][:count], value)
	}
}

func deadSensor(_ context.Context, t *trial) {
	samples, _ := t.anySensor()
	fill(samples[t.IntN(len(samples)*4/5):], 0)
}

func stuckSensor(_ context.Context, t *trial) {
	samples, _ := t.anySensor()
	from := t.IntN(len(samples) * 4 / 5)
	fill(samples[from:], samples[from])
}

func biasedSensor(_ context.Context, t *trial) {
	samples, signal := t.anySensor()
	floats.AddConst(t.sign()*signal*t.between(0.1, 2), samples)
}

func startEarly(_ context.Context, t *trial) { t.leadIn(t.share(len(t.T), 0.04, 0.3)) }

func idleWindow(_ context.Context, t *trial) { t.leadIn(t.share(len(t.T), 2.5, 4)) }

// leadIn puts idle samples, with the same noise, before the record.
func (t *trial) leadIn(count int) {
	rows, times := len(t.X), len(t.T)
	longer := t.of.clean.Map(func(_ measure.Series, samples *mat.Dense) *mat.Dense {
		idle := mat.NewDense(rows, count+times, nil)
		idle.Apply(func(row, _ int, _ float64) float64 { return samples.At(row, 0) }, idle)
		return idle
	})
	longer.T = field.Span("t", 0, t.T[1]*float64(count+times-1), count+times).Nodes
	longer, t.err = forward.AddNoise(longer, t.of.noise, t.Uint64())
	if t.err != nil {
		return
	}
	t.Data = longer.Map(func(s measure.Series, samples *mat.Dense) *mat.Dense {
		samples.Slice(0, rows, count, count+times).(*mat.Dense).Copy(t.Samples(s))
		return samples
	})
}

func startLate(_ context.Context, t *trial) {
	t.Data, t.err = t.Since(t.T[t.share(len(t.T), 0.04, 0.2)])
}

func offsets(_ context.Context, t *trial) {
	size := t.of.p * t.between(0.001, 0.02)
	for _, f := range t.F {
		for row := range t.X {
			floats.AddConst(size*t.NormFloat64(), f.RawRowView(row))
		}
	}
}

func wrongP(_ context.Context, t *trial) {
	t.P = carleman.Constant(t.of.p * (1 + t.sign()*t.between(0.005, 0.05)))
}

func round(_ context.Context, t *trial) {
	step := t.signal(measure.F) * t.between(0.05, 0.7)
	for _, f := range t.F {
		f.Apply(func(_, _ int, v float64) float64 { return step * math.Round(v/step) }, f)
	}
}

// switchOn repeats the experiment with a heater on one face, at full power from t = 0.
func switchOn(ctx context.Context, t *trial) {
	setup, power := t.of.setup, t.between(0.02, 0.2)
	setup.Conditions[t.IntN(2)] = measure.Condition{Kind: measure.Flux, Flux: t.of.heater(power, power)}
	t.Data, t.err = t.of.simulate(ctx, setup)
	if t.err == nil {
		t.Data, t.err = forward.AddNoise(t.Data, t.of.noise, t.of.seed)
	}
}

// absolute makes p an excess of 1 to 10 degrees, and adds the temperature of a room.
func absolute(_ context.Context, t *trial) {
	excess := t.between(1, 10)
	for _, samples := range slices.Concat(t.F[:], t.G[:]) {
		samples.Scale(excess/t.of.p, samples)
	}
	t.P = carleman.Constant(excess)
	t.Data, t.err = t.Above(-t.between(15, 37) - pick(t.dice, 0, 273.15))
}

func heatFlux(_ context.Context, t *trial) {
	conductivity := t.between(0.05, 400)
	for _, g := range t.G {
		g.Scale(-conductivity, g)
	}
}

func wrongD(_ context.Context, t *trial) { t.Diffusivity *= math.Pow(t.between(2, 4), t.sign()) }
