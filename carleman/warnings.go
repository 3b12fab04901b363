package carleman

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
)

// Warning is a reason to doubt a result.
type Warning struct {
	Kind    WarningKind
	Message string // the cause and the remedy
}

// WarningKind names a warning, for programs.
type WarningKind string

// The kinds of warning.
const (
	PoorFit        WarningKind = "poor-fit"        // the simulation misses f
	OutwardNormal  WarningKind = "outward-normal"  // g seems to have the wrong sign on one face
	FacesSwapped   WarningKind = "faces-swapped"   // or g has the wrong sign on both
	InitialState   WarningKind = "initial-state"   // f does not start at p
	RoughInitial   WarningKind = "rough-initial"   // Δp is not resolved
	ShortRecord    WarningKind = "short-record"    // heat has not reached the middle
	MissingSamples WarningKind = "missing-samples" // some were left out of the fit
)

func (s *System) diagnose(d *Data, noise Noise, v Verdict) (warnings []Warning) {
	warn := func(kind WarningKind, format string, args ...any) {
		warnings = append(warnings, Warning{kind, fmt.Sprintf(format, args...)})
	}
	offset := s.j.initialOffset(d, noise)
	if offset != 0 {
		warn(InitialState, "f at t = 0 differs from p by about %.3g: check the initial state p, its unit, and the origin of time", offset)
	} else {
		const otherwise = " (a source just outside the box looks the same)"
		switch lower, upper := s.j.fluxReversed(Lower, noise), s.j.fluxReversed(Upper, noise); {
		case lower && upper:
			warn(FacesSwapped, "the faces seem to be swapped, since g has the wrong sign on both: give the lower face first in f and g, and g as u_z, not as the flux −u_z"+otherwise)
		case lower:
			warn(OutwardNormal, "g seems to have the wrong sign on the lower face: if it is the outward normal derivative, negate it there to get u_z; also check that the faces are not swapped"+otherwise)
		case upper:
			warn(OutwardNormal, "g seems to have the wrong sign on the upper face: give u_z, not the inward normal derivative; also check that the faces are not swapped"+otherwise)
		}
	}
	if !v.Fits {
		warn(PoorFit, "a simulation from this c misses the measured f, so do not trust it: check the diffusivity, the units and the signs")
	}
	if len(d.P.Axes) > 0 {
		fine, plain := d.P.laplacian(d.P.Axes, smoothWidth), d.P.laplacian(d.P.Axes, 4)
		doubt := floats.Distance(fine, plain, 2) / math.Sqrt(float64(len(fine))) * s.j.units.length * s.j.units.length / math.Abs(meanInitial*s.j.units.u)
		if doubt > 0.1 {
			warn(RoughInitial, "Δp/p is uncertain by about %.2g in the unit of c, since p is noisy or coarsely sampled: smooth it, or sample it more finely", doubt/s.j.units.time)
		}
	}
	if horizon := last(s.j.times); horizon < 0.1 {
		warn(ShortRecord, "D·T/L² is only %.2g, so c is seen no deeper than about %.2g from each face: record for longer, or check the diffusivity", horizon, 2*math.Sqrt(horizon)*s.j.units.length)
	}
	if missing := s.j.boundary.Missing; missing > 0 {
		warn(MissingSamples, "%d missing samples were left out of the fit", missing)
	}
	return warnings
}

// initialOffset extrapolates the first samples of f − p to t = 0, and returns
// the mean over a part of a face where that is clearly not zero, or else 0.
func (sp *space) initialOffset(d *Data, noise Noise) (offset float64) {
	const parts = 3
	early := max(4, len(sp.times)/50)
	design := mat.NewDense(early, 2, nil)
	for k, t := range sp.times[:early] {
		design.SetRow(k, []float64{1, t / sp.times[early-1]})
	}
	line, err := newLeastSquares(design.RawMatrix(), slices.Repeat([]float64{1}, early))
	if err != nil {
		return 0
	}
	gain := math.Hypot(line.root.Data[0], line.root.Data[line.root.Stride]) // of noise, into the intercept
	for face, f := range d.F {
		start := d.start(series{face: face})
		fit := line.fitRows(kernel.Sub(f.RawMatrix(), 0, 0, d.positions(), early), start).coefficients
		for part := range parts {
			lo, hi := part*d.positions()/parts, (part+1)*d.positions()/parts
			var intercept, rise float64
			for row := lo; row < hi; row++ {
				intercept, rise = intercept+kernel.Row(fit, row)[0]/float64(hi-lo), rise+kernel.Row(fit, row)[1]/float64(hi-lo)
			}
			first := start[lo] + intercept
			chance := gain * math.Sqrt(noise.F.Variance(first*first)*max(1, noise.Redundancy)/float64(hi-lo))
			if size := math.Abs(intercept); size > 5*chance+math.Abs(rise)/2+1e-3*math.Abs(start[lo]) && size > math.Abs(offset) {
				offset = intercept
			}
		}
	}
	return offset
}
