package kernelext

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"sync"

	"github.com/carlemanlab/carlemanlab/kernelext/internal/home"
	"github.com/carlemanlab/carlemanlab/kernelext/internal/store"
)

// Keep returns step(ctx, a), computing it only the first time. GoNB runs every
// top-level var again in every cell; with Keep, that reads the result from disk.
//
// The result is filed under the whole value of each input, and the source of all
// that the step can reach: functions, methods, constants, types and modules.
// Where that may not be all, as for a closure or a step that uses a top-level
// variable, Keep says why, and computes every time. The step must depend on its
// inputs alone: not on files, nor on the clock.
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

func keep[R any](compute func() (R, error), step any, inputs ...any) (R, error) {
	dir, homeless := home.Dir()
	dir = filepath.Join(dir, "results")
	key, unsure := store.NewKey(step, inputs...)
	obstacle := cmp.Or(unsure, homeless)
	if obstacle == nil {
		kept, ok := store.Load[R](dir, key)
		if ok {
			return kept, nil
		}
	}
	result, err := announced(compute)
	if err != nil {
		return result, err
	}
	if obstacle == nil {
		obstacle = store.Save(dir, key, result)
	}
	if obstacle != nil {
		explain(obstacle)
	}
	return result, nil
}

// explained holds the reasons that were given, so that a loop gives each once.
var explained sync.Map

func explain(obstacle error) {
	_, repeated := explained.LoadOrStore(obstacle.Error(), true)
	if !repeated {
		fmt.Fprintln(os.Stderr, "The result was not kept, so every cell will compute it again:", obstacle)
	}
}
