package live

import (
	"cmp"
	"encoding/base64"
	"errors"
	"fmt"
	"html"
	"reflect"
	"strings"

	"github.com/go-echarts/go-echarts/v2/charts"
	"github.com/go-echarts/go-echarts/v2/opts"

	"github.com/carlemanlab/carlemanlab/kernelext/figure"
	"github.com/carlemanlab/carlemanlab/kernelext/internal/scene"
)

// Charter is any go-echarts chart.
type Charter interface {
	Validate()
	JSON() map[string]any
}

// HTML returns a fragment that shows the PNG picture, and replaces it with
// live charts wherever scripts run and ECharts can be loaded.
func HTML(f figure.Figure, picture []byte) (string, error) {
	if err := f.Validate(); err != nil {
		return "", err
	}
	cells := 161
	if len(f.Frames) > 1 {
		cells = 81
	}
	p := page{Slider: f.Slider, Start: f.Start, Width: f.Width, Height: f.Height, Columns: f.PanelsInARow()}
	for _, frame := range f.Frames {
		p.Frames = append(p.Frames, nil)
		p.Labels = append(p.Labels, frame.Label)
		for _, panel := range frame.Panels {
			if err := p.add(newSpec(scene.New(panel, cells))); err != nil {
				return "", err
			}
		}
	}
	var titles []string
	for _, panel := range f.Frames[f.Start].Panels {
		titles = append(titles, scene.Plain(panel.Title, panel.Math))
	}
	image := fmt.Sprintf(`<img alt="%s" src="data:image/png;base64,%s">`,
		html.EscapeString(strings.Join(titles, "; ")), base64.StdEncoding.EncodeToString(picture))
	return p.html(image, "load", "ticks", "heat", "zoom", "panel", "figure")
}

// newSpec leaves the axes and curves to ECharts, and the rest to the script.
func newSpec(s scene.Scene) chartSpec {
	full := optionOf(lines(s))
	spec := chartSpec{
		Option: map[string]any{"xAxis": full["xAxis"], "yAxis": full["yAxis"], "series": full["series"]},
		Title:  scene.Plain(s.Title, s.Math),
		Note:   s.Note,
	}
	if s.Map != nil {
		spec.Map = pack(s.Map)
	}
	return spec
}

func optionOf(chart Charter) map[string]any {
	if own, ok := chart.(*charts.RectChart); ok {
		for i, axis := range own.YAxisList {
			own.YAxisList[i].AxisLabel = cmp.Or(axis.AxisLabel, &opts.AxisLabel{}) // Validate panics without one
		}
	}
	chart.Validate()
	return chart.JSON()
}

// Embedded is a chart that Show can display. It has no static picture.
type Embedded struct{ html string }

// HTML returns the fragment that draws the chart.
func (e Embedded) HTML() string   { return e.html }
func (e Embedded) String() string { return "[chart]" }

// Embed prepares any go-echarts chart for Show.
func Embed(chart Charter) (Embedded, error) {
	value := reflect.ValueOf(chart)
	if chart == nil || value.Kind() == reflect.Pointer && value.IsNil() {
		return Embedded{}, errors.New("live: the chart is nil: make one with Chart, or with go-echarts")
	}
	p := page{Frames: [][]int{nil}, Width: 600, Height: 400}
	if own, ok := chart.(*charts.RectChart); ok {
		_, _ = fmt.Sscanf(own.Initialization.Width+" "+own.Initialization.Height, "%dpx %dpx", &p.Width, &p.Height)
	}
	if err := p.add(chartSpec{Option: optionOf(chart)}); err != nil {
		return Embedded{}, err
	}
	fragment, err := p.html("<em>A live chart: run this cell in JupyterLab to see it.</em>", "load", "ticks", "embedded")
	return Embedded{html: fragment}, err
}
