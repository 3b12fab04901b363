package refine

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
	"github.com/carlemanlab/carlemanlab/carleman/screen"
)

// origin is what a fit takes from the Carleman result, or finds itself if there is none.
type origin struct {
	data      *carleman.Data // screened, and binned
	binning   *measure.Binning
	screening *screen.Report
	noise     carleman.Noise // before binning
	horizon   float64        // in the data's unit
	output    []carleman.Axis
}

func newOrigin(ctx context.Context, d *carleman.Data, start *carleman.Result, o Options) (origin, error) {
	if err := cmp.Or(Supports(d), o.check()); err != nil {
		return origin{}, err
	}
	if err := o.checkSolid(d); err != nil {
		return origin{}, err
	}
	var from origin
	var err error
	if start != nil {
		from, err = originOf(d, start)
	} else {
		from, err = findOrigin(ctx, d, o)
	}
	if err != nil {
		return origin{}, err
	}
	if o.Noise != nil {
		from.noise = *o.Noise
	}
	return from, from.noise.Validate()
}

func originOf(d *carleman.Data, start *carleman.Result) (origin, error) {
	if err := checkStart(d, start); err != nil {
		return origin{}, err
	}
	kept, _, err := start.Used(d, start.Noise)
	return origin{
		data: kept, binning: start.Binning, screening: start.Screening, noise: start.Noise,
		horizon: start.Boundary.Cutoff().Horizon, output: start.C.Clone().Axes,
	}, err
}

// checkStart refuses a start that did not come from an experiment like the data's.
// It may have come from their Cauchy data, which have no conditions.
func checkStart(d *carleman.Data, start *carleman.Result) error {
	const remedy = "pass the result of carleman.Reconstruct on the same data, or nil"
	if start.Boundary == nil || start.C.Validate() != nil || len(start.C.Axes) != d.Dim() {
		return errors.New("refine: the start is not a reconstruction of these data: " + remedy)
	}
	own, other := d.Geometry(), start.Boundary.Geometry()
	other.Conditions, other.InsulatedSides = own.Conditions, own.InsulatedSides
	if err := own.Match(other); err != nil {
		return fmt.Errorf("refine: the start is not a reconstruction of these data (%w): %s", err, remedy)
	}
	return nil
}

func findOrigin(ctx context.Context, d *carleman.Data, o Options) (from origin, err error) {
	if o.Unscreened {
		from.data, err = d, d.Validate()
	} else {
		from.screening, from.data, err = screen.Clean(ctx, d)
	}
	if err != nil {
		return from, err
	}
	from.horizon = min(from.data.End(), tuned.SlabHorizon*d.Geometry().Units().Time)
	if o.Noise == nil {
		from.noise, err = carleman.EstimateNoise(from.data)
		if err != nil {
			return from, err
		}
	}
	from.binning, err = measure.NewBinning(from.data)
	if err != nil {
		return from, err
	}
	from.data, err = from.binning.Apply(from.data)
	if err != nil {
		return from, err
	}
	from.output = from.data.Axes(o.nodes(d))
	return from, nil
}
