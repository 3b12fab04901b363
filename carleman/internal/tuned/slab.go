package tuned

// Slabs, and one face.
const (
	// ConditionWeight is the weight in J of a known condition. It is far above HeaviestWeight, so the condition
	// holds as exactly as the equation does, and it leaves the factorisation its digits.
	ConditionWeight = 1e6
	// InsulatedSideWeight takes the place of SideWeight where no heat crosses the sides.
	InsulatedSideWeight = 2
	// A condition may ask for a g at t = 0 that differs from p_z by LeastFluxJump, which adds under 1% to the signal
	// of the paper's c, and by SlopeDoubt times the range of p, to which samples of p give p_z.
	LeastFluxJump, SlopeDoubt = 2e-3, 0.02
	// OnsetOfF turns the onset of f into that of g. g is about half a derivative of f, and the times differ threefold.
	OnsetOfF = 1.7
	// ContradictionShare is the share of the signal by which the data may depart from a declared condition.
	ContradictionShare = 0.05
	// With one face, c is trusted to a depth of DepthAtUnity + DepthPerDecade·log₁₀(signal/noise), and no deeper
	// than DepthReach·√T. There the error of random phantoms reaches 0.7 of c: half of its variance.
	DepthAtUnity, DepthPerDecade, DepthReach = 0.3, 0.3, 3
)
