package main

import (
	"context"
	"flag"
	"io"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/datafile"
)

// input is how the data file is to be read.
type input struct {
	given datafile.Given
}

func (in *input) declare(flags *flag.FlagSet) {
	number(flags, "p", "the initial state `P`, if the file does not hold it", "a number other than zero",
		func(v float64) bool { return v != 0 }, func(v float64) { in.given.P = v })
	positive(flags, &in.given.Diffusivity, "diffusivity", "`D`, if the file does not hold it (default 1)")
}

// read returns the data, and warnings on what it had to assume. It shows progress on status.
func (in *input) read(_ context.Context, path string, _ io.Writer) (*carleman.Data, []carleman.Warning, error) {
	d, err := datafile.Read(path, in.given)
	return d, nil, err
}
