package measure

import (
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
)

// Above returns the data of u − baseline. Use it where the equation is
// u_t = DΔu + c·(u − baseline), as it is for temperatures in °C or kelvin: the
// method needs the excess over the level at which the source vanishes.
func (d *Data) Above(baseline float64) (*Data, error) {
	if d == nil || d.P.Validate() != nil || !number.Finite(baseline) {
		return nil, invalid("cannot take a baseline of %g from these data: give a finite one, and data with a p", baseline)
	}
	out := d.Map(func(s Series, samples *mat.Dense) *mat.Dense {
		shifted := mat.DenseCopyOf(samples)
		if s.Quantity == F {
			floats.AddConst(-baseline, shifted.RawMatrix().Data)
		}
		return shifted
	})
	floats.AddConst(-baseline, out.P.Values)
	for face, c := range out.Conditions {
		if c.Kind == Convective {
			out.Conditions[face].Ambient -= baseline
		}
	}
	return out, out.Validate()
}

// Since returns the data with time counted from start, the moment at which u was
// p. Earlier samples are dropped. A negative start suits a record that began late.
func (d *Data) Since(start float64) (*Data, error) {
	if d == nil || len(d.T) == 0 || !(start < number.Last(d.T)) || !number.Finite(start) {
		return nil, invalid("no sample follows the start at t = %g: give a start within the record, or before it", start)
	}
	if err := d.checkShapes(); err != nil {
		return nil, err
	}
	// A sample at the start itself is kept, whatever rounding says.
	slack := 1e-9 * (number.Last(d.T) - d.T[0])
	first := sort.SearchFloat64s(d.T, start-slack)
	out := d.Map(func(_ Series, samples *mat.Dense) *mat.Dense {
		rows, cols := samples.Dims()
		return mat.DenseCopyOf(samples.Slice(0, rows, first, cols))
	})
	out.T = slices.Clone(out.T[first:])
	for k, t := range out.T {
		out.T[k] = max(0, t-start)
	}
	for _, c := range out.Conditions {
		if c.Flux != nil && len(c.Flux.Axes) > 0 {
			floats.AddConst(-start, number.Last(c.Flux.Axes).Nodes)
		}
	}
	return out, out.Validate()
}
