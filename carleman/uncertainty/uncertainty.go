// Package uncertainty says how far a reconstruction can be trusted, in two
// ways that must be read together. Deviation is the scatter that noise
// causes. It excludes the bias, which PointSpread shows: what the faces cannot
// see is blurred away in the same way whatever the noise. For a refinement,
// refine.Result.Posterior gives both in one map.
package uncertainty

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/field"
	"github.com/carlemanlab/carlemanlab/carleman/internal/sampling"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
	"github.com/carlemanlab/carlemanlab/carleman/refine"
)

// Stage is a reconstruction: a *carleman.Result or a *refine.Result.
type Stage interface {
	Coefficient() *carleman.Field
	Linearise(context.Context) (carleman.Response, error)
}

func linearise(ctx context.Context, d *carleman.Data, stage Stage) (carleman.Response, error) {
	if stage == nil {
		return nil, errors.New("uncertainty: there is no reconstruction: pass the result of carleman.Reconstruct or refine.Run")
	}
	if err := d.Validate(); err != nil {
		return nil, err
	}
	respond, err := stage.Linearise(ctx)
	if err != nil {
		return nil, err
	}
	return respond, stage.Coefficient().Validate()
}

// Deviation returns the standard deviation of c due to the noise. It sends
// 400 draws of that noise through the linearised reconstruction, so it is
// itself accurate to about 4%; for a refinement in three dimensions, 96 and 7%.
// The weights are held at their chosen values.
// A refinement with the edges prior is far from linear, so its map is a rough guide only.
func Deviation(ctx context.Context, d *carleman.Data, noise carleman.Noise, stage Stage) (*carleman.Field, error) {
	if err := noise.Validate(); err != nil {
		return nil, err
	}
	respond, err := linearise(ctx, d, stage)
	if err != nil {
		return nil, err
	}
	scales, err := deviations(d, noise, stage)
	if err != nil {
		return nil, err
	}
	c, draws := stage.Coefficient(), 400
	if _, refined := stage.(*refine.Result); refined && d.Dim() == 3 {
		draws = 96 // each is an iterative solve
	}
	sd, err := sampling.RootMeanSquare(ctx, "propagating the noise", draws, func(rng *rand.PCG) sampling.Draw {
		change := scales.Map(func(_ measure.Series, samples *mat.Dense) *mat.Dense { return mat.DenseCopyOf(samples) })
		return func() ([]float64, error) {
			flipSigns(change, rng)
			moved, err := respond(change)
			if err != nil {
				return nil, err
			}
			if len(moved.Values) != len(c.Values) {
				return nil, errors.New("uncertainty: the result's c is not on its own grid: pass it as it was returned")
			}
			return moved.Values, nil
		}
	})
	if err != nil {
		return nil, err
	}
	return field.New("sd", sd, c.Axes...), nil
}

// deviations returns the standard deviation of each sample that the stage used. Those of a camera are
// its bins, so that a draw costs the same for any number of pixels.
func deviations(d *carleman.Data, noise carleman.Noise, stage Stage) (_ *carleman.Data, err error) {
	var used carleman.Result // how the stage took the samples
	switch stage := stage.(type) {
	case *carleman.Result:
		used = *stage
	case *refine.Result:
		used = carleman.Result{Screening: stage.Screening, Binning: stage.Binning}
	}
	var binning *measure.Binning
	if used.Binning == nil || !used.Binning.IsBinned(d) {
		binning = used.Binning
		d, noise, err = used.Used(d, noise)
		if err != nil {
			return nil, err
		}
	}
	return d.Map(func(s measure.Series, samples *mat.Dense) *mat.Dense {
		level, excess, own := noise.Of(s.Quantity), binning.Excess(s), &mat.Dense{}
		// A missing sample stays NaN, and so stays out.
		own.Apply(func(row, _ int, v float64) float64 {
			variance := level.Variance(v*v) * max(1, noise.Redundancy)
			if excess != nil {
				variance *= excess[row]
			}
			return math.Sqrt(variance)
		}, samples)
		return own
	}), nil
}

// flipSigns makes a new draw. A linear response sees only the variance, so random signs serve, at one bit each.
func flipSigns(d *carleman.Data, rng *rand.PCG) {
	for _, samples := range [4]*mat.Dense{d.F[0], d.F[1], d.G[0], d.G[1]} {
		if samples == nil {
			continue
		}
		var bits uint64
		values := samples.RawMatrix().Data
		for i, v := range values {
			if bits <<= 1; i%64 == 0 {
				bits = rng.Uint64()
			}
			values[i] = math.Float64frombits(math.Float64bits(v) ^ bits&(1<<63))
		}
	}
}
