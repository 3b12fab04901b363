package main

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/forward"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
	"github.com/carlemanlab/carlemanlab/carleman/phantom"
	"github.com/carlemanlab/carlemanlab/carleman/refine"
	"github.com/carlemanlab/carlemanlab/kernelext/figure"
)

// slabCase is an experiment on a slab with insulated sides, in which f alone is measured.
type slabCase struct {
	name         string
	lower, upper measure.Condition
	noise        float64 // Gaussian, as a share of max|f − p|
	upperAlone   bool
	fit          refine.Unknowns
}

// A D that is fitted is given this much too high, and offsets that are fitted have this deviation.
const wrongD, offsetSD = 1.1, 0.01

func slabCases() []slabCase {
	insulated := measure.Condition{Kind: measure.Insulated}
	convective := measure.Condition{Kind: measure.Convective, H: 1, Ambient: 1}
	heater := measure.Condition{Kind: measure.Flux, Flux: carleman.Constant(1)}
	return []slabCase{
		{name: "insulated", lower: insulated, upper: insulated, noise: 0.01},
		{name: "upper face alone", lower: insulated, upper: insulated, noise: 0.01, upperAlone: true},
		{name: "convective", lower: convective, upper: convective, noise: 0.002},
		{name: "heater", lower: insulated, upper: heater, noise: 0.002},
		{name: "D fitted", lower: insulated, upper: insulated, noise: 0.01, fit: refine.Unknowns{Diffusivity: true}},
		{name: "offsets fitted", lower: insulated, upper: insulated, noise: 0.01, fit: refine.Unknowns{Offsets: true}},
	}
}

// clean returns f at 41 positions and 401 times, from finite differences on 161² nodes.
func (s slabCase) clean(c carleman.Func) *carleman.Data {
	side := forward.Side{Lo: -1, Hi: 1, Nodes: 41}
	setup := forward.Setup{
		X: side, Z: side, T: 0.5, Times: 401, InsulatedSides: true, Conditions: [2]measure.Condition{s.lower, s.upper},
	}
	d := simulate(c, setup.Refined(4))
	d.G = [2]*mat.Dense{}
	if s.upperAlone {
		d.F[carleman.Lower] = nil
	}
	return d
}

// spoil adds the noise, and the faults that are to be fitted.
func (s slabCase) spoil(clean *carleman.Data, seed int) *carleman.Data {
	p, signal := clean.P.Values[0], 0.0
	for _, f := range clean.F {
		if f != nil {
			signal = max(signal, math.Abs(mat.Max(f)-p), math.Abs(mat.Min(f)-p))
		}
	}
	d := must(forward.AddNoise(clean, carleman.Noise{F: carleman.Level{Additive: s.noise * signal}}, uint64(seed)))
	if s.fit.Diffusivity {
		d.Diffusivity = wrongD
	}
	if s.fit.Offsets {
		rng := rand.New(rand.NewPCG(uint64(seed), 1))
		for _, f := range d.F {
			for row := range d.X {
				floats.AddConst(offsetSD*rng.NormFloat64(), f.RawRowView(row))
			}
		}
	}
	return d
}

// run takes the path of the command: refinement starts from the Carleman result if there is one.
func (s slabCase) run(d *carleman.Data) *refine.Result {
	start, err := carleman.Reconstruct(ctx, d, carleman.Options{})
	if !errors.Is(err, carleman.ErrUnsupported) {
		start = must(start, err)
	}
	return must(refine.Run(ctx, d, start, refine.Options{Fit: s.fit}))
}

func slabs() *figure.Table {
	t := figure.NewTable("set-up", "noise", "error on Test 1", "fit", "seed by seed")
	for _, s := range slabCases() {
		clean := s.clean(phantom.Test1)
		var notes []string
		fits := 0
		errs := overSeeds(func(seed int) float64 {
			r := s.run(s.spoil(clean, seed))
			if r.Fits() {
				fits++
			}
			for _, e := range r.Estimates {
				notes = append(notes, fmt.Sprintf("%.4f ± %.4f", e.Value, e.SD))
			}
			if r.Depth > 0 {
				notes = append(notes, fmt.Sprintf("depth %.2f", r.Depth))
			}
			return l2(r.C, phantom.Test1)
		})
		t.Add(s.name, fmt.Sprintf("%g%%", 100*s.noise), errs, fmt.Sprintf("%d of 5", fits), strings.Join(notes, ", "))
	}
	return t
}
