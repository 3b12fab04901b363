package figure

import (
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman"
)

// Named returns the field under another name, for a title or a legend.
func Named(name string, f *carleman.Field) *carleman.Field {
	if f == nil {
		return nil
	}
	return &carleman.Field{Name: name, Axes: f.Axes, Values: f.Values}
}

// Section draws fields that have two axes, along the line on which one axis is at a value.
func Section(axis string, at float64, fields ...*carleman.Field) Panel {
	p := Panel{Title: fmt.Sprintf("along %s = %.4g", axis, at)}
	for _, f := range fields {
		if p.Problem = needAxes(f, 2); p.Problem != "" {
			return p
		}
		line, err := f.Slice(axis, at)
		if err != nil {
			return Panel{Title: p.Title, Problem: err.Error()}
		}
		p.XLabel, p.Curves = line.Axes[0].Name, append(p.Curves, Line(f.Name, line.Axes[0].Nodes, line.Values))
	}
	return p
}

// Slices draws fields that have three axes, on one scale, with a slider along
// one axis. It starts where the first field is largest.
func Slices(axis string, fields ...*carleman.Field) Figure {
	if len(fields) == 0 {
		return Figure{}
	}
	if problem := needAxes(fields[0], 3); problem != "" {
		return Row(Panel{Problem: problem})
	}
	const most = 21
	positions := []float64{0}
	for _, own := range fields[0].Axes {
		if own.Name == axis {
			positions = nil
			for i := 0; i < len(own.Nodes); i += (len(own.Nodes) + most - 1) / most {
				positions = append(positions, own.Nodes[i])
			}
		}
	}
	start, strongest := 0, 0.0
	f := Slider(axis, positions, func(i int) Figure {
		var panels []Panel
		for _, field := range fields {
			slice, err := field.Slice(axis, positions[i])
			if err != nil {
				return Row(Panel{Problem: err.Error()})
			}
			panels = append(panels, Heat(field.Name, slice))
		}
		if r := panels[0].Map.Extent(); max(r.Max, -r.Min) > strongest {
			start, strongest = i, max(r.Max, -r.Min)
		}
		return Compare(panels...)
	})
	f.Start = start
	return f
}

// Convergence draws the relative change of each step, with one curve for each method.
func Convergence(steps []*carleman.Iterate) Panel {
	p := SemiLog("convergence", "step", "relative change")
	index := map[carleman.Method]int{}
	for _, it := range steps {
		if it == nil || it.Method == carleman.Auto {
			continue
		}
		if _, seen := index[it.Method]; !seen {
			index[it.Method], p.Curves = len(p.Curves), append(p.Curves, Curve{Name: methodName(it.Method), Markers: len(steps) <= 40})
		}
		c := &p.Curves[index[it.Method]]
		c.X, c.Y = append(c.X, float64(it.Step)), append(c.Y, it.Change)
	}
	return p
}

// methodName is the method as a reader would write it.
func methodName(m carleman.Method) string {
	switch m {
	case carleman.Picard:
		return "Picard"
	case carleman.Newton:
		return "Newton"
	case carleman.LeastSquares:
		return "least squares"
	}
	return m.String()
}

// Coefficient is Heat, and for three dimensions takes the plane of constant y through the largest value.
func Coefficient(title string, c *carleman.Field) Panel {
	if needAxes(c, 3) != "" {
		return Heat(title, c)
	}
	at := peakPlane(c)
	plane, _ := c.Slice(c.Axes[1].Name, at) // a failure leaves nil, which Heat reports
	return Heat(fmt.Sprintf("%s at %s = %.3g", title, c.Axes[1].Name, at), plane)
}

// peakPlane returns where the largest value of a field with three axes lies along the middle one.
func peakPlane(c *carleman.Field) float64 {
	peak, lowest := floats.MaxIdx(c.Values), floats.MinIdx(c.Values)
	if -c.Values[lowest] > c.Values[peak] {
		peak = lowest
	}
	middle := c.Axes[1].Nodes
	return middle[peak/len(c.Axes[2].Nodes)%len(middle)]
}

// Selection draws the scores by which the weights were chosen, and marks the choice.
func Selection(choice carleman.WeightChoice) Panel {
	p := Panel{Title: "choice of the weights", XLabel: "trust", YLabel: "score", LogX: true}
	for _, trials := range choice.Curves {
		c := Curve{Markers: true}
		for _, trial := range trials {
			c.Name = fmt.Sprintf("ε = %.2g, lateral = %.2g", trial.Weights.Epsilon, trial.Weights.Lateral)
			c.X, c.Y = append(c.X, trial.Weights.Trust), append(c.Y, trial.Score)
		}
		p.Curves = append(p.Curves, c)
	}
	_, scores := p.Extent()
	trust := choice.Weights.Trust
	return p.With(Dashes("chosen", []float64{trust, trust}, []float64{scores.Min, scores.Max}))
}
