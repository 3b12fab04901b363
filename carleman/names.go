package carleman

import (
	"github.com/carlemanlab/carlemanlab/carleman/cauchy"
	"github.com/carlemanlab/carlemanlab/carleman/field"
	"github.com/carlemanlab/carlemanlab/carleman/internal/diagnose"
	"github.com/carlemanlab/carlemanlab/carleman/internal/reduce"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tune"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// These names let most programs import this package alone. Each is described in full where it is defined.

// Fields, from package field.
type (
	// Func is a function of position. In two dimensions y is 0.
	Func = field.Func
	// Axis is one coordinate of a grid: a Name, and ascending Nodes.
	Axis = field.Axis
	// Field is a quantity sampled on a grid.
	Field = field.Field
	// Accuracy measures a field against a known truth.
	Accuracy = field.Accuracy
	// Peak is the extreme value inside one inclusion.
	Peak = field.Peak
	// Region is a part of the box, over which Field.Mean averages.
	Region = field.Region
	// Interval holds the limits of a Region along one axis.
	Interval = field.Interval
)

// Span returns an axis of n equally spaced nodes from lo to hi. It has at least the two ends.
func Span(name string, lo, hi float64, n int) Axis { return field.Span(name, lo, hi, n) }

// Constant returns the field that is value everywhere.
func Constant(value float64) *Field { return field.Constant(value) }

// Sample evaluates f on a grid.
func Sample(name string, f Func, axes ...Axis) *Field { return field.Sample(name, f, axes...) }

// Compare measures f, which may be c or v, against the truth. For a truth that is a Field, pass its At method.
func Compare(f *Field, truth Func) (Accuracy, error) { return field.Compare(f, truth) }

// CellAverages returns the mean of f over the cell of each node, which reaches halfway to its neighbours.
func CellAverages(name string, f Func, axes ...Axis) *Field {
	return field.CellAverages(name, f, axes...)
}

// CompareCells measures f against the truth's CellAverages, which is fair to a truth that jumps.
func CompareCells(f *Field, truth Func) (Accuracy, error) { return field.CompareCells(f, truth) }

// Measurements, from package measure.
type (
	// Data is what was measured, in any consistent units.
	Data = measure.Data
	// Level is noise of variance Additive² + (Relative·s)² on a sample whose true value is s.
	Level = measure.Level
	// Noise is the Level of F and of G.
	Noise = measure.Noise
)

// The faces, as they index the samples.
const (
	Lower = measure.Lower
	Upper = measure.Upper
)

// Iterating, from package cauchy.
type (
	// Method is a way to solve the reduced system.
	Method = cauchy.Method
	// Stop says why an iteration ended. Only Converged is a success.
	Stop = cauchy.Stop
)

// The methods.
const (
	Auto            = cauchy.Auto            // Picard, moving to Newton when Picard stops contracting
	Picard          = cauchy.Picard          // the paper's Carleman contraction method
	Newton          = cauchy.Newton          // Gauss–Newton on J, with a line search
	Convexification = cauchy.Convexification // descent on J by L-BFGS
	LeastSquares    = cauchy.LeastSquares    // the same descent with W = 1
)

// The reasons for stopping.
const (
	Running   = cauchy.Running   // it has not
	Converged = cauchy.Converged // a step moved v by no more than the tolerance
	OnBall    = cauchy.OnBall    // it settled with the constraint ‖v‖ ≤ M active, so the answer is suspect
	StepLimit = cauchy.StepLimit // it ran out of steps
	Diverged  = cauchy.Diverged  // the iterates grew without bound, or keep hitting the ball
	Stalled   = cauchy.Stalled   // no step lowers J, and this is not a minimum
)

// The reduction, and its parameters.
type (
	// Cutoff says where the problem is truncated: X, Y and T are the paper's N₁, N₂
	// and N_t, Nodes the number of nodes in z, and Horizon the last time that is used.
	Cutoff = reduce.Cutoff
	// Mismatch is the paper's φ on the two Faces, with its Max and RMS on each.
	Mismatch = reduce.Mismatch
	// Weights are the constants of J: Lambda and Pole shape the Carleman weight, and
	// Unweighted switches it off; Epsilon and Lateral weigh the smoothing, and Trust
	// the data; Radius is that of the ball.
	Weights = reduce.Weights
	// CutoffChoice is the Cutoff to use, and the least that represents the Data.
	CutoffChoice = tune.CutoffChoice
	// WeightChoice is the Weights to use, and the Curves of what was tried.
	WeightChoice = tune.WeightChoice
	// Trial is one set of Weights, and its Score. Lower is better.
	Trial = tune.Trial
)

// The diagnosis.
type (
	// Verdict says whether a coefficient Fits the data, how much of them is Unexplained, and holds the Warnings.
	Verdict = diagnose.Verdict
	// Warning is a reason to doubt a result: its Kind, and a Message with the cause and the remedy.
	Warning = diagnose.Warning
	// WarningKind names a warning, for programs.
	WarningKind = diagnose.WarningKind
)

// The kinds of warning.
const (
	PoorFit        = diagnose.PoorFit        // the simulation misses f
	OutwardNormal  = diagnose.OutwardNormal  // g seems to have the wrong sign on one face
	FacesSwapped   = diagnose.FacesSwapped   // or g has the wrong sign on both
	InitialState   = diagnose.InitialState   // f does not start at p
	RoughInitial   = diagnose.RoughInitial   // Δp is not resolved
	ShortRecord    = diagnose.ShortRecord    // heat has not reached the middle
	MissingSamples = diagnose.MissingSamples // some were left out of the fit
	Screened       = diagnose.Screened       // screening left samples out
	EndsEarly      = diagnose.EndsEarly      // one series stops early, so the later samples of the others are not used
	TimeOrigin     = diagnose.TimeOrigin     // the process does not start at t = 0
	SensorOffsets  = diagnose.SensorOffsets  // each sensor has a zero of its own
	Rounding       = diagnose.Rounding       // the samples are rounded coarsely
	FluxJump       = diagnose.FluxJump       // g jumps at t = 0
	AbsoluteLevel  = diagnose.AbsoluteLevel  // u seems to be in °C or kelvin, not an excess
	Diffusivity    = diagnose.Diffusivity    // D, or the unit of g, does not suit f
	WrongCondition = diagnose.WrongCondition // the data contradict the declared condition of a face
)
