package levelset

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tensor"
)

// photograph returns the problem of 11 × 11 blurred and noisy pixels of a truth, and the truth on the nodes.
func photograph(truth func(x, z float64) float64) (*Problem, []float64) {
	const blur, noise = 0.15, 1e-3
	nodes, pixels := tensor.Span(-1, 1, 31), tensor.Span(-1, 1, 11)
	g := newGrid([][]float64{nodes, nodes}, []float64{1, 1})
	jacobian := kernel.NewMatrix(len(g.volumes), len(pixels)*len(pixels))
	q := make([]float64, len(g.volumes))
	for node, area := range g.volumes {
		x, z := g.position(node)[0], g.position(node)[1]
		q[node] = truth(x, z)
		for k := range jacobian.Cols {
			square := number.Square(x-pixels[k/len(pixels)]) + number.Square(z-pixels[k%len(pixels)])
			kernel.Row(jacobian, node)[k] = area * math.Exp(-square/(2*blur*blur)) / (2 * math.Pi * blur * blur * noise)
		}
	}
	data, rng := make([]float64, jacobian.Cols), rand.New(rand.NewPCG(1, 2))
	for i := range data {
		data[i] = rng.NormFloat64()
	}
	kernel.Gemv(kernel.Add|kernel.TransA, 1, jacobian, q, data)
	return New([][]float64{nodes, nodes}, []float64{1, 1}, jacobian, data), q
}

func spot(x, z, radius, width float64) float64 {
	value, _ := ramp((radius - math.Hypot(x, z)) / width)
	return value
}

func TestTheHeightAndWidthOfEachInclusionAreFound(t *testing.T) {
	p, truth := photograph(func(x, z float64) float64 {
		return 2*spot(x+0.45, z-0.4, 0.35, 0.025) - spot(x-0.4, z+0.4, 0.35, 0.1)
	})
	m, err := p.Search(t.Context(), nil)
	if err != nil || !m.Explains() || len(m.inclusions) != 2 {
		t.Fatalf("got %d inclusions, and %v", len(m.inclusions), err)
	}
	for k, want := range []struct{ height, width float64 }{{2, 0}, {-1, 0.1}} {
		height, width := m.inclusions[k].height, m.Widths()[k]
		if math.Abs(height/want.height-1) > 0.1 || math.Abs(width-want.width) > 0.03 {
			t.Errorf("height %.3f and width %.3f, want %v", height, width, want)
		}
	}
	got, smooth := floats.Distance(m.Q, truth, 2), floats.Distance(p.plain().Q, truth, 2)
	if got > smooth/2 {
		t.Errorf("the error is %.3g, and %.3g with no inclusions", got, smooth)
	}
}

func TestNoiseIsNoInclusion(t *testing.T) {
	p, _ := photograph(func(_, _ float64) float64 { return 0 })
	m, err := p.Search(t.Context(), nil)
	if err != nil || m.Explains() {
		t.Errorf("got %v, and the widths %v", err, m.Widths())
	}
}

func TestTheRampHasItsSlopeAndVariance(t *testing.T) {
	const step = 1e-3
	variance := 0.0
	for u := -3.0; u < 3; u += step {
		below, _ := ramp(u - step/2)
		above, _ := ramp(u + step/2)
		_, slope := ramp(u)
		if math.Abs((above-below)/step-slope) > step {
			t.Fatalf("at %g the slope is %g, not %g", u, (above-below)/step, slope)
		}
		variance += u * u * slope * step
	}
	if math.Abs(variance-1) > 1e-4 {
		t.Errorf("the variance is %g", variance)
	}
}
