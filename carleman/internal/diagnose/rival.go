package diagnose

import (
	"cmp"
	"context"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman/cauchy"
	"github.com/carlemanlab/carlemanlab/carleman/field"
	"github.com/carlemanlab/carlemanlab/carleman/internal/reduce"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// AssessRival repeats the simulation of Assess with another c in the box. It looks for no mistakes in the data.
func AssessRival(
	ctx context.Context, b *reduce.Boundary, d *measure.Data, noise measure.Noise, it *cauchy.Iterate, c *field.Field,
) (Verdict, error) {
	if err := cmp.Or(b.Space.Holds(d), noise.Validate(), c.Validate()); err != nil {
		return Verdict{}, err
	}
	d, noise = b.Space.WithoutTransient(d, noise)
	r := newReplay(b, it)
	r.c = field.Sample("c", c.At, r.axes...).Values
	floats.Scale(b.Space.Units.Time, r.c)
	simulated, err := r.run(ctx)
	if err != nil {
		return Verdict{}, err
	}
	bins := r.compareFaces(d, simulated, noise)
	record := newRecord(d, b.Space.Geometry, noise, 0, len(b.Space.Times))
	return judge(bins, noise, b.Space.Units, record.power(measure.G)), nil
}
