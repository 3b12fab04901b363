// Package refine sharpens a Carleman reconstruction by fitting the heat
// equation itself to the data, by Gauss–Newton. It works in two and three dimensions.
//
// It assumes more than the Carleman method does, since the heat equation also
// holds outside the box:
//
//   - the medium goes on without end, with the same diffusivity;
//   - beyond the two faces c is one constant, the background;
//   - beyond the sides c is unknown, and is fitted on a few coarse columns;
//   - p continues smoothly outside.
//
// A face or the sides with a known condition need none of these: the sample ends there.
// Options sets each but the first. Result.Fits is false if one of them fails badly.
package refine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
	"github.com/carlemanlab/carlemanlab/carleman/screen"
)

// Prior says what kind of c is expected.
type Prior int

// The priors.
const (
	Smooth Prior = iota // small curvature
	Edges               // flat regions with sharp edges: total variation
	// Auto needs no choice. It fits a few inclusions, each as sharp as the data say, and is
	// Smooth if they do not explain the data better.
	Auto
)

func (p Prior) String() string {
	switch p {
	case Edges:
		return "edges"
	case Auto:
		return "auto"
	}
	return "smooth"
}

// Options overrides the defaults, in the units of the data.
type Options struct {
	Prior Prior
	// Background is c beyond the faces. Nil fits it.
	Background *float64
	// Reach lets c differ from the background up to this far beyond the faces,
	// at a cost in sharpness. It is at least half the box if p varies and Initial is nil.
	// Beyond both the thickness of the box and 6√(D·T), from where no heat arrives, it is cut, and the summary says so.
	Reach float64
	// Initial is p everywhere, outside the box too. Nil continues the data's p
	// with its slope and curvature, and lets it level off.
	Initial carleman.Func
	// Min and Max bound c. Nil means no bound.
	Min, Max *float64
	// Weight multiplies the prior. Zero chooses it at each step by the evidence.
	Weight float64
	// Nodes is the number of nodes from face to face. Zero means 61, or 21 in three dimensions.
	Nodes int
	// MaxSteps is the most steps to take. Zero means 30.
	MaxSteps int
	// Exact makes the Edges prior use every bin and a new Jacobian at each step. That is over twice as
	// slow and no more accurate, but gives the digits of the first release.
	Exact bool
	// Fit names what is estimated along with c.
	Fit Unknowns
	// Noise overrides that of the start, or with no start the estimate from the data.
	Noise *carleman.Noise
	// Unscreened uses every sample as it stands. It matters only with no start, whose screening is otherwise kept.
	Unscreened bool
}

func (o Options) check() error {
	for _, v := range []*float64{o.Background, o.Min, o.Max, &o.Reach, &o.Weight} {
		if v != nil && !(math.Abs(*v) <= math.MaxFloat64) {
			return fmt.Errorf("refine: an option is %g: give finite numbers, or leave them out", *v)
		}
	}
	switch {
	case o.Prior < Smooth || o.Prior > Auto:
		return fmt.Errorf("refine: there is no prior %d: use Auto, Smooth or Edges", o.Prior)
	case o.Prior == Auto && o.Weight != 0:
		return errors.New("refine: the automatic prior chooses its own weights: leave the weight out, or use smooth or edges")
	case o.Min != nil && o.Max != nil && *o.Min >= *o.Max:
		return fmt.Errorf("refine: the bounds are %g and %g: give the lower one first", *o.Min, *o.Max)
	case o.Reach < 0 || o.Weight < 0 || o.MaxSteps < 0:
		return errors.New("refine: the reach, the weight or the number of steps is negative: give zero or more")
	case o.Nodes != 0 && (o.Nodes < 11 || o.Nodes > 161):
		return fmt.Errorf("refine: %d nodes: use 11 to 161", o.Nodes)
	}
	return nil
}

// Supports reports data that cannot be refined: as carleman.ErrUnsupported if they are valid.
func Supports(d *carleman.Data) error {
	if err := d.Validate(); err != nil {
		return err
	}
	return checkDriven(d)
}

// Result is a refined reconstruction.
type Result struct {
	C    *carleman.Field // on the grid of the Carleman result, if there is one
	Stop carleman.Stop
	// Steps holds the start and every iterate.
	Steps []*Iterate
	// Warnings holds the reasons to doubt C. Those of the start are not repeated.
	Warnings []carleman.Warning
	// Estimates holds what Options.Fit asked for.
	Estimates []Estimate
	// Depth is how far from the face C can be trusted, if only one was measured. Otherwise it is 0.
	Depth float64
	// Noise and Screening are those that were used. Screening is nil if the samples were not screened.
	Noise     carleman.Noise
	Screening *screen.Report
	// Binning is as in carleman.Result.
	Binning *measure.Binning

	problem   *Problem
	worse     *WorseError
	unstarted bool // there was no Carleman result
}

// StopError reports a refinement that ended without converging.
type StopError struct{ Last *Iterate }

func (e *StopError) Error() string {
	if e.Last == nil {
		return "refine: no convergence"
	}
	return fmt.Sprintf("refine: no convergence: it %v at step %d: "+
		"allow more steps, or check what is assumed outside the box", e.Last.Stop, e.Last.Step)
}

// Run refines a Carleman result, or starts from a constant c if start is nil.
// If it does not converge, it returns what it has together with a *StopError.
// A result that converged may still be wrong: see its Warnings, and CheckAgainstStart.
func Run(ctx context.Context, d *carleman.Data, start *carleman.Result, o Options) (*Result, error) {
	from, err := newOrigin(ctx, d, start, o)
	if err != nil {
		return nil, err
	}
	r, err := iterate(ctx, from, start, o)
	if err != nil {
		return nil, err
	}
	defer r.problem.sketches.release()
	if err := r.setEstimates(ctx, from.data); err != nil {
		return nil, err
	}
	r.unstarted = start == nil
	r.C = r.Last().Coefficient()
	r.Stop = r.Last().Stop
	if r.Stop != carleman.Converged {
		r.Warnings = r.warnings() // they may say why
		return r, &StopError{Last: r.Last()}
	}
	if err := r.compare(ctx, d, start); err != nil {
		return nil, err
	}
	r.Warnings = r.warnings()
	return r, nil
}

// iterate takes the steps. If D rises beyond what the model's times allow, it begins again from there.
func iterate(ctx context.Context, from origin, start *carleman.Result, o Options) (*Result, error) {
	diffusivity := cmp.Or(from.data.Diffusivity, 1)
	if o.Fit.Diffusivity {
		var err error
		diffusivity, err = surveyDiffusivity(ctx, from, o, diffusivity)
		if err != nil {
			return nil, err
		}
	}
	for restarts := 0; ; restarts++ {
		p, err := newProblem(ctx, from, o, diffusivity)
		if err != nil {
			return nil, err
		}
		first, err := p.first(start)
		if err == nil && p.solid() && p.prior == Edges {
			first, err = p.smoothed(ctx, first)
		}
		if err != nil {
			return nil, err
		}
		r := &Result{Steps: []*Iterate{first}, problem: p}
		r.Noise, r.Screening, r.Binning = from.noise, from.screening, from.binning
		again := false
		for it, err := range p.Steps(ctx, first) {
			if err != nil {
				return nil, err
			}
			r.Steps = append(r.Steps, it)
			risen := it.caution == 1 && it.others.stretch() > math.Sqrt(tuned.ClockHeadroom)
			again = it.outran && risen && restarts < tuned.ClockRestarts
			if again {
				break
			}
		}
		if !again {
			return r, nil
		}
		diffusivity *= r.Last().others.stretch()
	}
}

// Last returns the final iterate.
func (r *Result) Last() *Iterate {
	if len(r.Steps) == 0 {
		return &Iterate{}
	}
	return r.Steps[len(r.Steps)-1]
}

func (r *Result) empty() bool { return r == nil || r.problem.accepts(r.Last()) != nil }

// Coefficient returns C.
func (r *Result) Coefficient() *carleman.Field { return r.C }

// Stage names the method that gave the result.
func (r *Result) Stage() string {
	if r.empty() {
		return "refined"
	}
	return "refined-" + r.problem.asked().String()
}

// String is a summary of several lines.
func (r *Result) String() string {
	if r.empty() {
		return "an empty result"
	}
	p, it := r.problem, r.Last()
	lines := []string{"stage:    " + r.Stage(), "assumed:  " + p.assumptions(it)}
	if r.unstarted {
		lines = append(lines, fmt.Sprint("noise:    ", r.Noise))
	}
	if p.auto {
		lines = append(lines, "chosen:   "+r.describeChoice())
	}
	if it.choice.inclusions == nil {
		lines = append(lines, fmt.Sprintf("weight:   %.3g", it.Weight))
	}
	lines = append(lines,
		fmt.Sprintf("stop:     %v after %d steps", r.Stop, it.Step),
		fmt.Sprint("result:   ", r.C))
	for _, e := range r.Estimates {
		lines = append(lines, "fitted:   "+e.String())
	}
	if r.Depth > 0 {
		lines = append(lines, "depth:    "+p.describeDepth(r.Depth))
	}
	return strings.Join(append(lines, "verdict:  "+r.verdict()), "\n")
}

// assumptions says what the fit takes for granted.
func (p *Problem) assumptions(it *Iterate) string {
	source := "given"
	if p.fitted[background] {
		source = "fitted"
	}
	lower, upper := p.geometry.Conditions[carleman.Lower].Kind, p.geometry.Conditions[carleman.Upper].Kind
	var parts []string
	if lower != measure.Open || upper != measure.Open {
		parts = append(parts, fmt.Sprintf("the lower face is %v and the upper %v", lower, upper))
	}
	if p.geometry.InsulatedSides {
		parts = append(parts, "the sides are insulated")
	}
	if lower != measure.Open && upper != measure.Open {
		parts = append(parts, fmt.Sprintf("c is near %.4g (%s) where the data say nothing", it.Background, source))
		return strings.Join(parts, "; ")
	}
	where := "beyond an open face"
	if p.Reach() > 0 {
		where = fmt.Sprintf("from %.3g %s", p.Reach(), where)
	}
	parts = append(parts, fmt.Sprintf("c = %.4g (%s) %s", it.Background, source, where))
	return strings.Join(append(parts, cmp.Or(p.assumedInitial, "p as given")), "; ") + p.reachNote()
}
