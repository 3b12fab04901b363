package refine

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/internal/fixture"
	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/phantom"
)

// posterior inverts the Hessian of the linear problem by brute force. It returns the deviation of each node of q,
// and then of the background, which must be the only extra.
func posterior(w *weighted, nodes int, tangent func([]float64) []float64, byBackground []float64, r *penalty) []float64 {
	j := mat.NewDense(nodes+1, len(byBackground), nil)
	for i := range nodes {
		unit := make([]float64, nodes)
		unit[i] = 1
		j.SetRow(i, tangent(unit))
	}
	j.SetRow(nodes, byBackground)
	hessian, root := kernel.NewMatrix(nodes+1, nodes+1), kernel.NewMatrix(nodes+1, nodes+1)
	kernel.Gemm(kernel.Set, 1, j.RawMatrix(), transposed(j.RawMatrix()), hessian)
	for i := range nodes {
		for k, entry := range kernel.Row(r.band, i) {
			if r.offsets != nil {
				k = r.offsets[k]
			}
			if entry != 0 {
				kernel.Row(hessian, i)[i+k] += w.weight * entry
			}
		}
	}
	kernel.InverseCholesky(root, hessian)
	deviations := make([]float64, nodes+1)
	for i := range deviations {
		for k := i; k <= nodes; k++ {
			deviations[i] = math.Hypot(deviations[i], kernel.Row(root, k)[i])
		}
	}
	return deviations
}

func TestDrawsHaveThePosteriorDeviation(t *testing.T) {
	const draws, inflation = 400, 4
	d := fixture.Noisy(fixture.Simulate(phantom.Test1, fixture.Small()), 0.05, 1)
	results := map[string]*Result{"dense": fixture.Must(Run(t.Context(), d, nil, Options{Nodes: 15}))}
	if !testing.Short() {
		results["iterative"] = refinedSlab()
	}
	for name, r := range results {
		p, it := r.problem, r.Last()
		w, _, err := p.smoothlyLinearised(t.Context(), it)
		if err != nil {
			t.Fatal(err)
		}
		tangent, column := w.solver.apply, w.byExtra[background]
		if s, ok := w.solver.(*iterative); ok {
			tangent, column = s.tangent, s.exact.byExtra[background]
		}
		want := posterior(w, p.size(), tangent, column, p.newPenalty(it.q, 0, 0, true))
		floats.Scale(math.Sqrt(inflation), want)

		rng, got := rand.New(rand.NewPCG(1, 2)), make([]float64, len(want))
		for range draws {
			q, e := w.draw(rng, inflation, ones(p.size()))
			for i, v := range append(q, e[background]) {
				got[i] = math.Hypot(got[i], v/math.Sqrt(draws))
			}
		}
		// A deviation from n draws has a relative error of 1/√(2n).
		floats.Div(got, want)
		floats.AddConst(-1, got)
		typical, scatter := math.Sqrt(meanSquare(got)), 1/math.Sqrt(2*draws)
		t.Logf("%s: %.3f, at most %.3f", name, typical, floats.Norm(got, math.Inf(1)))
		if !(typical < 2*scatter && math.Abs(got[p.size()]) < 4*scatter) {
			t.Errorf("%s: the nodes are off by %.3f, and the background by %.3f", name, typical, got[p.size()])
		}
	}
}
