package field

// CellAverages returns the mean of f over the cell of each node of a grid. A cell
// reaches halfway to the neighbouring nodes, and ends at the edge of the grid.
//
// f may jump: an edge through a node gives one half of the jump, and any other is placed to about
// a hundredth of a cell. A feature that is thinner than a quarter of a cell may be missed.
func CellAverages(name string, f Func, axes ...Axis) *Field {
	q := quadrature{
		f:      func(point *arguments) float64 { return f(point[0], point[1], point[2]) },
		places: argumentPlaces(axes),
		spread: spreadOf(f, axes),
	}
	var cells [][]piece
	for _, axis := range axes {
		cells = append(cells, cellsOf(axis.Nodes))
	}
	values := make([]float64, 0, size(axes))
	q.eachBox(cells, func() { values = append(values, q.mean(0)) })
	return New(name, values, axes...)
}

func cellsOf(nodes []float64) []piece {
	cells := make([]piece, len(nodes))
	for i, node := range nodes {
		before, after := nodes[max(i-1, 0)], nodes[min(i+1, len(nodes)-1)]
		cells[i] = piece{lo: (before + node) / 2, node: node, hi: (node + after) / 2}
	}
	return cells
}
