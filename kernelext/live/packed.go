package live

import (
	"math"

	"github.com/carlemanlab/carlemanlab/kernelext/internal/scene"
)

// packedMap is a heat map as script/heat.js reads it. Each cell is two base-64
// digits, a tenth of the size of its JSON. They count Levels from Min to Max, and one more is NaN.
type packedMap struct {
	Packed  string   `json:"packed"`
	Levels  int      `json:"levels"`
	Columns int      `json:"columns"`
	Rows    int      `json:"rows"`
	Min     float64  `json:"min"`
	Max     float64  `json:"max"`
	Below   bool     `json:"below"`
	Above   bool     `json:"above"`
	Aspect  float64  `json:"aspect"`
	Colours []string `json:"colours"`
	Missing string   `json:"missing"`
}

func pack(m *scene.Map) *packedMap {
	const digits, levels = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/", 4094
	text := make([]byte, 0, 2*len(m.Values))
	for _, v := range m.Values {
		code := levels + 1
		if !math.IsNaN(v) {
			code = int(math.Round((v - m.Scale.Min) / (m.Scale.Max - m.Scale.Min) * levels))
		}
		text = append(text, digits[code/64], digits[code%64])
	}
	return &packedMap{
		Packed: string(text), Levels: levels, Columns: len(m.X), Rows: len(m.Y), Min: m.Scale.Min, Max: m.Scale.Max,
		Below: m.Below, Above: m.Above, Aspect: m.Aspect, Colours: colourStops(m), Missing: scene.Missing.String(),
	}
}

// colourStops samples the colour scale at equal steps.
func colourStops(m *scene.Map) []string {
	const steps = 32
	var colours []string
	for k := range steps + 1 {
		colours = append(colours, m.Colour(m.Scale.Min+(m.Scale.Max-m.Scale.Min)*float64(k)/steps).String())
	}
	return colours
}
