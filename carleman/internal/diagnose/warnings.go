package diagnose

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/internal/fit"
	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
	"github.com/carlemanlab/carlemanlab/carleman/internal/reduce"
	"github.com/carlemanlab/carlemanlab/carleman/internal/smooth"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// Warning is a reason to doubt a result.
type Warning struct {
	Kind    WarningKind
	Message string // the cause and the remedy
}

// WarningKind names a warning, for programs.
type WarningKind string

// The kinds of warning, as package carleman describes them.
const (
	PoorFit        WarningKind = "poor-fit"
	OutwardNormal  WarningKind = "outward-normal"
	FacesSwapped   WarningKind = "faces-swapped"
	InitialState   WarningKind = "initial-state"
	RoughInitial   WarningKind = "rough-initial"
	ShortRecord    WarningKind = "short-record"
	MissingSamples WarningKind = "missing-samples"
)

func warnings(s *reduce.System, d *measure.Data, noise measure.Noise, v Verdict) []Warning {
	sp := s.Boundary.Space
	var list []Warning
	warn := func(kind WarningKind, format string, args ...any) {
		list = append(list, Warning{Kind: kind, Message: fmt.Sprintf(format, args...)})
	}
	offset := initialOffset(sp, d, noise)
	if offset != 0 {
		warn(InitialState, "f at t = 0 differs from p by about %.3g: "+
			"check the initial state p, its unit, and the origin of time", offset)
	} else {
		list = signWarnings(s, noise) // a wrong p would set these off too
	}
	if !v.Fits {
		warn(PoorFit, "a simulation from this c misses the measured f, so do not trust it: "+
			"check the diffusivity, the units and the signs")
	}
	doubt := laplacianDoubt(sp)
	if doubt > tuned.RoughLimit {
		warn(RoughInitial, "Δp/p is uncertain by about %.2g in the unit of c, since p is noisy or coarsely sampled: "+
			"smooth it, or sample it more finely", doubt/sp.Units.Time)
	}
	if sp.Duration() < tuned.ShortRecord {
		depth := 2 * math.Sqrt(sp.Duration()) * sp.Units.Length
		warn(ShortRecord, "D·T/L² is only %.2g, so c is seen no deeper than about %.2g from each face: "+
			"record for longer, or check the diffusivity", sp.Duration(), depth)
	}
	if s.Boundary.Missing > 0 {
		warn(MissingSamples, "%d missing samples were left out of the fit", s.Boundary.Missing)
	}
	return list
}

func signWarnings(s *reduce.System, noise measure.Noise) []Warning {
	lower := fluxReversed(s, measure.Lower, noise)
	upper := fluxReversed(s, measure.Upper, noise)
	w := Warning{Kind: OutwardNormal}
	switch {
	case lower && upper:
		w.Kind = FacesSwapped
		w.Message = "the faces seem to be swapped, since g has the wrong sign on both: " +
			"give the lower face first in f and g, and g as u_z, not as the flux −u_z"
	case lower:
		w.Message = "g seems to have the wrong sign on the lower face: if it is the outward normal derivative, " +
			"negate it there to get u_z; also check that the faces are not swapped"
	case upper:
		w.Message = "g seems to have the wrong sign on the upper face: give u_z, not the inward normal derivative; " +
			"also check that the faces are not swapped"
	default:
		return nil
	}
	w.Message += " (a source just outside the box looks the same)"
	return []Warning{w}
}

// laplacianDoubt returns the dimensionless Δp/p by which two rules of differentiation disagree.
func laplacianDoubt(sp *reduce.Space) float64 {
	p := sp.Geometry.P
	if len(p.Axes) == 0 {
		return 0
	}
	fine := smooth.Laplacian(p, p.Axes, smooth.Width)
	plain := smooth.Laplacian(p, p.Axes, smooth.Width-2)
	apart := floats.Distance(fine, plain, 2) / math.Sqrt(float64(len(fine)))
	return apart * number.Square(sp.Units.Length) / math.Abs(measure.MeanInitial*sp.Units.U)
}

// initialOffset extrapolates the first samples of f − p to t = 0 by a line, and
// returns the mean over a part of a face where that is clearly not zero, or else 0.
func initialOffset(sp *reduce.Space, d *measure.Data, noise measure.Noise) float64 {
	early := max(4, len(sp.Times)/tuned.OffsetWindows)
	design := mat.NewDense(early, 2, nil)
	for k, t := range sp.Times[:early] {
		design.SetRow(k, []float64{1, t / sp.Times[early-1]})
	}
	line, err := fit.New(design, nil)
	if err != nil {
		return 0
	}
	gain := math.Hypot(kernel.Row(line.Root, 0)[0], kernel.Row(line.Root, 1)[0]) // of noise, into the intercept
	positions := sp.Geometry.Positions()
	offset := 0.0
	for face, f := range d.F {
		start := sp.Geometry.Start(measure.Series{Face: face, Quantity: measure.F})
		lines := line.Rows(kernel.Sub(f.RawMatrix(), 0, 0, positions, early), start).Coefficients
		for part := range tuned.OffsetParts {
			lo, hi := part*positions/tuned.OffsetParts, (part+1)*positions/tuned.OffsetParts
			count := float64(hi - lo)
			var intercept, rise float64
			for row := lo; row < hi; row++ {
				intercept += kernel.Row(lines, row)[0] / count
				rise += kernel.Row(lines, row)[1] / count
			}
			variance := noise.F.Variance(number.Square(start[lo]+intercept)) * max(1, noise.Redundancy) / count
			// A curve is no line, so half its rise is allowed for too.
			allowed := tuned.AlarmLevel*gain*math.Sqrt(variance) + math.Abs(rise)/2 + tuned.OffsetFloor*math.Abs(start[lo])
			if math.Abs(intercept) > max(allowed, math.Abs(offset)) {
				offset = intercept
			}
		}
	}
	return offset
}
