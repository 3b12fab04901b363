package live

import (
	"embed"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/carlemanlab/carlemanlab/kernelext/internal/home"
)

//go:embed script/*.js
var scripts embed.FS

// echartsIntegrity is the hash of dist/echarts.min.js at home.EChartsVersion.
const echartsIntegrity = "sha384-pPi0zxBAoDu6+JXW/C68UZLvBUUtU+7zonhif43rqj7pxsGyqyqzcian2Rj37Rss"

// page is what the script draws. A frame lists its charts by number, so that
// a panel that does not change is stored once.
type page struct {
	Charts    []json.RawMessage `json:"charts"`
	Frames    [][]int           `json:"frames"`
	Labels    []string          `json:"labels"`
	Slider    string            `json:"slider"`
	Start     int               `json:"start"`
	Width     int               `json:"width"`
	Height    int               `json:"height"`
	Columns   int               `json:"columns"`
	CDN       string            `json:"cdn"`
	Integrity string            `json:"integrity"`
}

// chartSpec is an option for ECharts, and what the script sets around it.
type chartSpec struct {
	Option map[string]any `json:"option"`
	Title  string         `json:"title"`
	Note   string         `json:"note,omitempty"`
	Map    *packedMap     `json:"map,omitempty"`
}

// add appends a chart to the last frame.
func (p *page) add(spec chartSpec) error {
	// Unlike go-echarts' own renderer, this escapes <, > and &.
	encoded, err := json.Marshal(spec)
	if err != nil {
		return fmt.Errorf(`live: the chart cannot be encoded (%w): write "-" for a value that is NaN or infinite`, err)
	}
	number := slices.IndexFunc(p.Charts, func(other json.RawMessage) bool { return slices.Equal(other, encoded) })
	if number < 0 {
		number = len(p.Charts)
		p.Charts = append(p.Charts, encoded)
	}
	last := len(p.Frames) - 1
	p.Frames[last] = append(p.Frames[last], number)
	return nil
}

// html returns the fallback, and the named scripts. The last defines show, which replaces the fallback.
func (p *page) html(fallback string, names ...string) (string, error) {
	p.CDN = "https://cdn.jsdelivr.net/npm/echarts@" + home.EChartsVersion + "/dist/echarts.min.js"
	p.Integrity = echartsIntegrity
	encoded, err := json.Marshal(p)
	if err != nil {
		return "", err
	}
	// Every figure carries the script, so comments and indentation are left out.
	var code strings.Builder
	for _, name := range names {
		source, _ := scripts.ReadFile("script/" + name + ".js") // the tests draw with every name
		for line := range strings.Lines(string(source)) {
			line = strings.TrimSpace(line)
			if !strings.HasPrefix(line, "//") {
				code.WriteString(line) // so every statement needs its semicolon, and a comment its own line
			}
		}
	}
	const fragment = `<div class="carleman-figure mathjax_ignore tex2jax_ignore">%s` +
		`<script>(()=>{%s;show(document.currentScript.parentElement,%s)})()</script></div>`
	return fmt.Sprintf(fragment, fallback, &code, encoded), nil
}
