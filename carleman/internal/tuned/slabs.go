package tuned

// Refinement of slabs, and of what is fitted along with c. Lengths are in L, times in L²/D, and u in the mean of p.
const (
	// SlabHorizon ends the time window if no Carleman result has set one. Heat has crossed the slab by then.
	SlabHorizon = 1.5
	// DrivenError is the error allowed on the part of the data that the faces and a varying p cause.
	// SwitchingError/t of it is allowed too, since nothing is switched on at an exact instant.
	DrivenError, SwitchingError = 2e-4, 3e-5
	// LeastSlabError keeps the covariance of noiseless data within reach of a Cholesky factorisation.
	LeastSlabError = 1e-6
	// FreeWavenumber resolves p, and what drives a face along it. Across the slab a driven face needs
	// DrivenWavenumber, with which the series holds from t = SettledDecay/DrivenWavenumber² on.
	FreeWavenumber, DrivenWavenumber, SettledDecay = 40, 160, 8
	// KernelDecay is k²·t of the last mode in a heat kernel: e⁻¹⁶ is far below the model's error.
	KernelDecay = 16
	// DriveKnots is the most knots in time of the broken line through the samples that drive a face.
	// DriveStiffness, in samples, straightens that line where there are none.
	DriveKnots, DriveStiffness = 48, 1e-3
	// DriveBins is the number of bins in time in which the noise of those samples is followed.
	DriveBins = 14
	// The prior standard deviations of log D, of the shift of p, and of the start as a share of the window.
	// They are wide: they only keep the fit finite where the data cannot tell.
	DiffusivitySpread, InitialSpread, StartSpread = 0.5, 0.3, 0.1
	// OffsetSpread is that of the offset of a sensor. The offset that all share has InitialSpread.
	OffsetSpread = 0.3
	// DeterminedShare is the most of its prior deviation that is left to an unknown that the data determine.
	DeterminedShare = 0.2
	// ClockHeadroom is how far past the window the model runs, so that D can rise and the start move back.
	// A fit that needs more is set up again around its last D, at most ClockRestarts times.
	ClockHeadroom, ClockRestarts = 1.5, 4
	// A fit of D is first tried from the given one and from SurveyRatio times it, for at most SurveySteps on
	// SurveyNodes. That covers a D given up to four times too low.
	// The second try must lower −2 log evidence by SurveyGain.
	SurveyRatio, SurveySteps, SurveyNodes, SurveyGain = 3, 10, 21, 10
	// While D, p or the start is fitted, the variance of the data begins at FirstCaution of the first misfit,
	// and shrinks by CautionDecay a step.
	FirstCaution, CautionDecay = 0.01, 0.1
	// UnknownStep is the step of the differences by an unknown: small against its error, large against rounding.
	UnknownStep = 1e-5
	// FlatSteps is the number of Gauss–Newton steps that find the best constant c, as a start.
	FlatSteps = 6
	// ClosedFacePin weighs the jump of c to the background at a closed face, where there is none.
	// It only keeps the total variation definite.
	ClosedFacePin = 0.01
	// The picture is trusted as deep as it shows a Gaussian with σ = DepthProbe to a relative L² of DepthError.
	// The prior is then no heavier than DepthWeight, or finding nothing would mean seeing nothing.
	DepthProbe, DepthError, DepthWeight = 0.3, 0.25, 1
)
