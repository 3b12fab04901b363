package tuned

// Refinement in three dimensions. Lengths are in L.
const (
	// SolidNodes from face to face resolve all that 5% noise leaves of c. The cost grows as their cube,
	// so MostSolidNodes is the limit. A first fit of D takes SolidSurveyNodes.
	SolidNodes, MostSolidNodes, SolidSurveyNodes = 21, 41, 11
	// SolidModelError takes the place of RefinedModelError. The nodes are three times as far apart,
	// and so are those of any simulation that fits in memory.
	SolidModelError = 1e-3
	// The numbers of bins along each axis of a face and in time, for a series with the detail and for one without.
	SolidBinsAlong, SolidBinsInTime, SolidCoarseAlong, SolidCoarseInTime = 10, 10, 5, 5
	// MostSolidBins bounds the bins of all series together: their covariance is factored at each weight.
	MostSolidBins = 2600
	// The solution with q = 0 has at most SolidFreeModes along each axis. They cover SolidMarginShare
	// of the margin that one axis gets, so that they still resolve a wavenumber of about 16.
	SolidFreeModes, SolidMarginShare = 44, 0.4
	// SolidDrivenWavenumber takes the place of DrivenWavenumber, and keeps the slab within SolidModelError.
	SolidDrivenWavenumber = 80
	// SidePieces is the number of pieces along a side in which the drive beyond it is unknown.
	SidePieces = 4
	// Conjugate gradients end when their last ConjugateMemory iterations have lowered the objective by under
	// ConjugateTolerance of it, which is about one χ². Within a step they also end after StepIterations,
	// since the next step carries on. A response may take ResponseIterations.
	ConjugateMemory, ConjugateTolerance, StepIterations, ResponseIterations = 3, 1e-3, 40, 100
	// SolidStretchGain takes the place of StretchGain. With several times as many directions determined,
	// a prior that does not suit c gains up to about 80, and a D that is wrong by 10% thousands.
	SolidStretchGain = 200
	// SolidBoundShare softens the bounds under the smooth prior, since the preconditioner does not know them.
	SolidBoundShare = 0.03
	// SolidInclusionWavenumber takes the place of InclusionWavenumber. It and the next two were set on
	// phantom.RandomSolid for seeds 1 to 10 and 500001 to 500015, and on a deep bump.
	SolidInclusionWavenumber = 12
	// SolidTrueTexture is the Texture of the truths that the posterior draws. It stands for what the fewer
	// modes and nodes cannot follow too. In the fit itself it would sharpen soft edges.
	SolidTrueTexture = 0.07
	// SolidUnseenVariance is the variance, against the noise's 1, that the smooth prior gives to a combination
	// of the bins that the fit of inclusions drops. Each one that is kept costs a solve of the heat equation.
	SolidUnseenVariance = 0.03
	// If the first step leaves over TallShare of χ², it is taken again, and the variance of the data in
	// every step is then at most TallCaution of the misfit. Set on seeds 500015 and 600001.
	TallShare, TallCaution = 0.25, 0.1
	// The preconditioner is made anew when log D moves by SketchDiffusivity, the start by SketchDelay of the
	// window, or the growth that the background causes over the window by a factor of exp(SketchGrowth).
	SketchDiffusivity, SketchDelay, SketchGrowth = 0.1, 0.02, 0.5
)
