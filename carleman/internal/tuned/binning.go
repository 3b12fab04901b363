package tuned

// Binning the pixels of a camera.
const (
	// MostPixels is the number of positions along an axis above which it is binned, once a face has over
	// MostPixels² sensors. Up to there, the work on the samples is less than that on the system.
	MostPixels = 48
	// MostBins is the most spaces between bins along an evenly spaced axis. That is three for each of
	// the lateral functions that MostFunctions allows, so a bin is far narrower than the blur.
	MostBins = 32
	// WidestBin, in mean spacings of the bins, ends a bin where the positions thin out: u is not straight over more.
	WidestBin = 2
	// EvenPixels is how far from an even grid, in spacings, rounding may have put the positions of a camera.
	EvenPixels = 0.05
	// LeastFilled is the share of its usual samples that a bin needs. With fewer, its noise is far from the rest's.
	LeastFilled = 0.5
)
