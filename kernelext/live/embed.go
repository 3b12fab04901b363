package live

import (
	"cmp"
	_ "embed"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"html"
	"math"
	"reflect"
	"slices"
	"strings"

	"github.com/go-echarts/go-echarts/v2/charts"
	"github.com/go-echarts/go-echarts/v2/opts"

	"github.com/carlemanlab/carlemanlab/kernelext/figure"
	"github.com/carlemanlab/carlemanlab/kernelext/internal/home"
	"github.com/carlemanlab/carlemanlab/kernelext/internal/scene"
)

//go:embed show.js
var script string

// Charter is any go-echarts chart.
type Charter interface {
	Validate()
	JSON() map[string]any
}

// page is what the script draws. A frame lists its charts by number, so that
// a panel that does not change is stored once.
type page struct {
	Charts []json.RawMessage `json:"charts"`
	Frames [][]int           `json:"frames"`
	Labels []string          `json:"labels"`
	Slider string            `json:"slider"`
	Start  int               `json:"start"`
	Size   [2]int            `json:"size"`
	CDN    string            `json:"cdn"`
}

// HTML returns a fragment that shows the PNG picture, and replaces it with
// live charts wherever scripts run and ECharts can be loaded.
func HTML(f figure.Figure, picture []byte) (string, error) {
	if err := f.Validate(); err != nil {
		return "", err
	}
	cells := 101
	if len(f.Frames) > 1 {
		cells = 61
	}
	p := page{Slider: f.Slider, Start: f.Start, Size: [2]int{width, height}}
	var titles []string
	for i, frame := range f.Frames {
		p.Frames, p.Labels = append(p.Frames, nil), append(p.Labels, frame.Label)
		for _, panel := range frame.Panels {
			if err := p.add(newChart(scene.New(panel, cells))); err != nil {
				return "", err
			}
			if i == f.Start {
				titles = append(titles, panel.Title)
			}
		}
	}
	return p.html(fmt.Sprintf(`<img alt="%s" src="data:image/png;base64,%s">`, html.EscapeString(strings.Join(titles, "; ")), base64.StdEncoding.EncodeToString(picture)))
}

// Embedded is a chart that Show can display. It has no static picture.
type Embedded struct{ html string }

// HTML returns the fragment that draws the chart.
func (e Embedded) HTML() string   { return e.html }
func (e Embedded) String() string { return "[chart]" }

// Embed prepares any go-echarts chart for Show.
func Embed(chart Charter) (Embedded, error) {
	if v := reflect.ValueOf(chart); chart == nil || v.Kind() == reflect.Pointer && v.IsNil() {
		return Embedded{}, errors.New("live: the chart is nil: make one with Chart, or with go-echarts")
	}
	p := page{Frames: [][]int{nil}, Size: [2]int{600, 400}}
	if own, ok := chart.(*charts.RectChart); ok {
		_, _ = fmt.Sscanf(own.Initialization.Width+" "+own.Initialization.Height, "%dpx %dpx", &p.Size[0], &p.Size[1])
	}
	if err := p.add(chart); err != nil {
		return Embedded{}, err
	}
	fragment, err := p.html("<em>A live chart: run this cell in JupyterLab to see it.</em>")
	return Embedded{fragment}, err
}

// add appends a chart to the last frame.
func (p *page) add(chart Charter) error {
	if own, ok := chart.(*charts.RectChart); ok {
		for i, axis := range own.YAxisList {
			own.YAxisList[i].AxisLabel = cmp.Or(axis.AxisLabel, &opts.AxisLabel{}) // Validate panics without one
		}
	}
	chart.Validate()
	option := chart.JSON()
	if series, ok := option["series"].(charts.MultiSeries); ok {
		series = slices.Clone(series)
		for i := range series {
			if c, ok := series[i].Data.(cells); ok {
				series[i].Data = c.packed()
			}
		}
		option["series"] = series
	}
	// Unlike go-echarts' own renderer, this escapes <, > and &.
	encoded, err := json.Marshal(option)
	if err != nil {
		return fmt.Errorf(`live: the chart cannot be encoded (%w): write "-" for a value that is NaN or infinite`, err)
	}
	number := slices.IndexFunc(p.Charts, func(other json.RawMessage) bool { return slices.Equal(other, encoded) })
	if number < 0 {
		number, p.Charts = len(p.Charts), append(p.Charts, encoded)
	}
	p.Frames[len(p.Frames)-1] = append(p.Frames[len(p.Frames)-1], number)
	return nil
}

// packed writes each cell as two base-64 digits, a tenth of the size of its JSON. The last code is NaN.
func (c cells) packed() map[string]any {
	const digits, levels = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/", 4094
	text := make([]byte, 0, 2*len(c.Values))
	for _, v := range c.Values {
		code := levels + 1
		if !math.IsNaN(v) {
			code = int(math.Round((v - c.Scale.Min) / (c.Scale.Max - c.Scale.Min) * levels))
		}
		text = append(text, digits[code/64], digits[code%64])
	}
	return map[string]any{"packed": string(text), "rows": len(c.Y), "min": c.Scale.Min, "max": c.Scale.Max}
}

func (p *page) html(fallback string) (string, error) {
	p.CDN = "https://cdn.jsdelivr.net/npm/echarts@" + home.EChartsVersion + "/dist/echarts.min.js"
	encoded, err := json.Marshal(p)
	if err != nil {
		return "", err
	}
	var compact []string
	for line := range strings.Lines(script) {
		if line = strings.TrimSpace(line); !strings.HasPrefix(line, "//") {
			compact = append(compact, line)
		}
	}
	return fmt.Sprintf(`<div class="carleman-figure mathjax_ignore">%s<script>(%s)(document.currentScript.parentElement,%s)</script></div>`,
		fallback, strings.Join(compact, ""), encoded), nil
}
