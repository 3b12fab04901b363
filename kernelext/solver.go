package kernelext

import (
	"github.com/carlemanlab/carlemanlab/carleman/cauchy"
	"github.com/carlemanlab/carlemanlab/kernelext/figure"
)

// viewSolver returns the items that show a value of package cauchy, or nil for any other.
func viewSolver(value any) []any {
	switch v := value.(type) {
	case *cauchy.System:
		w := v.Weight()
		Check(w.Validate())
		curve := figure.Line("", w.Axes[0].Nodes, w.Values)
		return []any{v.String(), figure.Row(figure.SemiLog("Carleman weight", "z", "W", curve))}
	case *cauchy.Iterate:
		return []any{v.String(), figure.Row(figure.Solution("", v))}
	case []*cauchy.Iterate:
		return []any{viewSolverSteps(v)}
	case *cauchy.Result:
		return []any{v.String(), viewSolverSteps(v.Steps)}
	}
	return nil
}

func viewSolverSteps(steps []*cauchy.Iterate) figure.Figure {
	return stepSlider(steps, func(it *cauchy.Iterate) int { return it.Step }, func(it *cauchy.Iterate) figure.Figure {
		return figure.Row(figure.Solution("", it), figure.Contraction(steps))
	})
}
