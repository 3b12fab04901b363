package diagnose

import (
	"math"

	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
	"github.com/carlemanlab/carlemanlab/carleman/internal/reduce"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// WrongCondition is the kind of warning for a declared condition that the data contradict.
const WrongCondition WarningKind = "wrong-condition"

// measuresBoth reports a face whose f and g are both taken from samples, so that one can test the other.
func measuresBoth(sp *reduce.Space, face int) bool {
	f := measure.Series{Face: face, Quantity: measure.F}
	return sp.Measured(f) && sp.Measured(f.Partner())
}

// conditionWarning reports a measured series that is not what the condition of its face implies.
func conditionWarning(d *measure.Data, r *record) *Warning {
	signal := max(r.power(measure.F), tuned.FluxAsSignal*r.power(measure.G))
	for _, s := range measure.AllSeries() {
		condition := d.Conditions[s.Face]
		// On a convective face one test covers both series.
		if d.Samples(s) == nil || condition.Kind == measure.Convective && s.Quantity == measure.F {
			continue
		}
		departure := r.departure(d, s)
		// A large H magnifies any error of f.
		allowed := tuned.ContradictionShare * math.Sqrt(signal) * (1 + condition.H*r.units.Length)
		if departure > allowed+tuned.StartError {
			return warning(WrongCondition, "%v differs by about %.2g from what the declared condition (%v) implies: "+
				"check the condition, p and the zero of those sensors, or declare that face as measured",
				s, departure*math.Abs(r.units.Of(s.Quantity)), condition.Kind)
		}
	}
	return nil
}

// departure returns the dimensionless root mean square of a measured series less the
// implied one, without its noise. It is 0 if nothing is implied, or if chance explains it.
func (r *record) departure(d *measure.Data, s measure.Series) float64 {
	implied := d.Implied(s)
	if implied == nil {
		return 0
	}
	condition := d.Conditions[s.Face]
	samples := d.Samples(s)
	times := number.Last(r.bins).hi
	var bias, chance, bins, total float64
	for row, p := range r.geometry.Start(measure.Series{Face: s.Face, Quantity: measure.F}) {
		for part := range tuned.VerdictBins {
			var t tally
			for k := part * times / tuned.VerdictBins; k < (part+1)*times/tuned.VerdictBins; k++ {
				sample := samples.At(row, k)
				residual := sample - implied.At(row, k)
				if math.IsNaN(residual) {
					continue
				}
				t.count++
				t.residual += residual
				t.variance += r.noise.Of(s.Quantity).Variance(sample * sample)
				if condition.Kind == measure.Convective {
					t.variance += condition.H * condition.H * r.noise.F.Variance(p*p)
				}
			}
			if t.count > 0 {
				bias += t.residual * t.residual / t.count
				chance += t.variance / t.count
				total += t.count
				bins++
			}
		}
	}
	// The noise of two faces is estimated as one, so it may be short by ChanceLimit on either.
	scatter := math.Sqrt(2 * max(1, r.noise.Redundancy) / bins)
	if !(bias > chance*(tuned.ChanceLimit+tuned.AlarmLevel*scatter)) {
		return 0
	}
	return math.Sqrt((bias-chance)/total) / math.Abs(r.units.Of(s.Quantity))
}
