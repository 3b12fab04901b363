package refine

import (
	"context"
	"sync"

	"github.com/carlemanlab/carlemanlab/carleman/internal/progress"
)

// A step in three dimensions takes seconds, so it reports its parts too. Their number is not known
// beforehand: halfBeats of them fill half of the step's share of the bar, and none fills it all.
const ticksInStep, halfBeats = 100, 40

// report tells that so many steps, and a share of the next, are done.
func (p *Problem) report(ctx context.Context, steps int, share float64) error {
	ticks := 1
	if p.solid() {
		ticks = ticksInStep
	}
	return progress.Report(ctx, "refining", steps*ticks+int(share*float64(ticks)), p.maxSteps*ticks)
}

type beatKey struct{}

// withBeats returns the context for the step that follows so many.
func (p *Problem) withBeats(ctx context.Context, steps int) context.Context {
	if !p.solid() {
		return ctx
	}
	var mutex sync.Mutex
	beats := 0.0
	return context.WithValue(ctx, beatKey{}, func() {
		mutex.Lock()
		defer mutex.Unlock()
		beats++
		_ = p.report(ctx, steps, beats/(beats+halfBeats)) // beat returns the error
	})
}

// beat marks a part of a step as done, and returns the context's error so that loops can stop.
func beat(ctx context.Context) error {
	count, ok := ctx.Value(beatKey{}).(func())
	if ok {
		count()
	}
	return ctx.Err()
}
