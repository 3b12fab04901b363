// Package kernelext is what a GoNB notebook needs beside the numerics: Show
// displays values, Keep remembers results across cells, Must stops a cell on
// an error, Context brings a progress bar, and Live binds sliders to a function.
// Import it with a dot.
//
// Outside a notebook, Show prints text.
package kernelext

import (
	"fmt"
	"os"
)

// Must returns value, or stops the cell with the error's message.
func Must[T any](value T, err error) T {
	Check(err)
	return value
}

// Check stops the cell with the error's message, unless it is nil.
func Check(err error) {
	if err == nil {
		return
	}
	if currentCapture() != nil {
		panic(failure{err}) // Live shows it, and goes on
	}
	bar.clear()
	const hint = "(If this comes from a top-level var, every cell fails until you correct it, or remove it with %rm NAME.)"
	fmt.Fprintf(os.Stderr, "%v\n%s\n", err, hint)
	os.Exit(1)
}
