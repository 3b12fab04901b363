package carleman

import (
	"context"
	"errors"

	"github.com/carlemanlab/carlemanlab/carleman/internal/diagnose"
	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
)

// Judge returns the verdict, without warnings, on any c in the place of the result's own.
// It assumes nothing about the outside of the box, so it compares methods fairly.
func (r *Result) Judge(ctx context.Context, d *Data, c *Field) (Verdict, error) {
	if r == nil || len(r.Steps) == 0 || number.Last(r.Steps).empty() {
		return Verdict{}, errors.New("carleman: the result is empty: run Reconstruct first")
	}
	boundary, err := r.Boundary.reduced()
	if err != nil {
		return Verdict{}, err
	}
	used, noise, err := r.Used(d, r.Noise)
	if err != nil {
		return Verdict{}, err
	}
	return diagnose.AssessRival(ctx, boundary, used, noise, number.Last(r.Steps).solved, c)
}
