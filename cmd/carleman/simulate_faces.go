package main

import (
	"cmp"
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"github.com/carlemanlab/carlemanlab/carleman/datafile"
	"github.com/carlemanlab/carlemanlab/carleman/field"
	"github.com/carlemanlab/carlemanlab/carleman/formula"
	"github.com/carlemanlab/carlemanlab/carleman/forward"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

var faceNames = [2]string{"lower", "upper"}

func (s *simulation) setMeasured(text string) error {
	s.measured = nil
	for name := range strings.SplitSeq(text, ",") {
		name = strings.TrimSpace(name)
		before := len(s.measured)
		for _, series := range measure.AllSeries() {
			quantity := series.Quantity.String()
			if name == quantity || name == quantity+"-"+faceNames[series.Face] {
				s.measured = append(s.measured, series)
			}
		}
		if len(s.measured) == before {
			return errors.New("list any of f, g, f-lower, f-upper, g-lower and g-upper, with commas")
		}
	}
	return nil
}

// dimOfFlux is 3 if a flux depends on y.
func (s *simulation) dimOfFlux() int {
	for _, text := range []string{s.conditions.Lower, s.conditions.Upper} {
		_, argument, _ := strings.Cut(text, ":")
		_, uses, _ := formula.OnFace(argument) // what is no formula uses nothing
		if slices.Contains(uses, "y") {
			return 3
		}
	}
	return 2
}

// setConditions samples a flux at the solver's nodes, and as much finer in time as those are than the record.
func (s *simulation) setConditions(setup *forward.Setup) (err error) {
	if setup.X.Nodes < 2 || setup.Times == 1 {
		return nil // forward.New explains what is wrong with such a grid
	}
	axes := []field.Axis{field.Span("x", setup.X.Lo, setup.X.Hi, setup.X.Nodes)}
	if setup.Y.Nodes > 0 {
		axes = append(axes, field.Span("y", setup.Y.Lo, setup.Y.Hi, setup.Y.Nodes))
	}
	intervals := s.finer * (cmp.Or(setup.Times, setup.Steps+1) - 1)
	axes = append(axes, field.Span("t", 0, setup.T, intervals+1))
	for face, text := range [2]string{s.conditions.Lower, s.conditions.Upper} {
		c, err := datafile.ParseCondition(cmp.Or(text, "open"), axes...)
		if err != nil {
			return usagef("--%s: %w", faceNames[face], err)
		}
		if c.Kind == measure.Measured {
			return usagef("--%s measured lets the data drive the face, and a simulation has none: "+
				"simulate another condition, and give measured to reconstruct", faceNames[face])
		}
		setup.Conditions[face] = c
	}
	setup.InsulatedSides, err = datafile.ParseSides(cmp.Or(s.conditions.Sides, "open"))
	return err
}

// record returns what the sensors would hold of the exact data, which it changes.
func (s *simulation) record(d *measure.Data) (*measure.Data, error) {
	if s.measured != nil {
		for face := range faceNames {
			if !slices.Contains(s.measured, measure.Series{Face: face, Quantity: measure.F}) {
				d.F[face] = nil
			}
			if !slices.Contains(s.measured, measure.Series{Face: face, Quantity: measure.G}) {
				d.G[face] = nil
			}
		}
	}
	if slices.Contains([]string{".csv", ".tsv"}, strings.ToLower(filepath.Ext(s.out))) {
		keepFluxAtSamples(d)
	}
	noise, err := forward.Additive(d, s.additive)
	if err != nil && s.measured != nil {
		return nil, usagef("%w (see --measure, --lower and --upper)", err)
	}
	if err != nil {
		return nil, err
	}
	uniform := forward.Uniform(s.noise)
	noise.F.Relative = uniform.F.Relative
	noise.G.Relative = uniform.G.Relative
	return forward.AddNoise(d, noise, s.seed)
}

// keepFluxAtSamples puts a flux on the grid of the data, which is the only one that a table has.
func keepFluxAtSamples(d *measure.Data) {
	for face, c := range d.Conditions {
		if c.Flux != nil && len(c.Flux.Axes) > 0 {
			d.Conditions[face].Flux = field.Sample("flux", c.Flux.At, d.Geometry().FaceAxes(len(d.T))...)
		}
	}
}
