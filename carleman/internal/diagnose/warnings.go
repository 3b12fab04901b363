package diagnose

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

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
	TimeOrigin     WarningKind = "time-origin"
	SensorOffsets  WarningKind = "sensor-offsets"
	Rounding       WarningKind = "rounding"
	FluxJump       WarningKind = "flux-jump"
	AbsoluteLevel  WarningKind = "absolute-level"
	Diffusivity    WarningKind = "diffusivity"
)

func warning(kind WarningKind, format string, args ...any) *Warning {
	return &Warning{Kind: kind, Message: fmt.Sprintf(format, args...)}
}

// warnings lists the likeliest fault in the data, if there is one, and then the limits of the experiment.
// The peak is the largest dimensionless |c| of the result.
func warnings(s *reduce.System, d *measure.Data, r *record, v Verdict, peak float64) []Warning {
	sp := s.Boundary.Space
	var list []Warning
	cause := likeliestFault(s, d, r, v, peak)
	if cause != nil {
		list = append(list, *cause)
	}
	doubt := laplacianDoubt(sp)
	if doubt > tuned.RoughLimit {
		list = append(list, *warning(RoughInitial, "Δp/p is uncertain by about %.2g in the unit of c, "+
			"since p is noisy or coarsely sampled: smooth it, or sample it more finely", doubt/sp.Units.Time))
	}
	if sp.Duration() < tuned.ShortRecord {
		depth := 2 * math.Sqrt(sp.Duration()) * sp.Units.Length
		list = append(list, *warning(ShortRecord, "D·T/L² is only %.2g, so c is seen well only to about %.2g "+
			"from a measured face: record for longer, or check the diffusivity", sp.Duration(), depth))
	}
	if s.Boundary.Missing > 0 {
		list = append(list, *warning(MissingSamples, "%d missing samples were left out of the fit", s.Boundary.Missing))
	}
	return list
}

// likeliestFault returns one warning, or nil. A fault sets off the tests
// that follow its own as well, so the first to speak is the one to believe.
func likeliestFault(s *reduce.System, d *measure.Data, r *record, v Verdict, peak float64) *Warning {
	sp := s.Boundary.Space
	traces := r.traces()
	wrongStart, wrongOrigin := explainOnset(r, traces)
	flux := fluxWarning(s, r.noise)
	if flux != nil && flux.Kind == Diffusivity && !v.Fits {
		flux = warning(PoorFit, "a simulation from this c misses the measured f, so do not trust it; %s", flux.Message)
	}
	return cmp.Or(
		roundingWarning(d, r), offsetsWarning(r), conditionWarning(d, r),
		idleWarning(d, r, traces), wrongStart, flux, wrongOrigin,
		baselineWarning(sp, traces, peak), fitWarning(v),
	)
}

func fitWarning(v Verdict) *Warning {
	if v.Fits {
		return nil
	}
	return warning(PoorFit, "a simulation from this c misses the measured f, so do not trust it: "+
		"check the diffusivity D, the units and the signs")
}

// baselineWarning reports a p that reads like a temperature in °C or kelvin, under a source that is
// faint beside it. The data cannot prove this: c·p is all that a faint source shows of itself.
func baselineWarning(sp *reduce.Space, traces []trace, peak float64) *Warning {
	p := measure.MeanInitial * sp.Units.U
	celsius := func(u float64) bool { return u >= tuned.LeastCelsius && u <= tuned.MostCelsius }
	kelvin := func(u float64) bool { return u >= tuned.LeastKelvin && u <= tuned.MostKelvin }
	faint := celsius(p) && peak < tuned.FaintCelsius || kelvin(p) && peak < tuned.FaintKelvin
	// An ambient on the same scale is a second sign, and then any source is suspect.
	inARoom := slices.ContainsFunc(sp.Geometry.Conditions[:], func(c measure.Condition) bool {
		return c.Kind == measure.Convective && (celsius(p) && celsius(c.Ambient) || kelvin(p) && kelvin(c.Ambient))
	})
	if !faint && !inARoom || !slices.ContainsFunc(traces, trace.hasSignal) {
		return nil
	}
	return warning(AbsoluteLevel, "p is %.4g and u changes little beside it, as a temperature in °C or kelvin would: "+
		"u must be the excess over the level U at which the source vanishes, so give --baseline U (Data.Above); "+
		"if it is that already, ignore this", p)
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
