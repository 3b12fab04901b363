package uncertainty

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/forward"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tensor"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
	"github.com/carlemanlab/carlemanlab/carleman/refine"
)

// Point is a position in the box. In two dimensions Y is ignored.
type Point struct{ X, Y, Z float64 }

// PointSpread returns what the reconstruction makes of a point: the change in
// its c for each unit of ∫δc that is added to the true c there. A perfect
// method would return a spike with an integral of 1.
func PointSpread(ctx context.Context, d *carleman.Data, stage Stage, at Point) (*carleman.Field, error) {
	respond, err := linearise(ctx, d, stage)
	if err != nil {
		return nil, err
	}
	setup, err := setupAround(d, at, diffusivityOf(d, stage))
	if err != nil {
		return nil, err
	}
	// The point is the hat function of the simulation's grid, whose sum over the nodes is exact.
	volume, height := 1.0, 1e-3*setup.Diffusivity/(setup.Margin*setup.Margin)
	hat := func(x, centre float64, side forward.Side) float64 {
		if side.Nodes == 0 {
			return 1
		}
		return max(0, 1-math.Abs(x-centre)*float64(side.Nodes-1)/(side.Hi-side.Lo))
	}
	for _, side := range []forward.Side{setup.X, setup.Y, setup.Z} {
		if side.Nodes > 0 {
			volume *= (side.Hi - side.Lo) / float64(side.Nodes-1)
		}
	}
	c := stage.Coefficient()
	var runs [2]*carleman.Data
	for i, added := range []float64{0, height} {
		model, err := forward.New(func(x, y, z float64) float64 {
			return c.At(x, y, z) + added*hat(x, at.X, setup.X)*hat(y, at.Y, setup.Y)*hat(z, at.Z, setup.Z)
		}, setup)
		if err != nil {
			return nil, err
		}
		if runs[i], err = forward.Simulate(ctx, model); err != nil {
			return nil, err
		}
	}
	change := differenceOn(d, runs[1], runs[0])
	spread, err := respond(change)
	if err != nil {
		return nil, err
	}
	floats.Scale(1/(height*volume), spread.Values)
	spread.Name = "point spread"
	return spread, nil
}

// diffusivityOf returns the D that the stage has fitted, or else that of the data.
func diffusivityOf(d *carleman.Data, stage Stage) float64 {
	if refined, ok := stage.(*refine.Result); ok {
		for _, e := range refined.Estimates {
			if e.Name == "diffusivity" {
				return e.Value
			}
		}
	}
	return cmp.Or(d.Diffusivity, 1)
}

// setupAround returns a coarse simulation of the data's experiment.
func setupAround(d *carleman.Data, at Point, diffusivity float64) (forward.Setup, error) {
	thickness, across := d.Z[1]-d.Z[0], map[int]float64{2: 60, 3: 24}[d.Dim()]
	setup := forward.Setup{Margin: 0.75 * thickness, Times: 401, P: d.P.At, Diffusivity: diffusivity}
	setup.InsulatedSides = d.InsulatedSides
	for face, condition := range d.Conditions {
		// What lies beyond a measured face does not matter to the stage, so it is left open.
		if condition.Kind != measure.Measured {
			setup.Conditions[face] = condition
		}
	}
	// No stage uses later times unless told to.
	setup.T = min(d.T[len(d.T)-1], thickness*thickness/setup.Diffusivity)
	sides := map[string]*forward.Side{"x": &setup.X, "y": &setup.Y, "z": &setup.Z}
	for _, axis := range d.Axes(2) {
		lo, hi := axis.Nodes[0], axis.Nodes[len(axis.Nodes)-1]
		if v := map[string]float64{"x": at.X, "y": at.Y, "z": at.Z}[axis.Name]; !(v >= lo && v <= hi) {
			return setup, fmt.Errorf("uncertainty: the point has %s = %g: choose one in the box, from %g to %g", axis.Name, v, lo, hi)
		}
		*sides[axis.Name] = forward.Side{Lo: lo, Hi: hi, Nodes: max(7, int(min(4, (hi-lo)/thickness)*across+1.5))}
	}
	return setup, nil
}

// differenceOn returns a − b at the positions and times of d.
func differenceOn(d, a, b *carleman.Data) *carleman.Data {
	const cubic = 4
	matrices := []*mat.Dense{tensor.Interpolation(a.X, d.X, cubic, 0)}
	if d.Dim() == 3 {
		matrices = append(matrices, tensor.Interpolation(a.Y, d.Y, cubic, 0))
	}
	matrices = append(matrices, tensor.Interpolation(a.T, d.T, cubic, 0))
	return d.Map(func(s measure.Series, samples *mat.Dense) *mat.Dense {
		var difference mat.Dense
		difference.Sub(a.Samples(s), b.Samples(s))
		rows, cols := samples.Dims()
		return mat.NewDense(rows, cols, tensor.Apply(difference.RawMatrix().Data, matrices...))
	})
}
