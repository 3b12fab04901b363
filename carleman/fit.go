package carleman

import (
	"context"
	"errors"

	"github.com/carlemanlab/carlemanlab/carleman/internal/diagnose"
	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// Fit holds the Measured and the Simulated f − p on a face, as means over bins, and the Noise of each bin.
type Fit = measure.Fit

// Fit returns the simulation behind the verdict, beside the data, for the Lower and the Upper face.
// The condition of a face, or else the measured g, drives that simulation, and the other series tests it.
// A face with no such series has a Fit whose fields are nil.
func (r *Result) Fit(ctx context.Context, d *Data) ([2]Fit, error) {
	if r == nil || r.Stop != Converged || len(r.Steps) == 0 || number.Last(r.Steps).empty() {
		return [2]Fit{}, errors.New("carleman: only a converged result has a fit: run Reconstruct first")
	}
	boundary, err := r.Boundary.reduced()
	if err != nil {
		return [2]Fit{}, err
	}
	used, noise, err := r.Used(d, r.Noise)
	if err != nil {
		return [2]Fit{}, err
	}
	return diagnose.Fit(ctx, boundary, used, noise, number.Last(r.Steps).solved)
}
