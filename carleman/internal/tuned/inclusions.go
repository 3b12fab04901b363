package tuned

// The inclusions of the automatic prior. Lengths are in L. These were set on the paper's tests, on
// phantom.Random for seeds 0 to 62 and 300001 to 300050, and on ten phantoms of other kinds: Gaussians, a ring, waves and ramps.
const (
	// InclusionWavenumber ends the modes of a level function. More do not lower the error.
	InclusionWavenumber = 32
	// A level function has the spectrum (1 + OutlineLength²k²)^−OutlineOrder. A higher order rounds corners.
	OutlineLength, OutlineOrder = 1, 2.5
	// Its variance, as a mean square slope, starts at MostFreedom and follows the evidence down to LeastFreedom,
	// by at most FreedomStep a step. With more freedom an outline wriggles to mimic a second level.
	MostFreedom, LeastFreedom, FreedomStep = 3, 1e-4, 3
	// An outline with more than RaggedFreedom is in doubt. Ellipses stay near 0.2, and rectangles near 1.
	RaggedFreedom = 2
	// Texture is the variance of c within an inclusion, relative to its height squared. TextureOrder is that of
	// its spectrum: rough, so that it can stand for a second level.
	Texture, TextureOrder = 0.015, 1
	// The variance of the remainder falls by at most RemainderStep a step, to LeastRemainder of its first value.
	// It falls only while a step comes within KeptPromise of the score of its linearisation.
	RemainderStep, LeastRemainder, KeptPromise = 10, 1e-6, 100
	// GridBlur is the least width of an edge, in spacings: that of averaging over a cell, and a little more.
	GridBlur = 0.35
	// FirstBlur is the squared width of a new edge. A step changes it by about half itself plus BlurStep.
	FirstBlur, BlurStep = 0.005, 0.003
	// Inclusions are looked for in a picture that is blurred by PeakBlur, so that ripples make no peaks,
	// and their outlines are smoothed by OutlineBlur. The flank of each, to FlankWidth, holds no other.
	PeakBlur, OutlineBlur, FlankWidth = 0.08, 0.05, 0.15
	// A search takes the peaks down to FaintestPeak of the first, since the ringing of an edge is nearly as high.
	// There are at most Searches, and MostInclusions in all.
	FaintestPeak, Searches, MostInclusions = 0.25, 3, 8
	// An inclusion of less than NegligiblePeak of the height of c is not worth a search.
	NegligiblePeak = 0.06
	// Each inclusion must lower −2 log evidence by InclusionPrice. On weak data, many small ones gain less each.
	InclusionPrice = 60
	// The inclusions explain c if the remainder is less than ExplainedRemainder of it, in norm.
	ExplainedRemainder = 0.2
	// A fit ends when two steps gain less than SettledScore, or after InclusionSteps.
	SettledScore, InclusionSteps = 1, 25
	// BeyondBounds is the share of c by which inclusions may break the bounds, and be cut back to them.
	BeyondBounds = 0.05
	// SettledChiSquare is how far the χ² of inclusions may exceed that of their linearisation, relatively.
	// They are given up if InclusionTries linearisations do not get there.
	SettledChiSquare, InclusionTries = 0.05, 5
	// UnseenVariance is the variance, against the noise's 1, that white c as high as the result gives to a
	// combination of the bins that is dropped.
	UnseenVariance = 0.3
)

// EnvelopeBlur is how far around an inclusion, in L, the posterior allows c more variance: about the blur of a result.
const EnvelopeBlur = 0.2

// IntervalErrors is the half width of the 95% interval of a mean, in its errors. A normal law would give 1.96, but
// now and then the prior does not suit c. Over seeds 300001 to 300050 the three priors need 2.5 to 3.3.
const IntervalErrors = 3
