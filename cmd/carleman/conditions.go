package main

import (
	"errors"
	"flag"
	"math"

	"github.com/carlemanlab/carlemanlab/carleman/datafile"
)

// declareConditions declares the flags that simulate and reconstruct share.
func declareConditions(flags *flag.FlagSet, given *datafile.Given, choices string) {
	for name, dst := range map[string]*string{"lower": &given.Lower, "upper": &given.Upper} {
		usage := "the condition `COND` on the " + name + " face, whose outward normal is n: " +
			"open (default), insulated, held (u = p), flux:Q (∂u/∂n = Q, a number or a formula in x, y, t), " +
			"convective:H,AMBIENT (∂u/∂n = −H(u − AMBIENT))" + choices
		flags.Func(name, usage, func(text string) error {
			*dst = text
			return datafile.CheckCondition(text)
		})
	}
	flags.Func("sides", "the `KIND` of sides: open (default) or insulated", func(text string) error {
		given.Sides = text
		_, err := datafile.ParseSides(text)
		return err
	})
}

func (in *input) setFaces(text string) error {
	z, err := parseList(text, func(v float64) bool { return math.Abs(v) <= math.MaxFloat64 })
	if err != nil || len(z) != 2 || z[0] >= z[1] {
		return errors.New("give the z of the lower and of the upper face, such as 0,0.01")
	}
	in.given.Faces = [2]float64(z)
	return nil
}
