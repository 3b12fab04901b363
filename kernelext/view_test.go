package kernelext

import (
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/field"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
	"github.com/carlemanlab/carlemanlab/kernelext/figure"
)

func TestOnlyWhatIsKnownIsShown(t *testing.T) {
	axes := []field.Axis{field.Span("x", -1, 1, 21), field.Span("t", 0, 0.5, 41)}
	f := field.Sample("f", func(x, _, t float64) float64 { return 2 + x*t }, axes...)
	d := &carleman.Data{X: axes[0].Nodes, T: axes[1].Nodes, Z: [2]float64{-1, 1}, P: field.Constant(2)}
	d.F[measure.Upper] = mat.NewDense(21, 41, f.Values)
	d.Conditions[measure.Upper].Kind = measure.Insulated
	mismatch := &carleman.Mismatch{Faces: [2]*field.Field{nil, f}}
	for title, value := range map[string]any{"f, upper face": d, "φ, upper face": mismatch} {
		shown := view(value)[1].(figure.Figure)
		panels := shown.Frames[0].Panels
		if shown.Validate() != nil || len(panels) != 1 || panels[0].Title != title {
			t.Errorf("%T: %d panels (%v), want %q alone", value, len(panels), shown.Validate(), title)
		}
	}
}
