package printed

import (
	"fmt"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// The spaces of a sheet, as multiples of the font size.
const (
	border    = 0.25
	columnGap = 0.8
	rowGap    = 0.8
	// narrowestAxes is the width below which a row gives up a panel.
	narrowestAxes = 7.5
)

// Heights of axes, as fractions of their width.
const (
	heightInARow   = 0.8
	heightAlone    = 0.62
	heightOnScreen = 0.5 // of a panel that is alone in its row
	flattestCurves = 0.5
	tallestMap     = 1.25
)

// page says what a sheet is laid out for.
type page struct {
	width     vg.Length
	rowHeight vg.Length // zero suits the panels
	screen    bool
}

// layout is a grid of panels. All columns have axes of one width, and the axes in a row share their top and bottom.
type layout struct {
	page
	em   vg.Length
	rows [][]*panel
	// left and right are the margins of each column.
	left, right []vg.Length
	axesWidth   vg.Length
	height      vg.Length
}

// layOut puts as many panels in a row as have room, up to Columns.
func (s *Sheet) layOut(on page) (*layout, error) {
	l := &layout{page: on, em: s.fontSize}
	for columns := s.Columns; columns >= 1; columns-- {
		l.rows = arrange(s.panels(on), columns, s.Columns)
		l.setColumns(columns)
		if l.axesWidth >= narrowestAxes*l.em {
			break
		}
	}
	if !(l.axesWidth >= l.em) {
		return nil, fmt.Errorf("printed: text of %.3g pt leaves no room for the axes in %.0f mm: "+
			"widen the sheet, or choose a smaller font", l.em, on.width/vg.Millimeter)
	}
	l.place()
	return l, nil
}

func (s *Sheet) panels(on page) []*panel {
	var list []*panel
	for i, p := range s.Plots {
		own := &panel{plot: p, scene: s.scenes[i]}
		own.yLabel = block{text: p.Y.Label.Text, style: p.Y.Label.TextStyle}
		own.letter = block{style: p.Title.TextStyle}
		if s.Lettered && !on.screen {
			own.letter.text = letter(i)
		}
		list = append(list, own)
	}
	return list
}

// letter returns (a) to (z), and then (aa), (ab) and so on.
func letter(i int) string {
	const alphabet = 26
	name := ""
	for ; i >= 0; i = i/alphabet - 1 {
		name = string(rune('a'+i%alphabet)) + name
	}
	return "(" + name + ")"
}

// arrange fills rows of some length. A full grid that is too wide is
// transposed if it then fits, so that what stood together stays together.
func arrange(panels []*panel, columns, asked int) [][]*panel {
	if columns == asked || columns*asked != len(panels) {
		return slices.Collect(slices.Chunk(panels, columns))
	}
	rows := make([][]*panel, asked)
	for i, p := range panels {
		rows[i%asked] = append(rows[i%asked], p)
	}
	return rows
}

// setColumns gives out the colour bars, and shares what the margins leave among the axes.
func (l *layout) setColumns(columns int) {
	for _, row := range l.rows {
		for i, p := range row {
			shared := i+1 < len(row) && sameBar(p.scene.Map, row[i+1].scene.Map)
			if p.scene.Map != nil && !shared {
				p.bar = newColourBar(p.scene.Map, p.plot)
			}
		}
	}
	l.setMargins(columns)
	// A y label that wraps widens its margin.
	for _, row := range l.rows {
		room := max(l.axesHeight(row), shortestBar*l.em)
		for _, p := range row {
			p.yLabel = wrap(p.yLabel.text, p.yLabel.style, room)
		}
	}
	l.setMargins(columns)
}

func (l *layout) setMargins(columns int) {
	l.left = make([]vg.Length, columns)
	l.right = make([]vg.Length, columns)
	for _, row := range l.rows {
		for i, p := range row {
			l.left[i] = max(l.left[i], p.left())
			l.right[i] = max(l.right[i], p.right())
		}
	}
	free := l.width - (2*border+vg.Length(columns-1)*columnGap)*l.em
	for i := range columns {
		free -= l.left[i] + l.right[i]
	}
	l.axesWidth = free / vg.Length(columns)
}

// axesHeight returns the height that suits a row. Maps of a fixed shape decide it, and curves follow them.
func (l *layout) axesHeight(row []*panel) vg.Length {
	var fixed, least vg.Length
	for _, p := range row {
		fixed = max(fixed, min(p.aspect(), tallestMap))
		if p.aspect() == 0 {
			least = flattestCurves
		}
	}
	switch {
	case fixed > 0:
		return max(fixed, least) * l.axesWidth
	case len(l.left) > 1:
		return heightInARow * l.axesWidth
	case l.screen:
		return heightOnScreen * l.axesWidth
	}
	return heightAlone * l.axesWidth
}

// place sets every cell and its axes. It works down from y = 0, since the height is known only at the end.
func (l *layout) place() {
	y := -border * l.em
	for _, row := range l.rows {
		y -= l.placeRow(row, y) + rowGap*l.em
	}
	l.height = -y + (border-rowGap)*l.em
	up := vg.Point{Y: l.height}
	for _, p := range slices.Concat(l.rows...) {
		p.cell = p.cell.Add(up)
		p.axes = p.axes.Add(up)
	}
}

// placeRow puts a row under a line, and returns its height.
func (l *layout) placeRow(row []*panel, line vg.Length) vg.Length {
	width, right := l.axesWidth, l.right
	height := l.axesHeight(row)
	// Curves that are left over from rows of two take both columns, and leave no hole.
	if len(l.left) == 2 && len(row) == 1 && row[0].scene.Map == nil {
		right = []vg.Length{max(l.right[0], l.right[1])}
		width = l.width - 2*border*l.em - l.left[0] - right[0]
		height = l.axesWidth
	}
	var top, bottom vg.Length
	for i, p := range row {
		p.wrapAcross(width, l.left[i], right[i])
		top = max(top, p.top())
		bottom = max(bottom, p.bottom())
	}
	if l.rowHeight > 0 {
		height = l.rowHeight - top - bottom
	}
	height = max(height, shortestBar*l.em)

	x := border * l.em
	for i, p := range row {
		size := vg.Point{X: width, Y: height}
		if p.aspect() > 0 {
			size.X = min(size.X, height/p.aspect())
			size.Y = size.X * p.aspect()
		}
		middle := vg.Point{X: x + l.left[i] + width/2, Y: line - top - height/2}
		p.axes = vg.Rectangle{Min: middle.Sub(size.Scale(0.5)), Max: middle.Add(size.Scale(0.5))}
		end := x + l.left[i] + width + right[i]
		p.cell = vg.Rectangle{Min: vg.Point{X: x, Y: line - top - height - bottom}, Max: vg.Point{X: end, Y: line}}
		x = end + columnGap*l.em
	}
	return top + height + bottom
}

func (l *layout) size() vg.Point { return vg.Point{X: l.width, Y: l.height} }

func (l *layout) draw(canvas vg.CanvasSizer) {
	c := draw.New(canvas)
	panels := slices.Concat(l.rows...)
	for _, p := range panels {
		if p.plot.BackgroundColor != nil {
			c.SetColor(p.plot.BackgroundColor)
			c.Fill(p.cell.Path())
		}
	}
	for _, p := range panels {
		p.draw(c)
	}
}
