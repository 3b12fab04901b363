// Package kernelext is what a GoNB notebook needs beside the numerics: Show
// displays values, Keep remembers results across cells, Must stops a cell on
// an error, and Context brings a progress bar. Import it with a dot.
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
	if err != nil {
		bar.clear()
		fmt.Fprintf(os.Stderr, "%v\n(If this comes from a top-level var, every cell fails until you correct it, or remove it with %%rm NAME.)\n", err)
		os.Exit(1)
	}
}
