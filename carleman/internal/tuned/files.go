package tuned

// Reading files.
const (
	// RoundedCoordinate is the part of the typical spacing within which two coordinates may be one that was
	// rounded in two ways. It covers three decimals at a spacing of 0.025, and moves no sensor by much.
	RoundedCoordinate = 0.02
	// UnseenRounding is the part of an axis's span that six digits, or a float32, may lose. It needs no remark.
	UnseenRounding = 1e-5
	// SameCoordinate is the part of the span within which coordinates are always one, as 0.3 and 0.1 + 0.2 are.
	SameCoordinate = 1e-12
	// SparsestTable is the least part of its grid that a table must fill. Four series, each on a
	// two-dimensional grid of its own, fill 1/16. Scattered points, or a clock for each sensor, fill less.
	SparsestTable = 0.05
	// TableChunk is the bytes of a table that one task parses: a millisecond of work, which stays in a core's cache.
	TableChunk = 1 << 18
	// TableChunksACore are parsed between two merges, so that a core seldom waits for a slower one.
	TableChunksACore = 8
	// TableInFlight is the share of a table that is held as text at most, so that memory stays near the arrays'.
	TableInFlight = 1.0 / 32
	// SpareRows is the factor on the estimated rows of a table. Pages that stay unused cost no memory,
	// while too few cost a copy. Lines differ in length by a few percent along a file.
	SpareRows = 1.06
	// GuessMiss and GuessPatience stop the guessing of a row's coordinate from the row before, where more than
	// one guess in nine fails, as in a shuffled table. A look-up is then the cheaper way.
	GuessMiss     = 8
	GuessPatience = 32
	// AbsoluteKelvin and AbsoluteCelsius are the least p that look like a temperature and not an excess:
	// that of dry ice, and that of a cold room.
	AbsoluteKelvin, AbsoluteCelsius = 190, 10
	// RoomKelvinLow and RoomKelvinHigh bound a p with no unit that looks like kelvin: water is liquid between them.
	RoomKelvinLow, RoomKelvinHigh = 273, 374
)

// A flux that is given as a formula is sampled at the sensors and between them, in at least this many intervals
// along each axis. Linear interpolation then errs by under 1e-4 on one period of a sine, or by 1e-3 in three
// dimensions, where the samples cost more.
const (
	FluxIntervals   = 256
	FluxIntervals3D = 64
)
