package refine

import (
	"context"
	"sync"

	"github.com/carlemanlab/carlemanlab/carleman/internal/progress"
)

// The stages that are reported.
const (
	refining    = "refining"
	surveying   = "surveying D"
	starting    = "finding a smooth start"
	linearising = "linearising"
)

// A step in three dimensions takes seconds, so it reports its parts too. Their number is not known
// beforehand: halfBeats of them fill half of the step's share of the bar, and no number fills it all.
const ticksInStep, halfBeats = 100, 40

// report tells that so many steps are done.
func (p *Problem) report(ctx context.Context, steps int) error {
	if p.solid() {
		return reportParts(ctx, refining, float64(steps), p.maxSteps)
	}
	return progress.Report(ctx, refining, steps, p.maxSteps)
}

func reportParts(ctx context.Context, stage string, done float64, total int) error {
	return progress.Report(ctx, stage, int(done*ticksInStep), total*ticksInStep)
}

// withBeats returns the context for the next step of a stage.
func (p *Problem) withBeats(ctx context.Context, stage string, done, total int) context.Context {
	if !p.solid() {
		return ctx
	}
	var mutex sync.Mutex
	beats := 0.0
	return progress.WithBeats(ctx, func() {
		mutex.Lock()
		defer mutex.Unlock()
		beats++
		_ = reportParts(ctx, stage, float64(done)+beats/(beats+halfBeats), total) // Beat returns the error
	})
}
