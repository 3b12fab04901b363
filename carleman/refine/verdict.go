package refine

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
)

// The kinds of warning that refinement adds to carleman.PoorFit.
const (
	WrongDiffusivity carleman.WarningKind = "diffusivity"      // another D explains the data far better
	WeakPrior        carleman.WarningKind = "weak-prior"       // the given weight lets c follow the noise
	WorseThanStart   carleman.WarningKind = "worse-than-start" // see WorseError
)

// WorseError reports a refinement that explains the data far worse than the Carleman result did.
type WorseError struct {
	// Start and Refined are the verdicts of carleman.Result.Judge, which assumes nothing about the outside.
	Start, Refined carleman.Verdict
}

func (e *WorseError) Error() string { return "refine: " + e.reason() }

func (e *WorseError) reason() string {
	return fmt.Sprintf("the refined c leaves %.1f%% of the signal unexplained, and its start only %.1f%%: "+
		"use the Carleman result, and check the diffusivity D and what refinement assumes outside the box",
		100*e.Refined.Unexplained, 100*e.Start.Unexplained)
}

// CheckAgainstStart returns a *WorseError if the result must not take the place of the Carleman result.
func (r *Result) CheckAgainstStart() error {
	if r == nil || r.worse == nil {
		return nil
	}
	return r.worse
}

// Fits reports whether the model explains the data to within the noise and 0.1% of
// the signal, another D does not explain them far better, and nor does the start.
func (r *Result) Fits() bool {
	return !r.empty() && r.withinTolerance() && !r.rejectsD() && r.worse == nil
}

func (r *Result) withinTolerance() bool {
	p := r.problem
	residual := p.misfit(r.Last())
	floats.Div(residual, p.tolerance)
	return meanSquare(residual) < tuned.RefinedFitLimit
}

func (r *Result) rejectsD() bool {
	c, needed := r.Last().clock, float64(tuned.StretchGain)
	if r.problem.solid() {
		needed = tuned.SolidStretchGain
	}
	size := math.Abs(c.stretch)
	return c.gain > needed && size > tuned.LeastStretch && size < tuned.MostStretch
}

// compare sets worse. The replay has the start's u on its sides, which favours
// the start, so the refined c must lose by a wide margin.
func (r *Result) compare(ctx context.Context, d *carleman.Data, start *carleman.Result) error {
	if start == nil || r.problem.slab != nil {
		return nil // the replay knows neither the conditions nor what was fitted
	}
	if len(start.Steps) == 0 {
		return nil // a start that was put together by hand cannot be replayed
	}
	before, err := start.Judge(ctx, d, start.C)
	if err != nil {
		return err
	}
	after, err := start.Judge(ctx, d, r.C)
	if err != nil {
		return err
	}
	loses := !after.Fits && after.Unexplained > tuned.WorseFactor*before.Unexplained
	aboveNoise := after.Misfit > tuned.WorseFactor*before.Misfit
	failsBoth := after.Unexplained > tuned.WorseUnexplained && !r.Fits()
	if loses && (aboveNoise || failsBoth) {
		r.worse = &WorseError{Start: before, Refined: after}
	}
	return nil
}

func (r *Result) warnings() (list []carleman.Warning) {
	warn := func(kind carleman.WarningKind, format string, args ...any) {
		list = append(list, carleman.Warning{Kind: kind, Message: fmt.Sprintf(format, args...)})
	}
	p, it := r.problem, r.Last()
	if r.rejectsD() {
		given := p.length * p.length / p.time
		warn(WrongDiffusivity, "a diffusivity D of about %.3g explains the data far better than the given %.3g, "+
			"and c makes up for the difference: check D and the units of z and t, "+
			"or else %s. To estimate D, use --fit diffusivity (Options.Fit)",
			given*(1+it.clock.stretch), given, p.suspects())
	}
	switch {
	case r.withinTolerance():
	case p.slab != nil:
		warn(carleman.PoorFit, "the refined c misses the data by %.2g times their noise: check %s, and the "+
			"diffusivity D, p, the offsets and the start, which --fit estimates", math.Sqrt(it.ChiSquare), p.suspects())
	default:
		warn(carleman.PoorFit, "the refined c misses the data by %.2g times their noise: let c reach beyond the "+
			"faces if it does, and check the diffusivity D, and that the medium goes on outside the box",
			math.Sqrt(it.ChiSquare))
	}
	if r.unstarted && !r.Screening.Empty() {
		warn(carleman.Screened, "%v", r.Screening)
	}
	if it.weakPrior {
		warn(WeakPrior, "the weight %.3g is far below what the evidence favours, so c follows the noise: "+
			"raise it, or leave it to be chosen", it.Weight)
	}
	if r.worse != nil {
		warn(WorseThanStart, "%s", r.worse.reason())
	}
	return list
}

// suspects names the assumptions that may be to blame for a poor fit.
func (p *Problem) suspects() string {
	if p.faces.open == [2]bool{true, true} && p.sides.open[0] {
		return "what is assumed outside the box"
	}
	return "the conditions on the faces and the sides"
}

// verdict is the end of the summary.
func (r *Result) verdict() string {
	chiSquare := r.Last().ChiSquare
	text := "fits the data"
	switch {
	case !r.Fits():
		text = "does not fit the data"
	case chiSquare >= tuned.RefinedFitLimit:
		text = fmt.Sprintf("fits the data to %g%% of the signal, though not to their noise", 100*tuned.RefinedFitError)
	}
	text += fmt.Sprintf(": χ² is %.2f a bin", chiSquare)
	for _, w := range r.Warnings {
		text += "\nwarning:  " + w.Message
	}
	return text
}
