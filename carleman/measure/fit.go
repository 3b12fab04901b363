package measure

import "github.com/carlemanlab/carlemanlab/carleman/field"

// Fit sets the measured f on one face beside the f that a reconstruction gives. Noise may hide the
// signal in any one sample, so both are means over bins of position and time. The axes of the fields are
// x, (y,) t, with a node in the middle of each bin. A bin with no sample holds NaN.
//
// The fields are nil on a face where nothing was measured that could test the reconstruction.
type Fit struct {
	// Quantity is F, except where g is the test: on a held face, or a convective one with g alone.
	Quantity Quantity
	// Measured and Simulated are means of the signal, f − p or g − p_z. Where a condition makes
	// g jump at t = 0, what that alone would cause is left out of both.
	Measured, Simulated *field.Field
	// Noise is the standard deviation of Measured.
	Noise *field.Field
}
