package main

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// number declares a flag for a finite number that passes a test.
func number(flags *flag.FlagSet, name, usage, want string, valid func(float64) bool, set func(float64)) {
	flags.Func(name, usage, func(text string) error {
		v, err := strconv.ParseFloat(text, 64)
		if err != nil || math.IsNaN(v) || math.IsInf(v, 0) || !valid(v) {
			return fmt.Errorf("give %s", want)
		}
		set(v)
		return nil
	})
}

// positive refuses zero, which the library would take for "choose it".
func positive(flags *flag.FlagSet, dst *float64, name, usage string) {
	number(flags, name, usage, "a positive number", func(v float64) bool { return v > 0 }, func(v float64) { *dst = v })
}

func count(flags *flag.FlagSet, dst *int, name, usage string) {
	number(flags, name, usage, "a positive whole number", isCount, func(v float64) { *dst = int(v) })
}

func isCount(v float64) bool { return v >= 1 && v <= 1e9 && v == math.Round(v) }

func optional(flags *flag.FlagSet, dst **float64, name, usage string) {
	number(flags, name, usage, "a number", func(float64) bool { return true }, func(v float64) { *dst = &v })
}

func parseList(text string, valid func(float64) bool) (list []float64, _ error) {
	for part := range strings.SplitSeq(text, ",") {
		v, err := strconv.ParseFloat(strings.TrimSpace(part), 64)
		if err != nil || !valid(v) {
			return nil, errors.New("not a valid list")
		}
		list = append(list, v)
	}
	return list, nil
}

// given returns the first of the names that was on the command line, or nothing.
func given(flags *flag.FlagSet, names ...string) (found string) {
	flags.Visit(func(f *flag.Flag) {
		if found == "" && slices.Contains(names, f.Name) {
			found = f.Name
		}
	})
	return found
}
