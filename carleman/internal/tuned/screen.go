package tuned

// Screening the data.
const (
	// ScreenBlocks is the number of spans of time in which the noise of a sensor is measured.
	ScreenBlocks = 16
	// JumpDeviations is the size of a jump, in standard deviations of a step. The noise is measured on few
	// samples, and a record has a million steps, so this is well above the 5 that chance would reach.
	JumpDeviations = 7
	// LeastJump is the smallest jump that counts, as a share of the signal. Smaller ones do no harm.
	LeastJump = 0.01
	// StuckRun is how many equal samples in a row show that a noisy sensor has stuck.
	StuckRun = 8
	// StrayDeviations is how far a sensor may lie from all that its neighbours predict, in standard deviations.
	StrayDeviations = 5
	// LeastStray is the smallest such distance that counts, as a share of the signal at that time.
	LeastStray = 0.01
)
