// Package progress carries a progress callback in a context.
package progress

import "context"

// Func is told that done of total parts of a stage are finished.
type Func func(stage string, done, total int)

type key struct{}

// With returns a context whose work is reported to f. A nil f silences it.
func With(ctx context.Context, f Func) context.Context { return context.WithValue(ctx, key{}, f) }

// Report passes the news on, and returns the context's error so that loops can stop.
func Report(ctx context.Context, stage string, done, total int) error {
	if f, _ := ctx.Value(key{}).(Func); f != nil {
		f(stage, done, total)
	}
	return ctx.Err()
}

type beatKey struct{}

// WithBeats returns a context for work whose number of parts is not known beforehand. Beat calls count.
func WithBeats(ctx context.Context, count func()) context.Context {
	return context.WithValue(ctx, beatKey{}, count)
}

// Beat marks one such part as done, and returns the context's error so that loops can stop.
func Beat(ctx context.Context) error {
	if count, ok := ctx.Value(beatKey{}).(func()); ok {
		count()
	}
	return ctx.Err()
}
