package main

import (
	"fmt"
	"math"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/forward"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
	"github.com/carlemanlab/carlemanlab/carleman/phantom"
	"github.com/carlemanlab/carlemanlab/carleman/refine"
	"github.com/carlemanlab/carlemanlab/kernelext/figure"
)

// solidSetup is an experiment with 26 × 26 × 401 samples of each series.
type solidSetup struct {
	name string
	// upper is the condition on the upper face of a slab that is insulated elsewhere, and has f alone.
	// If it is open, the set-up is the paper's.
	upper measure.Condition
	// noise is δ in the paper's set-up, and otherwise a share of max|f − p|.
	noise float64
	// finer is how many times finer than the sensors the simulation is.
	finer int
}

var (
	openSolid      = solidSetup{name: "open, f and g, 5% noise", noise: 0.05, finer: 2}
	insulatedSolid = solidSetup{
		name: "insulated, f, 1% noise", upper: measure.Condition{Kind: measure.Insulated}, noise: 0.01, finer: 3,
	}
)

func (s solidSetup) measure(c carleman.Func, seed int) *carleman.Data {
	side := forward.Side{Lo: -1, Hi: 1, Nodes: 26}
	setup := forward.Setup{X: side, Y: side, Z: side, Margin: 1.6, T: 0.5, Times: 401}
	if s.upper.Kind == measure.Open {
		return noisy(simulate(c, setup.Refined(s.finer)), s.noise, seed)
	}
	setup.Conditions, setup.InsulatedSides = [2]measure.Condition{{Kind: measure.Insulated}, s.upper}, true
	d := simulate(c, setup.Refined(s.finer))
	d.G = [2]*mat.Dense{}
	return must(forward.AddNoise(d, must(forward.Additive(d, s.noise)), uint64(seed)))
}

// solidRefined refines in three dimensions, from a constant c. The first phantom was among those that set the constants.
func solidRefined() *figure.Table {
	heater := measure.Condition{Kind: measure.Flux, Flux: carleman.Constant(1)}
	heated := solidSetup{name: "heated, f, 0.2% noise", upper: heater, noise: 0.002, finer: 3}

	ball := func(x, y, z, height float64) subject {
		b := phantom.Bump{X: x, Y: y, Z: z, Width: 0.65, Thickness: 0.65, Height: height}
		return subject{name: fmt.Sprintf("bump of radius 0.65 at (%g, %g, %g), height %g", x, y, z, height), c: b.At}
	}
	disc := subject{name: "a sharp disc, height 2", c: func(x, y, z float64) float64 {
		if math.Hypot(x+0.1, y-0.15) < 0.55 && math.Abs(z+0.35) < 0.3 {
			return 2
		}
		return 0
	}}
	centred, sink := ball(0, 0, 0, 1), ball(-0.2, 0.15, -0.1, -2)

	t := figure.NewTable("set-up", "phantom", "smooth", "edges", "auto")
	for i, c := range []struct {
		setup solidSetup
		subject
	}{
		{openSolid, centred}, {openSolid, disc}, {heated, sink},
	} {
		d := c.setup.measure(c.c, 11+i)
		row := []any{c.setup.name, c.name}
		for _, prior := range priors {
			began := time.Now()
			r := must(refine.Run(ctx, d, nil, refine.Options{Prior: prior}))
			row = append(row, fmt.Sprintf("%.3f in %.0f s, fits: %v", l2(r.C, c.c), time.Since(began).Seconds(), r.Fits()))
		}
		t.Add(row...)
	}
	return t
}
