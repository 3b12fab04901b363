package refine

import (
	"context"
	"math"

	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
)

// A D far too low explains the data fairly well too, with a c that hugs the faces, and Gauss–Newton
// stays there. From above it finds its way down.

// surveyDiffusivity fits D coarsely from the given one and from a higher, and returns that with the better evidence.
func surveyDiffusivity(ctx context.Context, from origin, o Options, given float64) (float64, error) {
	coarse := Options{Fit: o.Fit, Background: o.Background, Reach: o.Reach, Initial: o.Initial, Nodes: tuned.SurveyNodes}
	if from.data.Dim() == 3 {
		coarse.Nodes = tuned.SolidSurveyNodes
	}
	best, lowest := given, math.Inf(1)
	guesses := []float64{given, tuned.SurveyRatio * given}
	for k, diffusivity := range guesses {
		p, err := newProblem(ctx, from, coarse, diffusivity)
		if err != nil {
			continue // the record is too long for this D; if for the given one, the fit itself says so
		}
		it, err := p.roughFit(p.withBeats(ctx, surveying, k, len(guesses)))
		if err != nil {
			continue
		}
		if it.score < lowest-tuned.SurveyGain {
			best, lowest = diffusivity*it.others.stretch(), it.score
		}
	}
	if from.data.Dim() == 3 {
		_ = reportParts(ctx, surveying, float64(len(guesses)), len(guesses))
	}
	return best, ctx.Err()
}

// roughFit steps until the linearised problem, and so its evidence, can be believed.
func (p *Problem) roughFit(ctx context.Context) (*Iterate, error) {
	it, err := p.first(nil)
	for range tuned.SurveySteps {
		if err != nil || it.Step > 0 && it.keptPromise() {
			break
		}
		it, err = p.Step(ctx, it)
	}
	return it, err
}
