package figure

import (
	"github.com/carlemanlab/carlemanlab/carleman/cauchy"
)

// Solution draws an iterate of package cauchy: v, or the first few of its components.
func Solution(title string, it *cauchy.Iterate) Panel {
	const most = 6
	p := Lines(title, "z", "v")
	for i := 0; i == 0 || i < min(it.Len(), most); i++ {
		v, err := it.Component(i)
		if err != nil {
			return Panel{Title: title, Problem: err.Error()}
		}
		curve := Line(v.Name, v.Axes[0].Nodes, v.Values)
		if it.Len() == 1 {
			curve.Name = ""
		}
		p.Curves = append(p.Curves, curve)
	}
	return p
}

// Contraction draws the length of each step of package cauchy, with and without the weight.
func Contraction(steps []*cauchy.Iterate) Panel {
	var numbers, plain, weighted []float64
	for _, it := range steps {
		if it != nil && it.Method != cauchy.Auto {
			numbers = append(numbers, float64(it.Step))
			plain = append(plain, it.Distance)
			weighted = append(weighted, it.Weighted)
		}
	}
	return SemiLog("convergence", "step", "length of the step", Line("plain", numbers, plain), Line("weighted", numbers, weighted))
}
