package refine

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tensor"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
)

// onlyFace returns the face that was fitted, if just one was.
func (p *Problem) onlyFace() (face int, ok bool) {
	face = p.sensors.groups[0].face
	return face, face == p.sensors.groups[len(p.sensors.groups)-1].face
}

// depth lowers a Gaussian inclusion from the middle of the only face, and returns how far it gets, in the
// data's unit, before the reconstruction blurs it too much. That is never less than one step.
func (p *Problem) depth(w *weighted) (float64, error) {
	const steps, thickness = 40, 2.0
	w, err := w.at(min(w.weight, tuned.DepthWeight))
	if err != nil {
		return 0, err
	}
	face, _ := p.onlyFace()
	areas := tensor.Outer(p.widths()...)
	norm := func(v []float64) float64 {
		return math.Sqrt(floats.Dot(v, floats.MulTo(make([]float64, len(v)), v, areas)))
	}
	across := []float64{1}
	for _, nodes := range p.lateral() {
		across = tensor.Outer(across, gaussian(nodes, 0))
	}
	depths := tensor.Span(0, thickness, steps+1)
	for k := 2; k <= steps; k++ {
		probe := tensor.Outer(across, gaussian(p.z, float64(2*face-1)*(1-depths[k])))
		missed, e, _ := w.solve(w.solver.apply(probe))
		floats.AddConst(e[background], missed)
		floats.Sub(missed, probe)
		if norm(missed) > tuned.DepthError*norm(probe) {
			return depths[k-1] * p.length, nil
		}
	}
	return thickness * p.length, nil
}

func gaussian(nodes []float64, centre float64) []float64 {
	values := make([]float64, len(nodes))
	for i, x := range nodes {
		values[i] = math.Exp(-number.Square((x-centre)/tuned.DepthProbe) / 2)
	}
	return values
}

func (p *Problem) describeDepth(depth float64) string {
	face, _ := p.onlyFace()
	text := fmt.Sprintf("one face was fitted, z = %g: trust c to a depth of %.3g of %.3g",
		p.geometry.Z[face], depth, 2*p.length)
	if depth < 2*p.length {
		text += fmt.Sprintf("; deeper, blur alone costs an inclusion an error of over %g%%", 100*tuned.DepthError)
	}
	return text
}
