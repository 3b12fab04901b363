package cauchy_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/basis"
	"github.com/carlemanlab/carlemanlab/carleman/cauchy"
	"github.com/carlemanlab/carlemanlab/carleman/field"
)

// A second inverse problem: find the initial state of u_t = u_zz + u(1 − u)
// from u and u_z at z = ±1. With u = Σ vₙ(z)ψₙ(t), and the equation tested
// with each ψₘ, that is v″ + Sv + F(v) = 0 with S = I − ⟨ψ, ψ′⟩ and F = −⟨ψ, u²⟩.
func Example_initialState() {
	const duration, functions = 0.5, 14
	truth := func(_, _, z float64) float64 { return 1.5 * math.Exp(-5*(z-0.2)*(z-0.2)) }
	times := field.Span("t", 0, duration, 1001).Nodes
	u, uz := measureFisher(truth, times, 0.05)

	psi := must(basis.New(0, duration, functions))
	s := psi.Inner(0, 0)
	s.Sub(s, psi.Inner(0, 1))
	nodes, weights := psi.Quadrature(2 * functions)
	atNodes := psi.At(0, nodes...)
	nonlinearity := func(dst []float64, _ float64, v, _ []float64) {
		for q, weight := range weights {
			value := floats.Dot(atNodes.RawRowView(q), v)
			floats.AddScaled(dst, -weight*value*value, atNodes.RawRowView(q))
		}
	}
	// The data at each end are the coefficients of least-squares fits to the samples.
	project := func(samples []float64) []float64 {
		var coefficients mat.VecDense
		if err := coefficients.SolveVec(psi.At(0, times...), mat.NewVecDense(len(samples), samples)); err != nil {
			panic(err)
		}
		return coefficients.RawVector().Data
	}
	result := must(cauchy.Solve(context.Background(), cauchy.Problem{
		Grid:    cauchy.Grid{Lo: -1, Hi: 1, Nodes: 81},
		S:       s,
		F:       nonlinearity,
		Lower:   cauchy.End{Value: project(u[0]), Slope: project(uz[0]), Trust: 100},
		Upper:   cauchy.End{Value: project(u[1]), Slope: project(uz[1]), Trust: 100},
		Weight:  cauchy.PaperWeight{Lambda: 10, Pole: -10},
		Epsilon: 1e-6,
	}, cauchy.Iteration{}))

	atStart := psi.At(0, 0).RawRowView(0)
	initial := func(_, _, z float64) float64 { return floats.Dot(atStart, result.Last().At(z)) }
	accuracy := must(field.Compare(field.Sample("u", initial, field.Span("z", -1, 1, 81)), truth))
	fmt.Printf("%v; relative L² error %.3f\n", result.Stop, accuracy.L2)
	// Output: converged; relative L² error 0.009
}

// measureFisher solves the equation on (−4, 4) by explicit steps. It returns u and u_z
// at z = −1 and z = 1, with uniform multiplicative noise. The times are equally spaced from 0.
func measureFisher(initial field.Func, times []float64, noise float64) (u, uz [2][]float64) {
	const h, substeps = 0.02, 10
	dt := times[1] / substeps
	now := field.Sample("u", initial, field.Span("z", -4, 4, 401)).Values
	next := make([]float64, len(now))
	rng := rand.New(rand.NewPCG(1, 0))
	noisy := func(v float64) float64 { return v * (1 + noise*(2*rng.Float64()-1)) }
	for range times {
		for end, i := range []int{150, 250} {
			u[end] = append(u[end], noisy(now[i]))
			uz[end] = append(uz[end], noisy((now[i+1]-now[i-1])/(2*h)))
		}
		for range substeps {
			for i := 1; i < len(now)-1; i++ {
				next[i] = now[i] + dt*((now[i-1]-2*now[i]+now[i+1])/(h*h)+now[i]*(1-now[i]))
			}
			now, next = next, now
		}
	}
	return u, uz
}
