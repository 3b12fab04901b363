package kernelext

import (
	"context"
	"fmt"
	"os"
	"path/filepath"

	"github.com/carlemanlab/carlemanlab/kernelext/internal/home"
	"github.com/carlemanlab/carlemanlab/kernelext/internal/store"
)

// Keep returns step(ctx, a), computing it only the first time. GoNB runs every
// top-level var again in every cell; with Keep, that reads the result from disk.
//
// The result is filed under the step, the whole value of each input and the
// library's source, so it is never stale. The step is one of the library's, or
// a top-level function of the notebook that uses no top-level variable. It
// must depend on its inputs alone: not on files, nor on the clock.
// An error stops the cell, as in Must.
func Keep[A, R any](step func(context.Context, A) (R, error), a A) R {
	return Must(keep(func() (R, error) { return step(Context(), a) }, step, a))
}

// Keep2 is Keep for a step with two inputs.
func Keep2[A, B, R any](step func(context.Context, A, B) (R, error), a A, b B) R {
	return Must(keep(func() (R, error) { return step(Context(), a, b) }, step, a, b))
}

// Keep3 is Keep for a step with three inputs.
func Keep3[A, B, C, R any](step func(context.Context, A, B, C) (R, error), a A, b B, c C) R {
	return Must(keep(func() (R, error) { return step(Context(), a, b, c) }, step, a, b, c))
}

func keep[R any](compute func() (R, error), step any, inputs ...any) (result R, _ error) {
	key, err := store.NewKey(step, inputs...)
	if err != nil {
		return result, fmt.Errorf("kernelext: cannot keep this step: %w", err)
	}
	dir, err := home.Dir()
	if err != nil {
		return result, err
	}
	dir = filepath.Join(dir, "results")
	if kept, ok := store.Load[R](dir, key); ok {
		return kept, nil
	}
	if result, err = compute(); err != nil {
		return result, err
	}
	if err := store.Save(dir, key, result); err != nil {
		fmt.Fprintln(os.Stderr, "The result was not kept, so every cell will compute it again:", err)
	}
	return result, nil
}
