package tuned

// Slabs, and one face.
const (
	// ConditionWeight is the weight in J of a known condition. It is far above HeaviestWeight, so the condition
	// holds as exactly as the equation does, and it leaves the factorisation its digits.
	ConditionWeight = 1e6
	// InsulatedSideWeight takes the place of SideWeight where no heat crosses the sides. It all but
	// imposes the condition.
	InsulatedSideWeight = 1000
	// A jump of g at t = 0 may vary along a face by LeastFluxJump, which adds under 1% to the signal
	// of the paper's c, and by SlopeDoubt times the range of p, to which samples of p give p_z.
	LeastFluxJump, SlopeDoubt = 2e-3, 0.02
	// OnsetOfF turns the onset of f into that of g. g is about half a derivative of f, and the times differ threefold.
	OnsetOfF = 1.7
	// With f alone the trust is TrustShareOfF times what the evidence asks for, and at most MostTrustOfF·ε. A source
	// that touches a closed face makes v rough there, and the evidence would let noise in to follow it.
	TrustShareOfF, MostTrustOfF = 0.5, 2.5
	// ContradictionShare is the share of the signal by which the data may depart from a declared condition.
	ContradictionShare = 0.05
	// TransientError is the accuracy, as a share of the jump, to which the first samples follow the transient:
	// a heater takes time to warm, and a simulation has a grid.
	TransientError = 2e-3
	// OneFaceLambda is the default λ where one face alone has Cauchy data. W is then 3.4 times as heavy there as
	// on the far face. It lowers the error by a few per cent, and much steeper weights raise it.
	OneFaceLambda = 150
	// With one face, c is trusted to a depth of DepthPerDecade·log₁₀(signal/noise), and no deeper than
	// DepthReach·√T. Up to there the error on random phantoms stays below about 0.7 of c: half its variance.
	DepthPerDecade, DepthReach = 0.34, 3.3
)
