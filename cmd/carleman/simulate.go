package main

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"io"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/datafile"
	"github.com/carlemanlab/carlemanlab/carleman/formula"
	"github.com/carlemanlab/carlemanlab/carleman/forward"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
	"github.com/carlemanlab/carlemanlab/carleman/phantom"
)

type simulation struct {
	phantom, c, p, out       string
	noise, additive          float64
	conditions               datafile.Given
	measured                 []measure.Series // nil means all
	seed                     uint64
	dim, nodes, times, finer int
}

func simulateCommand(flags *flag.FlagSet) action {
	s := &simulation{finer: 1}
	flags.StringVar(&s.phantom, "phantom", "", "`NAME` of c: test1, test2, test3, or in three dimensions ellipsoid or pair")
	flags.StringVar(&s.c, "c", "", "c as a `FORMULA`, such as 'exp(-8*(x^2+z^2))'; use x, y, z, "+formula.Help)
	flags.StringVar(&s.p, "p", "2", "the initial state as a `FORMULA` (default 2)")
	flags.StringVar(&s.out, "out", "", "the `FILE` to write: .npz, .mat, .csv or .tsv")
	number(flags, "noise", "the level `δ` of uniform multiplicative noise (default 0)", "a fraction from 0 to 1, such as 0.05",
		func(v float64) bool { return v >= 0 && v <= 1 }, func(v float64) { s.noise = v })
	number(flags, "additive-noise",
		"the sd of Gaussian noise, as a `SHARE` of the largest |f − p|, or |g − p_z| (default 0)",
		"a fraction from 0 to 1, such as 0.01",
		func(v float64) bool { return v >= 0 && v <= 1 }, func(v float64) { s.additive = v })
	declareConditions(flags, &s.conditions, "")
	flags.Func("measure", "write only this `LIST` of f, g, f-lower, f-upper, g-lower and g-upper (default f,g)",
		s.setMeasured)
	flags.Uint64Var(&s.seed, "seed", 1, "the seed `N` of the noise (default 1)")
	number(flags, "dim", "the number `D` of dimensions (default: 3 if a formula uses y)", "2 or 3",
		func(v float64) bool { return v == 2 || v == 3 }, func(v float64) { s.dim = int(v) })
	count(flags, &s.nodes, "nodes", "`N` nodes along each side of the box (default 81, or 41 in three dimensions)")
	count(flags, &s.times, "times", "record `N` times (default 4001, or 401 in three dimensions)")
	count(flags, &s.finer, "finer", "solve on a grid `K` times as fine as the one that is recorded")
	return s.run
}

func (s *simulation) model() (*forward.Model, error) {
	var c carleman.Func
	var dim int
	var err error
	if s.c != "" {
		c, dim, err = parseFormula("c", s.c)
	} else if c, dim, err = phantom.Named(s.phantom); err != nil {
		err = usageError{err}
	}
	if err != nil {
		return nil, err
	}
	p, dimOfP, err := parseFormula("p", s.p)
	if err != nil {
		return nil, err
	}
	dim = max(dim, dimOfP, s.dimOfFlux())
	if s.dim != 0 && s.dim < dim {
		return nil, usagef("c, p or a flux depends on y: drop --dim 2")
	}
	setup := forward.Paper()
	if max(dim, s.dim) == 3 {
		setup = forward.Cube()
	}
	if s.nodes != 0 || s.times != 0 {
		setup.Times, setup.Steps = cmp.Or(s.times, setup.Times, setup.Steps+1), 0
		for _, side := range []*forward.Side{&setup.X, &setup.Y, &setup.Z} {
			if side.Nodes > 0 {
				side.Nodes = cmp.Or(s.nodes, side.Nodes)
			}
		}
	}
	setup.P = p
	setup = setup.Refined(s.finer)
	if err := s.setConditions(&setup); err != nil {
		return nil, err
	}
	return forward.New(c, setup)
}

func (s *simulation) run(ctx context.Context, _ []string, out io.Writer) error {
	if (s.phantom == "") == (s.c == "") || s.out == "" {
		return usagef("give --out, and either --phantom or --c: for example, carleman simulate --phantom test1 --noise 0.05 --out data.npz")
	}
	if err := datafile.CheckPath(s.out); err != nil {
		return err
	}
	model, err := s.model()
	if err != nil {
		return err
	}
	d, err := forward.Simulate(ctx, model)
	if err == nil {
		d, err = s.record(d)
	}
	if err == nil {
		err = datafile.Write(s.out, d)
	}
	if err != nil {
		return err
	}
	say(out, fmt.Sprintf("wrote %s: %v", s.out, d))
	return nil
}
