package figure

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/refine"
)

// Reconstruction is what Report draws.
type Reconstruction struct {
	Data     *carleman.Data
	Carleman *carleman.Result
	// Refined, if given, is the result that is shown.
	Refined *refine.Result
	// SD, if given, is from uncertainty.Deviation, for the result that is shown.
	SD *carleman.Field
}

// Report draws what it takes to judge a reconstruction without knowing the truth: c, its standard
// deviation, the convergence, the measured against the simulated f on each face, and their difference.
func Report(ctx context.Context, r Reconstruction) (Figure, error) {
	if r.Carleman == nil {
		return Figure{}, errors.New("figure: the report has no Carleman result: give it that of carleman.Reconstruct")
	}
	fits, err := r.fits(ctx)
	if err != nil {
		return Figure{}, err
	}
	panels := append(r.maps(), r.convergence())
	for face, fit := range fits {
		panels = append(panels, fitPanel(faceNames[face], fit))
	}
	panels = append(panels, residualPanel(fits))
	for i := range panels {
		panels[i].Math = true
	}
	f := Row(panels...)
	return f, f.Validate()
}

var faceNames = [2]string{"Lower face", "Upper face"}

func (r Reconstruction) fits(ctx context.Context) ([2]carleman.Fit, error) {
	if r.Refined != nil {
		return r.Refined.Fit(r.Carleman.Noise)
	}
	return r.Carleman.Fit(ctx, r.Data)
}

// maps draws c and its deviation: in three dimensions, both on the plane through the peak of c.
func (r Reconstruction) maps() []Panel {
	c, stage := r.Carleman.C, r.Carleman.Stage()
	if r.Refined != nil {
		c, stage = r.Refined.C, r.Refined.Stage()
	}
	draw := Heat
	if needAxes(c, 3) == "" {
		axis, at := c.Axes[1].Name, peakPlane(c)
		draw = func(title string, f *carleman.Field) Panel {
			plane, _ := f.Slice(axis, at) // a failure leaves nil, which Heat reports
			return Heat(fmt.Sprintf("%s, at $%s = %s$", title, axis, rounded(at, 3)), plane)
		}
	}
	panels := []Panel{draw("$c$, "+StageName(stage), c)}
	if r.SD != nil {
		panels = append(panels, draw("Standard deviation due to noise, which excludes the blur", r.SD))
	}
	return panels
}

// StageName puts the Stage of a result in words for a reader.
func StageName(stage string) string {
	prior, refined := strings.CutPrefix(stage, "refined-")
	switch {
	case stage == "carleman":
		return "Carleman method"
	case stage == "carleman-as-printed":
		return "Carleman method as printed"
	case refined && prior == refine.Edges.String():
		return "refined for sharp edges"
	case refined && prior == refine.Smooth.String():
		return "refined for smoothness"
	}
	return stage
}

func (r Reconstruction) convergence() Panel {
	p := Convergence(r.Carleman.Steps)
	p.Title = "Convergence"
	if r.Refined == nil {
		return p
	}
	var steps, changes []float64
	for _, it := range r.Refined.Steps[1:] {
		steps = append(steps, float64(it.Step))
		changes = append(changes, it.Change)
	}
	return p.With(Line("refinement", steps, changes))
}
