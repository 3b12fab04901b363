package figure

import (
	"fmt"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman"
)

// Versus draws the truth, a result with the truth's outline over it, and their
// difference. In three dimensions it takes the plane through the truth's peak.
func Versus(found *carleman.Field, truth carleman.Func) Figure {
	accuracy, err := carleman.Compare(found, truth)
	if err != nil {
		return Row(Panel{Problem: err.Error()})
	}
	name := strings.TrimSpace(strings.TrimPrefix(found.Name, "computed")) // the titles add that word
	want := carleman.Sample(name, truth, found.Axes...)
	if len(found.Axes) == 3 {
		axis, at := found.Axes[1].Name, peakPlane(want)
		name += fmt.Sprintf(" at %s = %.3g", axis, at)
		// Compare has checked the field, so neither can fail.
		found, _ = found.Slice(axis, at)
		want, _ = want.Slice(axis, at)
	}
	difference := found.Clone()
	floats.Sub(difference.Values, want.Values)
	errorTitle := fmt.Sprintf("error (relative L²: %.3f)", accuracy.L2)

	if len(found.Axes) == 1 {
		axis := found.Axes[0]
		both := Lines(name, axis.Name, "", Line("computed", axis.Nodes, found.Values), Dashes("true", axis.Nodes, want.Values))
		return Row(both, Lines(errorTitle, axis.Name, "", Line("", axis.Nodes, difference.Values)))
	}
	panels := shareScale([]Panel{Heat("true "+name, want), Heat("computed "+name, found).With(Outline("", want))})
	errorPanel := Heat(errorTitle, difference)
	if errorPanel.Map != nil {
		errorPanel.Map.Colours = Diverging
	}
	return Row(append(panels, errorPanel)...)
}
