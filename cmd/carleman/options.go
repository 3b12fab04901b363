package main

import (
	"errors"
	"flag"
	"math"
	"strings"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/field"
	"github.com/carlemanlab/carlemanlab/carleman/refine"
)

func (r *reconstruction) declareCarleman(flags *flag.FlagSet) {
	o := &r.options
	flags.BoolVar(&o.AsPrinted, "as-printed", false, "use the paper's functional and parameters, which diverge on noisy data")
	flags.BoolVar(&o.Unscreened, "no-screening", false, "keep spikes, error codes and faulty sensors in the data")
	flags.BoolVar(&o.Unbinned, "no-binning", false, "keep every pixel of a camera, and give c at each")
	flags.TextVar(&o.Iteration.Method, "method", carleman.Auto, "`NAME`: picard, newton, convexification or least-squares (default: Picard, then Newton if it stops contracting)")
	positive(flags, &o.Iteration.Tolerance, "tolerance", "stop at a step shorter than `κ₀` (default 1e-3)")
	count(flags, &o.Iteration.MaxSteps, "max-steps", "give up after `N` steps")
	flags.Func("n", "the cut-off, as `NX,NT` or NX,NY,NT (default: from the data)", func(text string) error {
		n, err := parseList(text, isCount)
		if err != nil || len(n) < 2 || len(n) > 3 {
			return errors.New("give two or three positive whole numbers, such as 15,10")
		}
		if o.Cutoff.X, o.Cutoff.T = int(n[0]), int(n[len(n)-1]); len(n) == 3 {
			o.Cutoff.Y = int(n[1])
		}
		return nil
	})
	count(flags, &o.Cutoff.Nodes, "nodes", "`N` nodes from face to face (default 81)")
	positive(flags, &o.Cutoff.Horizon, "horizon", "use times up to `T` (default: from the data)")
	number(flags, "lambda", "`λ` of the Carleman weight; 0 switches it off (default 10)", "a number, zero or more",
		func(v float64) bool { return v >= 0 }, func(v float64) {
			o.Weights.Lambda = v
			o.Weights.Unweighted = v == 0
		})
	number(flags, "pole", "`z₀` of the Carleman weight, with the faces at ±1 (default -10)", "a number below -1",
		func(v float64) bool { return v < -1 }, func(v float64) { o.Weights.Pole = v })
	positive(flags, &o.Weights.Epsilon, "epsilon", "the weight `ε` of the H² norm (default: from the data)")
	positive(flags, &o.Weights.Lateral, "lateral", "the `WEIGHT` of the lateral gradient (default: from the data)")
	positive(flags, &o.Weights.Trust, "trust", "the `WEIGHT` of the data (default: from the data)")
	positive(flags, &o.Weights.Radius, "radius", "the radius `M` of the ball (default: from the data)")
	for i, name := range []string{"f", "g"} {
		flags.Func("noise-"+name, "the noise in "+name+" as standard deviations `ADDITIVE,RELATIVE` (default: estimated)", func(text string) error {
			sd, err := parseList(text, func(v float64) bool { return v >= 0 && v <= math.MaxFloat64 })
			if err != nil || len(sd) != 2 {
				return errors.New("give two numbers of zero or more, such as 0,0.03")
			}
			r.levels[i] = &carleman.Level{Additive: sd[0], Relative: sd[1]}
			return nil
		})
	}
}

var refinementFlags = []string{"outside-c", "outside-p", "reach", "min", "max", "prior-weight", "mean"}

func (r *reconstruction) declareRefinement(flags *flag.FlagSet) {
	o := &r.refinement
	flags.Func("refine", "then fit the heat equation itself, with the `PRIOR` auto, smooth or edges", func(text string) error {
		for _, prior := range []refine.Prior{refine.Auto, refine.Smooth, refine.Edges} {
			if text == prior.String() {
				r.refine, o.Prior = true, prior
				return nil
			}
		}
		return errors.New("choose auto, smooth or edges")
	})
	flags.Func("fit", "estimate this `LIST` along with c: any of diffusivity, p, offsets and start; "+
		"it implies --refine smooth", r.setFit)
	optional(flags, &o.Background, "outside-c", "with --refine: the constant `C` beyond the faces (default: fitted)")
	flags.Func("outside-p", "with --refine: p everywhere, as a `FORMULA` (default: continued smoothly)", func(text string) (err error) {
		o.Initial, _, err = parseFormula("outside-p", text)
		return err
	})
	positive(flags, &o.Reach, "reach", "with --refine: let c vary up to this `DISTANCE` beyond the faces")
	optional(flags, &o.Min, "min", "with --refine: the least `C`")
	optional(flags, &o.Max, "max", "with --refine: the greatest `C`")
	positive(flags, &o.Weight, "prior-weight", "with --refine: the `WEIGHT` of the prior (default: from the data)")
	flags.Func("mean", "with --refine: give the mean of c, with its interval, over a `BOX` such as x=-0.5:0.5,z=0:0.6; "+
		"it may be repeated", func(text string) error {
		region, err := field.ParseRegion(text)
		r.regions = append(r.regions, region)
		return err
	})
}

// setFit also asks for refinement, whose prior is the smooth one unless --refine names another.
func (r *reconstruction) setFit(text string) error {
	fit := &r.refinement.Fit
	unknowns := map[string]*bool{
		"diffusivity": &fit.Diffusivity, "p": &fit.P, "offsets": &fit.Offsets, "start": &fit.Start,
	}
	for name := range strings.SplitSeq(text, ",") {
		wanted, known := unknowns[strings.TrimSpace(name)]
		if !known {
			return errors.New("list any of diffusivity, p, offsets and start, with commas")
		}
		*wanted = true
	}
	if !r.refine {
		r.refine = true
		r.refinement.Prior = refine.Smooth
	}
	return nil
}
