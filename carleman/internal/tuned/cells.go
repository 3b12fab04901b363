package tuned

// Means of a function over the cells of a grid.
const (
	// CellTolerance is the error allowed to one piece of a cell, as a share of the function's range. It
	// places an edge to about a hundredth of a cell, which moves a relative L² error by 0.003 at most.
	CellTolerance = 1e-3
	// RegionTolerance is the same for the weights of a region. It is lower, since a hat function spans
	// two cells and shrinks the edge, and since a region may be only a few cells wide.
	RegionTolerance = 1e-4
	// CellInset keeps the probes this share of a piece away from its ends, so that an edge that lies on an
	// end is not seen. It is far above rounding, and far below the tolerance.
	CellInset = 1e-5
)
