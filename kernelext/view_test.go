package kernelext

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/field"
	"github.com/carlemanlab/carlemanlab/carleman/forward"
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

func TestTheReportOfASlab(t *testing.T) {
	side := forward.Side{Lo: -1, Hi: 1, Nodes: 21}
	setup := forward.Setup{X: side, Z: side, T: 0.5, Times: 51, InsulatedSides: true}.Refined(2)
	setup.Conditions = [2]measure.Condition{{Kind: measure.Held}, {Kind: measure.Insulated}}
	bump := func(x, _, z float64) float64 { return 2 * math.Exp(-6*(x*x+z*z)) }
	d := Must(forward.Simulate(t.Context(), Must(forward.New(bump, setup))))
	d.F[measure.Lower], d.G[measure.Upper] = nil, nil
	d = Must(forward.AddNoise(d, Must(forward.Additive(d, 0.01)), 1))
	expectLabels := func(want ...string) {
		t.Helper()
		result := Must(carleman.Reconstruct(t.Context(), d, carleman.Options{Cutoff: carleman.Cutoff{Nodes: 21}}))
		report := Must(figure.Report(t.Context(), figure.Reconstruction{Data: d, Carleman: result}))
		var labels []string
		for _, panel := range report.Frames[0].Panels[2:] {
			labels = append(labels, strings.TrimSuffix(panel.YLabel, ", mean of a bin"))
		}
		if !slices.Equal(labels, want) {
			t.Errorf("the fits are of %q, want %q", labels, want)
		}
		both := figure.Reconstruction{Data: d, Carleman: result, SD: result.C, Error: result.C}
		maps := Must(figure.Report(t.Context(), both)).Frames[0].Panels
		if !strings.Contains(maps[1].Title, "due to noise") || !strings.Contains(maps[2].Title, "includes the blur") {
			t.Errorf("beside c are %q and %q", maps[1].Title, maps[2].Title)
		}
		Check(view(result.Boundary)[1].(figure.Figure).Validate())
	}
	expectLabels("$g − p_z$", "$f − p$", "difference in $f$", "difference in $g$")
	d.G[measure.Lower] = nil
	expectLabels("$f − p$", "difference in $f$")
}
