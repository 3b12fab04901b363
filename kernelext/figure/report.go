package figure

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/refine"
	"github.com/carlemanlab/carlemanlab/carleman/screen"
)

// Reconstruction is what Report draws.
type Reconstruction struct {
	Data *carleman.Data
	// Carleman is nil if refinement began without it.
	Carleman *carleman.Result
	// Refined, if given, is the result that is shown.
	Refined *refine.Result
	// SD, if given, is from uncertainty.Deviation, for the result that is shown.
	SD *carleman.Field
	// Error, if given, is its posterior deviation, which includes the blur.
	Error *carleman.Field
}

// Noise returns the noise that the stages took the data to have.
func (r Reconstruction) Noise() carleman.Noise {
	switch {
	case r.Carleman != nil:
		return r.Carleman.Noise
	case r.Refined != nil:
		return r.Refined.Noise
	}
	return carleman.Noise{}
}

// Screening returns what the stages left out, or nil if the data were not screened.
func (r Reconstruction) Screening() *screen.Report {
	switch {
	case r.Carleman != nil:
		return r.Carleman.Screening
	case r.Refined != nil:
		return r.Refined.Screening
	}
	return nil
}

// Report draws what it takes to judge a reconstruction without knowing the truth: c, its
// deviations, the convergence, the measured against the simulated f on each face, and their difference.
// Where the fit is of g it draws that, and it leaves out a face that has no fit.
func Report(ctx context.Context, r Reconstruction) (Figure, error) {
	if r.Carleman == nil && r.Refined == nil {
		return Figure{}, errors.New("figure: the report has no Carleman result, and no refined one: " +
			"give it that of carleman.Reconstruct or refine.Run")
	}
	fits, err := r.fits(ctx)
	if err != nil {
		return Figure{}, err
	}
	panels := append(r.maps(), r.convergence())
	panels = append(panels, fitPanels(faceFits(fits))...)
	for i := range panels {
		panels[i].Math = true
	}
	f := Row(panels...)
	return f, f.Validate()
}

var faceNames = [2]string{"Lower face", "Upper face"}

func (r Reconstruction) fits(ctx context.Context) ([2]carleman.Fit, error) {
	if r.Refined != nil {
		return r.Refined.Fit(r.Noise())
	}
	return r.Carleman.Fit(ctx, r.Data)
}

// faceFits keeps the faces that have a fit.
func faceFits(fits [2]carleman.Fit) (list []faceFit) {
	for face, fit := range fits {
		if fit.Measured != nil {
			list = append(list, faceFit{Fit: fit, face: faceNames[face]})
		}
	}
	return list
}

func (r Reconstruction) shown() (c *carleman.Field, stage string) {
	if r.Refined != nil {
		return r.Refined.C, r.Refined.Stage()
	}
	return r.Carleman.C, r.Carleman.Stage()
}

// maps draws c and its deviations: in three dimensions, all on the plane through the peak of c.
func (r Reconstruction) maps() []Panel {
	c, stage := r.shown()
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
	if r.Error != nil {
		panels = append(panels, draw("Posterior deviation, which includes the blur", r.Error))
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
	case refined && prior == refine.Auto.String():
		return "refined with the automatic prior"
	}
	return stage
}

func (r Reconstruction) convergence() Panel {
	p := Convergence(nil)
	if r.Carleman != nil {
		p = Convergence(r.Carleman.Steps)
	}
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
