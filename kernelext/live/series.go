package live

import (
	"encoding/json"
	"math"
	"strconv"

	"github.com/go-echarts/go-echarts/v2/charts"
	"github.com/go-echarts/go-echarts/v2/opts"

	"github.com/carlemanlab/carlemanlab/kernelext/figure"
	"github.com/carlemanlab/carlemanlab/kernelext/internal/scene"
)

// short keeps seven digits, which keeps notebooks small.
func short(v float64) any {
	if math.IsNaN(v) {
		return "-" // how ECharts marks a gap
	}
	return json.Number(strconv.FormatFloat(v, 'g', 7, 64))
}

// seriesOf returns the curves, their bands and the marks of a scene.
func seriesOf(s scene.Scene) charts.MultiSeries {
	var all charts.MultiSeries
	for _, c := range s.Curves {
		c.Name = scene.Plain(c.Name, s.Math)
		all = append(all, curveSeries(c))
		if len(c.Band) > 0 {
			all = append(all, bandSeries(c))
		}
	}
	for _, mark := range s.Marks {
		all = append(all, markSeries(s, mark))
	}
	return all
}

func curveSeries(c scene.Curve) charts.SingleSeries {
	points := make([][2]any, len(c.X))
	for i := range points {
		points[i] = [2]any{short(c.X[i]), short(c.Y[i])}
	}
	line := &opts.LineStyle{Color: c.Colour.String(), Width: 1.8}
	if c.Dashed {
		line.Type = "dashed"
	}
	if c.Dots {
		line.Color = "transparent"
	}
	return charts.SingleSeries{
		Name: c.Name, Type: "line", Data: points, LineStyle: line, ItemStyle: &opts.ItemStyle{Color: c.Colour.String()},
		ShowSymbol: opts.Bool(c.Markers), Symbol: "circle", SymbolSize: 6,
	}
}

// bandSeries is an outline that returns on itself, and so fills only what it encloses.
func bandSeries(c scene.Curve) charts.SingleSeries {
	return charts.SingleSeries{
		Name: c.Name, Type: "line", Data: append(c.Band, c.Band[0]), ShowSymbol: opts.Bool(false),
		LineStyle: &opts.LineStyle{Color: "transparent"},
		AreaStyle: &opts.AreaStyle{Color: c.Colour.String() + "33", Opacity: opts.Float(1)},
	}
}

// markSeries puts the text on the side of its dot that has more room.
func markSeries(s scene.Scene, mark figure.Mark) charts.SingleSeries {
	middle := (s.X.Min + s.X.Max) / 2
	if s.X.Log {
		middle = math.Sqrt(s.X.Min) * math.Sqrt(s.X.Max)
	}
	side := "right"
	if mark.X > middle {
		side = "left"
	}
	// The text is the point's name, so that it is never read as a template.
	point := map[string]any{
		"name": scene.Plain(mark.Text, s.Math), "value": [2]float64{mark.X, mark.Y},
		"label": map[string]any{
			"show": mark.Text != "", "formatter": "{b}", "position": side,
			"color": "#111", "backgroundColor": "#ffffffd9", "padding": [2]int{2, 3}, "borderRadius": 2,
		},
	}
	return charts.SingleSeries{
		Type: "scatter", Data: []any{point}, SymbolSize: 8,
		ItemStyle: &opts.ItemStyle{Color: "#111", BorderColor: "#fff", BorderWidth: 1.5, Opacity: opts.Float(1)},
	}
}
