package tuned

// Refinement in three dimensions. Lengths are in L.
const (
	// SolidNodes from face to face resolve all that 5% noise leaves of c. The cost grows as their cube,
	// so MostSolidNodes is the limit. A first fit of D takes SolidSurveyNodes.
	SolidNodes, MostSolidNodes, SolidSurveyNodes = 21, 41, 11
	// The numbers of bins along each axis of a face and in time, for a series with the detail and for one without.
	SolidBinsAlong, SolidBinsInTime, SolidCoarseAlong, SolidCoarseInTime = 10, 10, 5, 5
	// MostSolidBins bounds the bins of all series together: their covariance is factored at each weight.
	MostSolidBins = 2600
	// The solution with q = 0 has at most SolidFreeModes along each axis. They cover SolidMarginShare
	// of the margin that one axis gets, so that they still resolve a wavenumber of about 16.
	SolidFreeModes, SolidMarginShare = 44, 0.4
	// SidePieces is the number of pieces along a side in which the drive beyond it is unknown.
	SidePieces = 4
	// Conjugate gradients end when the objective could fall by only ConjugateTolerance of its least value, which
	// is a fraction of one χ². Within a step they also end at ConjugateForcing of what it could fall at first,
	// or after StepIterations, since the next step carries on. A response may take ResponseIterations.
	ConjugateTolerance, ConjugateForcing, StepIterations, ResponseIterations = 1e-4, 1e-4, 25, 100
	// SolidReweightings takes the place of Reweightings: each costs a run of conjugate gradients.
	SolidReweightings = 3
	// SolidBoundShare softens the bounds under the smooth prior, since the preconditioner does not know them.
	SolidBoundShare = 0.03
	// The preconditioner is made anew when log D moves by SketchDiffusivity, the start by SketchDelay of the
	// window, or the growth that the background causes over the window by a factor of exp(SketchGrowth).
	SketchDiffusivity, SketchDelay, SketchGrowth = 0.1, 0.02, 0.5
)
