// Package tuned is the table of every constant that was set by experiment or
// by judgement, each with its reason. None follows from the mathematics.
//
// They were set on simulated phantoms, the paper's three tests among them.
// All are dimensionless: the faces are at z = ±1, D = 1, and p averages 2.
package tuned

// Estimating the noise.
const (
	// NoisePatches is how many short runs of samples are read on a face. The level is then known to 0.5%.
	NoisePatches = 4000
	// Correlated is how many times its expected variance a sum of samples must have to count as
	// correlated. Independent noise stays well below this.
	Correlated = 2.5
	// NegligibleVariance is below what the method can use. Differences this small are the signal's own.
	NegligibleVariance = 1e-14
)

// Fitting the samples.
const (
	// ModelError is the relative accuracy, per coefficient, beyond which the truncated model cannot
	// follow the data, however clean they are.
	ModelError = 1.4e-4
	// EarlyPower, a share of the greatest power, keeps multiplicative noise from giving the first, tiny
	// samples all the weight.
	EarlyPower = 1e-3
	// WorstInflation is how much gaps may multiply the variance at one position before it is left out.
	// More would spoil the fit along the face.
	WorstInflation = 10
	// MostMissing is the share of a series that may be missing at scattered places, and the share of its
	// sensors that may stop before the record counts as ended. More suggests coordinates that do not match.
	MostMissing = 0.25
	// WellSeen is the share of the usual information above which a combination of lateral functions is
	// taken from the sensors alone. Its noise is then at most about twice the usual.
	WellSeen = 0.2
)

// Choosing the cut-off.
const (
	// CleanThreshold is the paper's bound on the mismatch.
	CleanThreshold = 5e-4
	// NoiseReach is how many standard deviations the largest noise in a record reaches.
	NoiseReach = 5
	// LeastFunctions is the floor on N along each axis: v is rougher inside than on the faces, and
	// fewer functions blur c.
	LeastFunctions = 12
	// MostInTime is the ceiling on N_t: more functions amplify the noise.
	MostInTime = 16
	// MostFunctions is the ceiling on the product of N, at which a solve takes seconds and a gigabyte.
	MostFunctions = 900
	// ScanSize is the largest N that is tried along an axis of the paper's width. It is two more than
	// MostInTime, so that data which need more are noticed.
	ScanSize = 18
	// ScanWidest is the largest N₁ that is tried on a wide face, in two dimensions.
	ScanWidest = 48
	// DegreeByGap bounds the degree times the widest gap between samples, in half turns of the angle in
	// which polynomials oscillate evenly. Above it least squares amplifies the noise.
	DegreeByGap = 1.6
	// SignalBeyond is the number of standard deviations of χ² at which further functions count as signal.
	SignalBeyond = 4
	// SignalAlong is the same for variation along an axis. It is lower, since missing it loses the axis.
	SignalAlong = 2
	// FaintAlong and FaintInTime are the functions in which that variation is looked for: few, so that
	// noise does not hide a faint signal.
	FaintAlong, FaintInTime = 8, 3
	// ShortestWindow and LongestWindow bound the time that is used. Before the first, heat from the
	// middle has not arrived. After the second, samples say little of the shape of c.
	ShortestWindow, LongestWindow = 0.15, 0.7
	// MostGrowth ends the window once u has grown by this factor, since growth costs functions of time.
	MostGrowth = 1.5
	// LeastWindowSamples keeps enough samples in the window to fit ScanSize functions.
	LeastWindowSamples = 40
)

// Choosing the weights.
const (
	// The smoothing of a source in the middle of the box, and of one near a face. The evidence always
	// favours less smoothing than the error does, so these are blended by depth instead.
	DeepEpsilon, DeepLateral       = 1.5e-3, 0.006
	ShallowEpsilon, ShallowLateral = 6.5e-3, 0.05
	// DeepOnset and ShallowOnset are the onsets of those two sources: the size of g at a third of
	// OnsetTime, over its size at OnsetTime.
	DeepOnset, ShallowOnset, OnsetTime = 0.2, 0.36, 0.15
	// The strong smoothing that suits a c in layers. The evidence can favour it just to hide truncation,
	// so it competes only where less than LayeredShare of the energy varies along the faces.
	LayeredEpsilon, LayeredLateral, LayeredShare = 0.015, 1, 0.05
	// SideWeight is the share of the lateral penalty that acts on the sides, where there are no data.
	SideWeight = 2
	// HeaviestWeight is where a normalised W levels off. The equation then holds almost exactly: more
	// weight only amplifies the error of truncation, and in the end costs the factorisation its digits.
	HeaviestWeight = 1e4
	// Tempering is β, the factor on the Occam term of the evidence. The prior spreads its variance over
	// many functions that real data never excite, so β = 1 smooths too much.
	Tempering = 0.33
	// FirstTrust is the trust over ε at which the search starts: about where it ends on the three tests.
	FirstTrust = 0.3
	// LowestTrust and HighestTrust, over ε, end a search that would otherwise run on.
	LowestTrust, HighestTrust = 1e-6, 1e5
	// The size of the coarse problem on which weights are scored: it ranks them as the full one does.
	CoarseNodes, CoarseSize, CoarseSize3D = 21, 8, 6
	// PilotTolerance and PilotSteps end the rough solve at which F is frozen for scoring. The tolerance
	// grows with a guess whose norm is above PilotNorm.
	PilotTolerance, PilotSteps, PilotNorm = 0.02, 20, 10
	// RadiusFactor is the default M, in norms of the initial guess. Solutions stay well inside.
	RadiusFactor = 10
)

// Iterating.
const (
	// ContractionRate is how much shorter than all before it a Picard step must be to count as contracting.
	ContractionRate = 0.9
	// FailuresBeforeNewton is two, since one long step is common after a bad start.
	FailuresBeforeNewton = 2
	// FailuresOnBall is how many steps may fail to contract on the ball before that counts as divergence.
	FailuresOnBall = 6
	// Armijo is the share of the predicted fall in J that a Newton step must deliver.
	Armijo = 0.1
	// BallSteepness weighs the penalty that keeps the descent methods near the ball. A steeper one
	// stalls their line search.
	BallSteepness = 100
)

// The verdict.
const (
	// The nodes from face to face, and the times, of the replay: its error is well below UnexplainedLimit.
	ReplayNodes, ReplayNodes3D, ReplayKnots = 41, 25, 48
	// VerdictBins is the number of bins along a face, and in time. Few and large, so that noise averages out.
	VerdictBins = 5
	// UnexplainedLimit is the share of the signal that a fit may miss: truncation alone misses a few per cent.
	UnexplainedLimit = 0.1
	// ChanceLimit is how many times its expected size the misfit of the bins may reach by chance.
	ChanceLimit = 2
	// AlarmLevel is the number of standard deviations at which an offset or a wrong sign is reported.
	AlarmLevel = 5
	// FluxAsSignal turns a mean square of g into one of f. It is about what an open face gives.
	FluxAsSignal = 0.25
	// RecordBins is the number of bins in time in which faults are looked for: enough to show the onset.
	RecordBins = 24
	// TraceCosines smooth the profile of the signal along a face, so that it does not follow the noise.
	TraceCosines = 4
	// OnsetError is the share of its peak to which a sum of heat kernels follows a trace.
	OnsetError = 2e-3
	// The kernels come from OnsetDepths depths, OnsetSpacing apart, which cross the box.
	OnsetDepths, OnsetSpacing = 16, 0.1
	// The tapers are the fall in variance from one depth to the next, in the tail of a narrow and of a wide source.
	SteepTaper, GentleTaper = 0.1, 0.35
	// SizeRatio spaces the variances that are tried for the sources, which may add up or nearly cancel.
	SizeRatio = 30
	// PowerWeight is the size of the powers of t among the kernels: a ramped heater can outweigh all sources.
	PowerWeight = 10
	// OnsetGain is the fall in −2 log evidence at which a step at t = 0 is reported, and DelayGain that
	// for another origin of time.
	OnsetGain, DelayGain = 30, 20
	// LeastDelay is the least error in the origin of time that is tried: less does little to c.
	// Each further trial is DelayRatio times as far, back to MostLate and on to the end of the window.
	LeastDelay, DelayRatio, MostLate = 0.008, 1.4, 0.2
	// LeastLate is the least lateness that is reported: a source that touches a face looks later than that.
	// LateShare is how much of the gain of steps in both f and g a late start must reach to be preferred.
	LeastLate, LateShare = 0.01, 0.85
	// StepFloor is the share of the signal below which a step at t = 0 does no harm, and the offset floors
	// the same for the scatter of the sensors' zeros. None counts below StartError, to which p is known.
	StepFloor, OffsetFloorF, OffsetFloorG, StartError = 0.01, 0.005, 0.02, 1e-5
	// Steadiness is the least ratio of early to late roughness along a face that counts as offsets:
	// the roughness of a signal grows with it.
	Steadiness = 0.75
	// IdleLevel is how many standard deviations a signal must reach after a silent window.
	IdleLevel = 20
	// Rounding is coarse if its step exceeds RoundingShare of the signal, and if more than RoundingRepeats
	// of the samples repeat the one before: noise then no longer dithers it.
	RoundingShare, RoundingRepeats = 0.02, 0.6
	// The p that read as temperatures in a laboratory, in °C and in kelvin.
	LeastCelsius, MostCelsius, LeastKelvin, MostKelvin = 15, 50, 250, 400
	// The peaks of c below which such a p is suspect: an excess of a few degrees over the ambient
	// shrinks c tenfold in °C, and a hundredfold in kelvin.
	FaintCelsius, FaintKelvin = 0.7, 0.3
	// RelationError is the share of f that a relation between f and g may miss, and VaryingError that of
	// the part of f that varies along the face, where the unknown sides matter more.
	RelationError, VaryingError = 0.1, 0.4
	// ScaleLimit is the factor between f and g beyond which D is doubted. The sides account for less.
	ScaleLimit = 1.2
	// The cosines and times at which the sign of g is tested. Higher cosines do not outlast a step.
	SignCosines, SignTimes = 4, 25
	// The range of c·T outside the box that the test of the sign tries: wider than data show.
	LeastOutsideGrowth, MostOutsideGrowth = -20, 3
	// SignAdvantage is how many times better the opposite sign of g must fit before it is suggested.
	SignAdvantage = 4
	// RoughLimit is the doubt in Δp/p that is worth a warning: a tenth of the paper's c.
	RoughLimit = 0.1
	// ShortRecord is the duration below which heat from the middle has not reached the faces.
	ShortRecord = 0.1
)

// Refinement.
const (
	// RefinedModelError is the relative accuracy to which the heat model is trusted.
	RefinedModelError = 1.5e-4
	// A fit has a χ² below RefinedFitLimit once a relative error of RefinedFitError is allowed too. That
	// error covers clean data from a simulation on 41 nodes, and is less than a D wrong by 10% leaves.
	RefinedFitError, RefinedFitLimit = 1e-3, 2
	// Another D is suggested if it lowers −2 log evidence by StretchGain: a prior that does not suit c
	// gains up to about 10. It must differ by LeastStretch, more than coarse simulations do, and by less
	// than MostStretch, beyond which the linear estimate means nothing.
	StretchGain, LeastStretch, MostStretch = 40, 0.03, 1
	// A refinement is worse than its start if its replay misses WorseFactor times as much. Where noise hides
	// that in the misfit, it must leave WorseUnexplained of the signal: good ones leave less, even at 20% noise.
	WorseFactor, WorseUnexplained = 2, 0.2
	// SolveDefect is the χ² that rounding may add to a linear solve: too little to steer a step.
	SolveDefect = 1e-3
	// PromiseFactor is how many times the χ² of its own linearisation a converged iterate may have.
	PromiseFactor = 2
	// The error allowed on the part of the data that a varying p causes: more where p outside is a guess.
	GivenInitialError, GuessedInitialError = 1e-3, 1e-2
	// CorrelationLength is that of the smooth prior: about the radius of an inclusion that can be seen.
	CorrelationLength = 0.4
	// Roundness is δ in the total variation, relative to the height of c. It shrinks from 1 by
	// RoundnessDecay a step, so that early steps do not lock edges in the wrong place.
	Roundness, RoundnessDecay = 0.02, 0.3
	// Reweightings is the number of solves in a step when the prior depends on c. They creep, so each
	// takes its weights from Overshoot times as far along.
	Reweightings, Overshoot = 6, 1.8
	// StaleJacobian is the relative error at which the edges prior takes a new Jacobian. That is of u where it
	// has changed most; the result moves by under 1%.
	// Beyond StaleCombinations, those of the bins that show c are found again too.
	StaleJacobian, StaleCombinations = 0.1, 0.5
	// RefinedTolerance is the relative change of c at which refinement ends: well below its error.
	RefinedTolerance = 0.01
	// The numbers of bins along the face and in time. The detail is in g, which gets more.
	BinsAlongF, BinsInTimeF, BinsAlongG, BinsInTimeG = 8, 7, 18, 18
	// SourceTimes, HighestWavenumber and Delays resolve the heat model to RefinedModelError.
	SourceTimes, HighestWavenumber, Delays = 20, 16, 40
	// HeatReach·√T is the furthest that c may vary beyond a face: a source there sends it 1e-4 of the
	// heat of one beside it. A reach up to LeastReachLimit, the thickness of the box, is always allowed.
	HeatReach, LeastReachLimit = 6, 2
	// LongestBridge is the longest gap that a line may span, as a share of √T: about one bin of g.
	LongestBridge = 0.05
	// OutsideGrowth is the ratio of neighbouring spacings outside the box, where c is seen ever more faintly.
	OutsideGrowth = 1.6
)
