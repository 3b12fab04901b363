// Package live draws figures with go-echarts, for a notebook.
package live

import (
	"encoding/json"
	"fmt"

	"github.com/go-echarts/go-echarts/v2/charts"
	"github.com/go-echarts/go-echarts/v2/opts"

	"github.com/carlemanlab/carlemanlab/kernelext/figure"
	"github.com/carlemanlab/carlemanlab/kernelext/internal/scene"
)

// The layout of a Chart, in pixels. The panels of a figure are laid out by the script.
const (
	width, height    = 560, 400
	top, bottom      = 46, 42
	mapLeft, barRoom = 46, 58
	lineLeft, right  = 58, 16
)

// Chart returns the go-echarts chart of a panel. Restyle it as you like, and pass it to Embed.
func Chart(p figure.Panel) (*charts.RectChart, error) {
	if err := figure.Row(p).Validate(); err != nil {
		return nil, err
	}
	return newChart(scene.New(p, 101)), nil
}

func newChart(s scene.Scene) *charts.RectChart {
	var chart *charts.RectChart
	titleTop := "2" // above the legend
	if s.Map != nil {
		chart, titleTop = heatMap(s), "20"
	} else {
		chart = lines(s)
	}
	chart.SetGlobalOptions(
		charts.WithInitializationOpts(opts.Initialization{Width: fmt.Sprint(width, "px"), Height: fmt.Sprint(height, "px"), BackgroundColor: "#fff"}),
		charts.WithAnimation(false),
		charts.WithTitleOpts(opts.Title{Title: scene.Plain(s.Title, s.Math), Left: "center", Top: titleTop, TitleStyle: &opts.TextStyle{FontSize: 13, FontWeight: "normal", Color: "#000"}}),
	)
	if s.Note != "" {
		chart.XAxisList[0].Name += " (" + s.Note + ")"
	}
	return chart
}

func axisType(a scene.Axis) string {
	if a.Log {
		return "log"
	}
	return "value"
}

// axisLabel hides the ends of a linear axis, unless they are round.
func axisLabel(a scene.Axis) *opts.AxisLabel {
	ticks := a.Ticks()
	ends := func(end float64) bool {
		return a.Log || len(ticks) > 0 && (ticks[0] == end || ticks[len(ticks)-1] == end)
	}
	return &opts.AxisLabel{FontSize: 11, HideOverlap: opts.Bool(true), ShowMinLabel: opts.Bool(ends(a.Min)), ShowMaxLabel: opts.Bool(ends(a.Max))}
}

func setAxes(chart *charts.RectChart, s scene.Scene, yGap int) {
	line := &opts.AxisLine{Show: opts.Bool(true), OnZero: opts.Bool(false)}
	grid := &opts.SplitLine{Show: opts.Bool(s.Map == nil)}
	x := opts.XAxis{
		Type: axisType(s.X), Name: scene.Plain(s.X.Label, s.Math), Min: s.X.Min, Max: s.X.Max, AxisLabel: axisLabel(s.X),
		NameLocation: "middle", NameGap: 24, SplitNumber: 4, AxisLine: line, SplitLine: grid,
	}
	if s.X.Whole && !s.X.Log {
		x.MinInterval = 1
	}
	chart.SetGlobalOptions(charts.WithXAxisOpts(x), charts.WithYAxisOpts(opts.YAxis{
		Type: axisType(s.Y), Name: scene.Plain(s.Y.Label, s.Math), Min: s.Y.Min, Max: s.Y.Max, AxisLabel: axisLabel(s.Y),
		NameLocation: "middle", NameGap: yGap, SplitNumber: 4, AxisLine: line, SplitLine: grid,
		Inverse: opts.Bool(s.Map != nil && s.Map.Downward),
	}))
}

// lines returns the axes, the curves and the marks.
func lines(s scene.Scene) *charts.RectChart {
	chart := charts.NewLine()
	chart.MultiSeries = seriesOf(s)
	names := []string{}
	for _, c := range s.Legend() {
		names = append(names, scene.Plain(c.Name, s.Math))
	}
	setAxes(&chart.RectChart, s, 44)
	grid := opts.Grid{Left: fmt.Sprint(lineLeft), Right: fmt.Sprint(right), Top: fmt.Sprint(top + 12), Bottom: fmt.Sprint(bottom)}
	legend := opts.Legend{
		Show: opts.Bool(len(names) > 0), Type: "scroll", Data: names, Top: "20", ItemWidth: 14, ItemHeight: 7,
		TextStyle: &opts.TextStyle{FontSize: 11},
	}
	tooltip := opts.Tooltip{Show: opts.Bool(true), Trigger: "axis"}
	return chart.SetGlobalOptions(charts.WithGridOpts(grid), charts.WithLegendOpts(legend), charts.WithTooltipOpts(tooltip))
}

// cells is the data of a heat map. It marshals as ECharts expects.
type cells struct{ *scene.Map }

func (c cells) MarshalJSON() ([]byte, error) {
	triples := make([][3]any, len(c.Values))
	for i, v := range c.Values {
		triples[i] = [3]any{i / len(c.Y), i % len(c.Y), short(v)}
	}
	return json.Marshal(triples)
}

// heatMap draws cells on hidden category axes, under visible axes of true coordinates.
func heatMap(s scene.Scene) *charts.RectChart {
	chart := charts.NewHeatMap()
	chart.AddSeries("", nil, func(series *charts.SingleSeries) {
		series.Data, series.XAxisIndex, series.YAxisIndex = cells{s.Map}, 1, 1
	})
	chart.MultiSeries = append(chart.MultiSeries, seriesOf(s)...)
	setAxes(&chart.RectChart, s, 32)
	labels := func(a scene.Axis, positions []float64) (out []string) {
		for _, v := range positions {
			out = append(out, a.Format(v))
		}
		return out
	}
	chart.ExtendXAxis(opts.XAxis{Type: "category", Show: opts.Bool(false), Data: labels(s.X, s.Map.X)})
	chart.ExtendYAxis(opts.YAxis{Type: "category", Show: opts.Bool(false), Data: labels(s.Y, s.Map.Y), Inverse: opts.Bool(s.Map.Downward)})

	w, h := float64(width-mapLeft-barRoom), float64(height-top-bottom)
	if s.Map.Aspect > 0 {
		w, h = min(w, h/s.Map.Aspect), min(h, w*s.Map.Aspect)
	}
	scale := s.Map.Scale
	chart.Accept(exactScale{scale: scale})
	return chart.SetGlobalOptions(
		charts.WithGridOpts(opts.Grid{
			Left: fmt.Sprint(mapLeft + (width-mapLeft-barRoom-w)/2), Top: fmt.Sprint(top + (height-top-bottom-h)/2),
			Width: fmt.Sprint(w), Height: fmt.Sprint(h),
		}),
		charts.WithLegendOpts(opts.Legend{Show: opts.Bool(false)}),
		charts.WithTooltipOpts(opts.Tooltip{Show: opts.Bool(true), Trigger: "item"}),
		charts.WithVisualMapOpts(opts.VisualMap{
			Calculable: opts.Bool(false), Text: []string{scale.Format(scale.Max), scale.Format(scale.Min)},
			InRange: &opts.VisualMapInRange{Color: colourStops(s.Map)}, Right: "2", Top: fmt.Sprint(top - 6), TextStyle: &opts.TextStyle{FontSize: 11},
		}),
	)
}

// exactScale writes the bounds of the colour bar itself: go-echarts holds them
// as float32 and drops a zero. Bounds that the user sets still win.
type exactScale struct {
	charts.BaseConfigurationVisitor
	scale scene.Axis
}

func (e exactScale) VisitVisualMaps(maps []opts.VisualMap) any {
	type bounded struct {
		opts.VisualMap
		Min        float64 `json:"min"`
		Max        float64 `json:"max"`
		ItemWidth  int     `json:"itemWidth"`
		ItemHeight int     `json:"itemHeight"`
		Series     int     `json:"seriesIndex"` // the cells, and not the curves over them
	}
	m := maps[len(maps)-1]
	out := bounded{VisualMap: m, Min: e.scale.Min, Max: e.scale.Max, ItemWidth: 10, ItemHeight: 260}
	if m.Min != 0 || m.Max != 0 {
		out.Min, out.Max = float64(m.Min), float64(m.Max)
	}
	return []bounded{out}
}
