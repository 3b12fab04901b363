package datafile

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/carlemanlab/carlemanlab/carleman/field"
)

// Result is a reconstruction as it is stored.
type Result struct {
	C  *field.Field // on x, (y,) z
	SD *field.Field // the standard deviation due to noise, on the same grid; may be nil
	// Error is the posterior deviation, which includes the blur, on the same grid. It may be nil.
	Error *field.Field
	// Stage names the stage that gave C, and Stop says why that stage ended.
	Stage, Stop string
	// Diffusivity, P and Start are nil unless they were estimated along with C.
	Diffusivity, P, Start *Estimate
}

// Estimate is a fitted number, with its standard deviation.
type Estimate struct{ Value, SD float64 }

// estimateNames are the stored names of Result.estimates. That of a deviation ends in sdSuffix.
var estimateNames = []string{"fitted_diffusivity", "fitted_p", "fitted_start"}

const sdSuffix = "_sd"

func (r *Result) estimates() []**Estimate { return []**Estimate{&r.Diffusivity, &r.P, &r.Start} }

// deviationNames are the stored names of Result.deviations. They need no version of their own:
// a release that does not know one reads the rest correctly.
var deviationNames = []string{"sd", "error"}

func (r *Result) deviations() []**field.Field { return []**field.Field{&r.SD, &r.Error} }

// WriteResult writes a result.
func WriteResult(path string, r Result) error {
	return save(path, plainVersion, func(bool) ([]array, error) {
		if err := r.C.Validate(); err != nil {
			return nil, err
		}
		shape, meaning := describe(r.C.Axes)
		if meaning != "nx, nz" && meaning != "nx, ny, nz" {
			return nil, errors.New("c must be sampled on the axes x and z, or x, y and z")
		}
		list := append(axisArrays(r.C.Axes), array{name: "c", shape: shape, values: r.C.Values})
		for i, slot := range r.deviations() {
			name, f := deviationNames[i], *slot
			if f == nil {
				continue
			}
			if f.Validate() != nil || !slices.EqualFunc(r.C.Axes, f.Axes, sameNodes) {
				return nil, fmt.Errorf("%s is not on the grid of c: compute both from one reconstruction", name)
			}
			list = append(list, array{name: name, shape: shape, values: f.Values})
		}
		for i, slot := range r.estimates() {
			if *slot != nil {
				name := estimateNames[i]
				list = append(list, scalar(name, (*slot).Value), scalar(name+sdSuffix, (*slot).SD))
			}
		}
		return append(list, array{name: "stage", text: r.Stage}, array{name: "stop", text: r.Stop}), nil
	})
}

// ReadResult reads what WriteResult wrote.
func ReadResult(path string) (Result, error) {
	constants := []string{versionKey}
	for _, name := range estimateNames {
		constants = append(constants, name, name+sdSuffix)
	}
	job := newReading(context.Background(), layout{
		axes:      []string{"x", "y", "z"},
		values:    append([]string{"c"}, deviationNames...),
		constants: constants,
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
	if err := all.checkVersion(plainVersion); err != nil {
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
	for i, slot := range r.estimates() {
		value, sd := all[estimateNames[i]].values, all[estimateNames[i]+sdSuffix].values
		if len(value) == 1 && len(sd) == 1 {
			*slot = &Estimate{Value: value[0], SD: sd[0]}
		}
	}
	r.C, err = field("c")
	for i, slot := range r.deviations() {
		if err == nil && all.has(deviationNames[i]) {
			*slot, err = field(deviationNames[i])
		}
	}
	return r, err
}
