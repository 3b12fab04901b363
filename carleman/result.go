package carleman

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
	"github.com/carlemanlab/carlemanlab/carleman/internal/reduce"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
	"github.com/carlemanlab/carlemanlab/carleman/screen"
)

// Result is a reconstruction, with every choice that led to it.
type Result struct {
	C       *Field
	Stop    Stop
	Verdict Verdict
	// Depth is how far from the measured face C can be trusted, in the unit of z, where one face alone has
	// Cauchy data. Beyond it the error is typically above 0.7 of c. It is 0 where both faces have them.
	Depth float64

	// Screening lists the samples that were left out as faulty. It is nil if they were not screened.
	Screening *screen.Report
	// Binning says how the pixels of a camera were averaged, and is nil for other data. C and the Verdict
	// are then on the bins, while Screening and Noise still describe the pixels.
	Binning  *measure.Binning
	Noise    Noise
	Cutoff   CutoffChoice
	Weights  WeightChoice
	Boundary *Boundary
	// Steps holds the initial guess and the iterates. After the hundredth it holds one in ten, and the last.
	Steps []*Iterate
}

// Coefficient returns C.
func (r *Result) Coefficient() *Field { return r.C }

// Stage names the method that gave the result.
func (r *Result) Stage() string {
	if r.Boundary != nil && r.Boundary.fitted != nil && r.Boundary.fitted.AsPrinted {
		return "carleman-as-printed"
	}
	return "carleman"
}

// Response takes a small change in f and g, on the grid of the data, to the
// change that it causes in c. It is safe for concurrent use.
type Response func(change *Data) (*Field, error)

// Linearise returns the response of the reconstruction, with its N and weights held fixed.
// After binning it takes a change in the pixels, or one in the bins.
func (r *Result) Linearise(ctx context.Context) (Response, error) {
	if r == nil || r.Stop != Converged || len(r.Steps) == 0 || number.Last(r.Steps).empty() {
		return nil, errors.New("carleman: only a converged result can be linearised: run Reconstruct first")
	}
	boundary, err := r.Boundary.reduced()
	if err != nil {
		return nil, err
	}
	respond, err := reduce.Linearise(ctx, boundary, r.Weights.Weights, number.Last(r.Steps).solved)
	if err != nil {
		return nil, err
	}
	return func(change *Data) (*Field, error) {
		used, err := r.usedChange(change)
		if err != nil {
			return nil, err
		}
		return respond(used)
	}, nil
}

// String is a summary of several lines.
func (r *Result) String() string {
	if len(r.Steps) == 0 || r.Boundary == nil {
		return "an empty result"
	}
	cutoff := r.Boundary.Cutoff()
	lines := []string{
		"stage:    " + r.Stage(),
		fmt.Sprint("noise:    ", r.Noise),
	}
	if r.Binning != nil {
		lines = append(lines, fmt.Sprint("binning:  ", r.Binning))
	}
	lines = append(lines,
		fmt.Sprintf("cut-off:  %v; %d nodes in z; times up to %.4g", r.Cutoff, cutoff.Nodes, cutoff.Horizon),
		fmt.Sprintf("weights:  %v, M = %.3g", r.Weights, r.Weights.Weights.Radius),
		"stop:     "+r.describeStop(),
	)
	if r.Stop == Converged {
		lines = append(lines, fmt.Sprint("result:   ", r.C))
		if r.Depth > 0 {
			lines = append(lines, "depth:    "+r.describeDepth())
		}
		lines = append(lines, fmt.Sprint("verdict:  ", r.Verdict))
	}
	return strings.Join(lines, "\n")
}

func (r *Result) describeDepth() string {
	z := r.Boundary.Geometry().Z
	face, limit := "lower", z[Lower]+r.Depth
	if r.Weights.Weights.Mirrored {
		face, limit = "upper", z[Upper]-r.Depth
	}
	return fmt.Sprintf("trust c to about %.2g from the %s face, as far as z = %.3g", r.Depth, face, limit)
}

func (r *Result) describeStop() string {
	final := number.Last(r.Steps)
	firstNewton := slices.IndexFunc(r.Steps, func(it *Iterate) bool { return it.Method == Newton })
	if firstNewton > 1 {
		return fmt.Sprintf("%v after %d steps; Picard stopped contracting, so Newton took over at step %d",
			r.Stop, final.Step, firstNewton)
	}
	return fmt.Sprintf("%v after %d steps of %v", r.Stop, final.Step, final.Method)
}
