package main

import (
	"slices"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/formula"
)

// parseFormula reads the value of the named flag. The function that it returns is not safe for concurrent use.
func parseFormula(name, text string) (_ carleman.Func, dim int, _ error) {
	f, uses, err := formula.InSpace(text)
	if err != nil {
		return nil, 0, usagef("--%s: %w", name, err)
	}
	if slices.Contains(uses, "y") {
		return f, 3, nil
	}
	return f, 2, nil
}
