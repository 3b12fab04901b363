package datafile

import (
	"context"
	"errors"
	"slices"

	"github.com/carlemanlab/carlemanlab/carleman/field"
)

// Result is a reconstruction as it is stored.
type Result struct {
	C  *field.Field // on x, (y,) z
	SD *field.Field // the standard deviation due to noise, on the same grid; may be nil
	// Stage names the stage that gave C, and Stop says why that stage ended.
	Stage, Stop string
}

// WriteResult writes a result.
func WriteResult(path string, r Result) error {
	return save(path, func(bool) ([]array, error) {
		if err := r.C.Validate(); err != nil {
			return nil, err
		}
		shape, meaning := describe(r.C.Axes)
		if meaning != "nx, nz" && meaning != "nx, ny, nz" {
			return nil, errors.New("c must be sampled on the axes x and z, or x, y and z")
		}
		list := append(axisArrays(r.C.Axes), array{name: "c", shape: shape, values: r.C.Values})
		if r.SD != nil {
			if r.SD.Validate() != nil || !slices.EqualFunc(r.C.Axes, r.SD.Axes, sameNodes) {
				return nil, errors.New("sd is not on the grid of c: compute both from one reconstruction")
			}
			list = append(list, array{name: "sd", shape: shape, values: r.SD.Values})
		}
		return append(list, array{name: "stage", text: r.Stage}, array{name: "stop", text: r.Stop}), nil
	})
}

// ReadResult reads what WriteResult wrote.
func ReadResult(path string) (Result, error) {
	job := newReading(context.Background(), layout{
		axes:      []string{"x", "y", "z"},
		values:    []string{"c", "sd"},
		constants: []string{versionKey},
		texts:     []string{"stage", "stop"},
	})
	return load(job, path, func(kind format, r source) (Result, error) {
		found, err := kind.read(job, r)
		if err != nil {
			return Result{}, err
		}
		if err := checkUnits(job.units); err != nil {
			return Result{}, err
		}
		return found.result()
	})
}

func (all arrays) result() (Result, error) {
	if err := all.checkVersion(); err != nil {
		return Result{}, err
	}
	axes, err := all.lateral()
	if err != nil {
		return Result{}, err
	}
	z, err := all.vector("z")
	if err != nil {
		return Result{}, err
	}
	axes = append(axes, field.Axis{Name: "z", Nodes: z})
	field := func(name string) (*field.Field, error) {
		shape, meaning := describe(axes)
		values, err := all.shaped(name, meaning, shape...)
		if err != nil {
			return nil, err
		}
		f := &field.Field{Name: name, Axes: axes, Values: values}
		return f, f.Validate()
	}
	r := Result{Stage: all["stage"].text, Stop: all["stop"].text}
	if r.C, err = field("c"); err == nil && all.has("sd") {
		r.SD, err = field("sd")
	}
	return r, err
}
