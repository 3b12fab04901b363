package diagnose

import (
	"math"

	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
	"github.com/carlemanlab/carlemanlab/carleman/internal/reduce"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// fluxWarning reports a g whose sign or size does not suit f.
func fluxWarning(s *reduce.System, noise measure.Noise) *Warning {
	const caveat = " (a source just outside the box looks the same)"
	lower, lowerAgrees := fluxFactor(s, measure.Lower, noise)
	upper, upperAgrees := fluxFactor(s, measure.Upper, noise)
	switch {
	case lower < 0 && upper < 0:
		return warning(FacesSwapped, "g has the wrong sign on both faces: give g as u_z, so divide a heat flux −k·u_z "+
			"by −k; or else the faces are swapped, so give the lower face first in f and g"+caveat)
	case lower < 0:
		return warning(OutwardNormal, "g seems to have the wrong sign on the lower face: if it is the outward normal "+
			"derivative, negate it there to get u_z; if it is a heat flux −k·u_z, divide it by −k on both faces; "+
			"also check that the faces are not swapped"+caveat)
	case upper < 0:
		return warning(OutwardNormal, "g seems to have the wrong sign on the upper face: give u_z, not the inward normal "+
			"derivative; if it is a heat flux −k·u_z, divide it by −k on both faces; "+
			"also check that the faces are not swapped"+caveat)
	}
	factor := lower
	if math.Abs(math.Log(upper)) > math.Abs(math.Log(lower)) {
		factor = upper
	}
	// D is the same on both faces, so one that confirms it outweighs the other.
	if lowerAgrees || upperAgrees || max(factor, 1/factor) < tuned.ScaleLimit {
		return nil
	}
	return warning(Diffusivity, "f is %.2g times what g implies, as if the diffusivity D were about %.2g times the one "+
		"given: check D and the unit of g (another material beyond the faces looks the same)", factor, factor*factor)
}

// fluxFactor returns the factor on g that makes it suit f on a face. It is 1
// unless another fits well, much better, and better beyond chance. The face agrees
// if it has a clear signal, and its best factor is close to 1.
func fluxFactor(s *reduce.System, face int, noise measure.Noise) (factor float64, agrees bool) {
	const huge, rounding = 1e12, 1e-14
	sp := s.Boundary.Space
	if !measuresBoth(sp, face) {
		return 1, false
	}
	e := newExterior(s, face)

	// The mean square that noise puts into one fitted coefficient, and into all of them.
	unit := number.Square(sp.Units.U)
	variance := noise.F.Variance(measure.MeanInitial*measure.MeanInitial*unit) / unit
	chance := variance * max(1, noise.Redundancy) / float64(sp.Geometry.Positions()*len(sp.Times))
	expected := chance * float64(len(e.decay)*sp.Time.Len())

	// A sound face is open, or else convective or held.
	given := min(e.open(1, 1).misfit, e.convective(0, huge).misfit)
	other := e.open(-huge, huge)
	reversed := e.convective(-huge, 0)
	if reversed.misfit < other.misfit {
		other = reversed
	}
	signal := e.convective(0, 0)

	beyondChance := given-other.misfit > tuned.AlarmLevel*tuned.AlarmLevel*chance+e.doubt+rounding
	muchBetter := max(0, other.misfit-expected) < (given-expected)/tuned.SignAdvantage
	allowed := tuned.ChanceLimit * expected
	// A heater also drives f against the sign of an open face, but leaves the trace of c unexplained.
	fitsWell := other.misfit < allowed+number.Square(tuned.RelationError)*signal.misfit &&
		other.varying < allowed+number.Square(tuned.VaryingError)*signal.varying+rounding
	if beyondChance && muchBetter && fitsWell && other.factor != 0 {
		return other.factor, false
	}
	clearSignal := signal.misfit > tuned.AlarmLevel*tuned.AlarmLevel*expected
	return 1, clearSignal && math.Abs(other.factor-1) < (tuned.ScaleLimit-1)/2
}
