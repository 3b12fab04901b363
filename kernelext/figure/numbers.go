package figure

import (
	"fmt"
	"strconv"
)

// Numbers returns the numbers of a panel's heat map or, if it has none, of its curves, in full precision.
func (p Panel) Numbers() (*Table, error) {
	if err := p.validate(); err != nil {
		return nil, fmt.Errorf("figure: panel %q: %w", p.Title, err)
	}
	if p.Map == nil {
		return p.curveTable(p.Curves), nil
	}
	t := NewTable(p.XLabel, p.YLabel, "value")
	for i, v := range p.Map.Values {
		t.Add(exact(p.Map.X[i/len(p.Map.Y)]), exact(p.Map.Y[i%len(p.Map.Y)]), exact(v))
	}
	return t, nil
}

// Overlay returns the rest of a panel's numbers: those of the curves over a heat map, and of the marks.
func (p Panel) Overlay() (*Table, error) {
	if err := p.validate(); err != nil {
		return nil, fmt.Errorf("figure: panel %q: %w", p.Title, err)
	}
	var curves []Curve
	if p.Map != nil {
		curves = p.Curves
	}
	t := p.curveTable(curves)
	for _, mark := range p.Marks {
		t.Add("mark: "+mark.Text, exact(mark.X), exact(mark.Y))
	}
	return t, nil
}

func (p Panel) curveTable(curves []Curve) *Table {
	t := NewTable("curve", p.XLabel, p.YLabel)
	add := func(name string, x, y []float64) {
		for i := range y {
			t.Add(name, exact(x[i]), exact(y[i]))
		}
	}
	for _, c := range curves {
		add(c.Name, c.X, c.Y)
		add(c.Name+" (low)", c.X, c.Low)
		add(c.Name+" (high)", c.X, c.High)
	}
	return t
}

func exact(v float64) string { return strconv.FormatFloat(v, 'g', -1, 64) }
