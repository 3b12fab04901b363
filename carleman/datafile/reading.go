package datafile

import (
	"context"
	"fmt"
	"slices"

	"github.com/carlemanlab/carlemanlab/carleman/internal/memory"
	"github.com/carlemanlab/carlemanlab/carleman/internal/progress"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
)

// layout names the arrays to read, and says what they mean as columns of a table.
type layout struct {
	axes      []string // in the order of the arrays' axes
	values    []string
	constants []string // numbers that are the same in every row
	texts     []string // likewise
	grids     []string // arrays on axes of their own, which a table cannot hold
}

var dataLayout = layout{
	axes:      []string{"z", "x", "y", "t"},
	values:    []string{"f", "g", faceFlux},
	constants: []string{"p", "diffusivity", versionKey},
	texts:     []string{"lower", "upper", "sides"},
	grids: []string{
		"lower_flux", "lower_flux_x", "lower_flux_y", "lower_flux_t",
		"upper_flux", "upper_flux_x", "upper_flux_y", "upper_flux_t",
	},
}

func (l layout) required() []string {
	optional := func(name string) bool {
		return name == "y" || name == faceFlux || slices.Contains(deviationNames, name)
	}
	return slices.DeleteFunc(slices.Concat(l.axes, l.values), optional)
}

func (l layout) knows(name string) bool {
	return slices.Contains(slices.Concat(l.axes, l.values, l.constants, l.texts, l.grids), name)
}

// timed tells measurements from results.
func (l layout) timed() bool { return slices.Contains(l.axes, "t") }

// reading is the work on one file: what is wanted of it, and what it told beside its arrays.
type reading struct {
	layout
	ctx     context.Context
	sensors []sensor // of a logger's table

	chunkSize int // the bytes of a table that one task parses

	held  float64           // bytes
	units map[string]string // by the name of the array
	clock *clock            // nil unless t was a clock time
	notes []Note
}

func newReading(ctx context.Context, wanted layout) *reading {
	return &reading{layout: wanted, ctx: ctx, chunkSize: tuned.TableChunk, units: map[string]string{}}
}

func (job *reading) note(kind, format string, args ...any) {
	job.notes = append(job.notes, Note{Kind: kind, Message: fmt.Sprintf(format, args...)})
}

// wants reports whether the values of an array are needed. Of a possible diffusivity, only one number is.
func (job *reading) wants(name string, shape []int) bool {
	return job.knows(name) || isDiffusivity(name) && len(squeezed(shape)) == 0
}

// reserve is called before an allocation that lasts.
func (job *reading) reserve(bytes int) error {
	err := job.borrow(bytes)
	job.held += float64(bytes)
	return err
}

// borrow is called before an allocation that is soon given back.
func (job *reading) borrow(bytes int) error {
	if err := job.ctx.Err(); err != nil {
		return err
	}
	return memory.Check(job.held+float64(bytes), "reading it", "keep fewer samples")
}

// watched is a source that reports its progress, and fails once the work is cancelled.
type watched struct {
	source
	ctx context.Context
}

func (job *reading) watch(r source) source { return watched{source: r, ctx: job.ctx} }

func (w watched) ReadAt(p []byte, at int64) (int, error) {
	const kilobyte = 1000
	err := progress.Report(w.ctx, "reading", int(at/kilobyte), int(w.Size()/kilobyte)+1)
	if err != nil {
		return 0, err
	}
	return w.source.ReadAt(p, at)
}
