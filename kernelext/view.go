package kernelext

import (
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/basis"
	"github.com/carlemanlab/carlemanlab/carleman/forward"
	"github.com/carlemanlab/carlemanlab/carleman/study"
	"github.com/carlemanlab/carlemanlab/kernelext/figure"
)

var faces = [2]string{"lower", "upper"}

// view returns the items that show one value.
func view(value any) []any {
	if items := viewSolver(value); items != nil {
		return items
	}
	switch v := value.(type) {
	case *basis.Basis:
		return []any{viewBasis(v)}
	case *forward.Model:
		return []any{v.String(), viewFields(v.Coefficient())}
	case *carleman.Data:
		Check(v.Validate())
		return []any{v.String(), viewFaces(v.Face, "")}
	case *carleman.Mismatch:
		return []any{v.String(), viewMismatch(v)}
	case *carleman.Boundary:
		return []any{v.String(), viewFaces(v.Rates, " from P and Q")}
	case carleman.WeightChoice:
		if len(v.Curves) > 0 {
			return []any{v.String(), figure.Row(figure.Selection(v))}
		}
	case *carleman.System:
		z := carleman.Span("z", -1, 1, 101).Nodes
		return []any{v.String(), figure.Row(figure.Matrix("S", v.S()), figure.Lines("Carleman weight", "z", "W", figure.Graph("", z, v.Weights().Carleman)))}
	case []*carleman.Iterate:
		return []any{viewSteps(v)}
	case *carleman.Result:
		return []any{v.String(), viewFields(v.C)}
	case *study.Result:
		var panels []figure.Panel
		for _, metric := range v.Names() {
			panels = append(panels, figure.Study(v, metric))
		}
		return []any{figure.StudyTable(v), figure.Row(panels...)}
	case reconstruction:
		return []any{v.String(), viewFields(v.Coefficient())}
	case mat.Matrix:
		if rows, cols := v.Dims(); rows > 8 || cols > 8 {
			return []any{figure.Row(figure.Matrix(fmt.Sprintf("%d × %d", rows, cols), v))}
		}
		return []any{fmt.Sprintf("%.4g", mat.Formatted(v, mat.Squeeze()))}
	}
	return []any{value}
}

// reconstruction is an iterate or a result of either stage.
type reconstruction interface {
	fmt.Stringer
	Coefficient() *carleman.Field
}

func viewBasis(b *basis.Basis) figure.Figure {
	lo, hi := b.Interval()
	x, shown := carleman.Span("", lo, hi, 121).Nodes, min(b.Len(), 5)
	panel := func(title string, order uint) figure.Panel {
		curves := figure.Columns(x, b.At(order, x...).Slice(0, len(x), 0, shown))
		for i := range curves {
			curves[i].Name = fmt.Sprint(i + 1)
		}
		return figure.Lines(title, "", "", curves...)
	}
	return figure.Row(panel(fmt.Sprintf("the first %d of %d functions", shown, b.Len()), 0), panel("their derivatives", 1))
}

func viewFields(fields ...*carleman.Field) any {
	var panels []figure.Panel
	var curves []figure.Curve
	for _, f := range fields {
		if Check(f.Validate()); len(f.Axes) == 1 {
			curves = append(curves, figure.Line(f.Name, f.Axes[0].Nodes, f.Values))
		}
		panels = append(panels, figure.Heat(f.Name, f))
	}
	switch first := fields[0]; {
	case len(fields) == 1 && len(first.Axes) == 0:
		return first.String()
	case len(curves) == len(fields):
		return figure.Row(figure.Lines("", first.Axes[0].Name, "", curves...))
	case len(first.Axes) == 3:
		return figure.Slices(first.Axes[2].Name, fields...)
	}
	return figure.Compare(panels...)
}

// onFace draws a face against time or, in three dimensions, at the last time.
func onFace(title string, f *carleman.Field) figure.Panel {
	if len(f.Axes) == 3 {
		t := f.Axes[2].Nodes
		title, f = fmt.Sprintf("%s, t = %.3g", title, t[len(t)-1]), Must(f.Slice("t", t[len(t)-1]))
	}
	return figure.Heat(title, f)
}

func viewFaces(pair func(face int) (f, g *carleman.Field), source string) figure.Figure {
	var panels []figure.Panel
	for face, name := range faces {
		f, g := pair(face)
		for _, series := range []*carleman.Field{f, g} {
			if series != nil {
				panels = append(panels, onFace(series.Name+source+", "+name+" face", series))
			}
		}
	}
	return figure.Row(panels...)
}

func viewMismatch(m *carleman.Mismatch) figure.Figure {
	var panels []figure.Panel
	for face, phi := range m.Faces {
		if phi != nil {
			panels = append(panels, onFace("φ, "+faces[face]+" face", phi))
		}
	}
	return figure.Row(panels...)
}

func viewSteps(steps []*carleman.Iterate) figure.Figure {
	return stepSlider(steps, func(it *carleman.Iterate) int { return it.Step }, func(it *carleman.Iterate) figure.Figure {
		return figure.Row(figure.Coefficient("c", it.Coefficient()), figure.Convergence(steps))
	})
}

// stepSlider puts about a dozen of the iterates behind a slider.
func stepSlider[T any](steps []*T, number func(*T) int, draw func(*T) figure.Figure) figure.Figure {
	const most = 12
	var shown []*T
	var numbers []float64
	for i, it := range steps {
		if it != nil && (i%((len(steps)+most-1)/most) == 0 || i == len(steps)-1) {
			shown = append(shown, it)
			numbers = append(numbers, float64(number(it)))
		}
	}
	return figure.Slider("step", numbers, func(i int) figure.Figure { return draw(shown[i]) })
}
