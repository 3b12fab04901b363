package field

import "github.com/carlemanlab/carlemanlab/carleman/internal/tuned"

// CellAverages returns the mean of f over the cell of each node of a grid. A cell
// reaches halfway to the neighbouring nodes, and ends at the edge of the grid.
//
// f may jump: an edge through a node gives one half of the jump, and any other is placed to about
// a hundredth of a cell. A feature that is thinner than a quarter of a cell may be missed.
func CellAverages(name string, f Func, axes ...Axis) *Field {
	lo, hi := rangeOf(f, axes)
	q := quadrature{
		f:         func(point *arguments) float64 { return f(point[0], point[1], point[2]) },
		places:    argumentPlaces(axes),
		spread:    hi - lo,
		tolerance: tuned.CellTolerance,
	}
	const halfway = 0.5
	values := make([]float64, 0, size(axes))
	eachBox(axes, halfway, func(cell []piece) {
		q.box = cell
		values = append(values, q.mean(0))
	})
	return New(name, values, axes...)
}
