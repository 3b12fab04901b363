package tuned

// Means of a function over the cells of a grid.
const (
	// CellTolerance is the error allowed to one piece of a cell, as a share of the function's range. It
	// places an edge to about a hundredth of a cell, which moves a relative L² error by less than 0.002.
	CellTolerance = 1e-3
	// CellInset keeps the probes this share of a piece away from its ends, so that an edge that lies on an
	// end is not seen. It is far above rounding, and far below the tolerance.
	CellInset = 1e-5
)
