package cauchy_test

import (
	"errors"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/cauchy"
	"github.com/carlemanlab/carlemanlab/carleman/internal/fixture"
)

func must[T any](value T, err error) T { return fixture.Must(value, err) }

// coupled has the solution v = (sin z, eᶻ/10) on (2, 3.5). Its F depends on z, v and v′.
func coupled(nodes int) cauchy.Problem {
	s := mat.NewDense(2, 2, []float64{1, 0.5, -2, -1})
	free := func(v, slope []float64) (float64, float64) { return v[0] * slope[1] / 4, math.Sin(v[1]) + slope[0]/2 }
	return cauchy.Problem{
		Grid: cauchy.Grid{Lo: 2, Hi: 3.5, Nodes: nodes},
		S:    s,
		F: func(dst []float64, z float64, v, slope []float64) {
			want := coupledEnd(z)
			first, second := free(v, slope)
			firstExact, secondExact := free(want.Value, want.Slope)
			// The source is what makes v″ + Sv + F vanish on the solution.
			dst[0] = first - firstExact - 0.5*want.Value[1]
			dst[1] = second - secondExact + 2*want.Value[0]
		},
		Lower:  coupledEnd(2),
		Upper:  coupledEnd(3.5),
		Weight: cauchy.Exponential{Lambda: 3},
	}
}

func coupledJacobian(byValue, bySlope *mat.Dense, _ float64, v, slope []float64) {
	byValue.Set(0, 0, slope[1]/4)
	byValue.Set(1, 1, math.Cos(v[1]))
	bySlope.Set(0, 1, v[0]/4)
	bySlope.Set(1, 0, 0.5)
}

func coupledEnd(z float64) cauchy.End {
	return cauchy.End{Value: []float64{math.Sin(z), math.Exp(z) / 10}, Slope: []float64{math.Cos(z), math.Exp(z) / 10}}
}

func coupledError(it *cauchy.Iterate) float64 {
	worst := 0.0
	for _, z := range []float64{2, 2.3, 2.75, 3.2, 3.5} {
		worst = max(worst, floats.Distance(it.At(z), coupledEnd(z).Value, math.Inf(1)))
	}
	return worst
}

func TestEveryMethodIsOfSecondOrderWithDataAtEitherEnd(t *testing.T) {
	for name, adjust := range map[string]func(*cauchy.Problem){
		"both ends":       func(*cauchy.Problem) {},
		"with a Jacobian": func(p *cauchy.Problem) { p.Jacobian = coupledJacobian },
		"lower end":       func(p *cauchy.Problem) { p.Upper = cauchy.End{} },
		"upper end":       func(p *cauchy.Problem) { p.Lower, p.Weight = cauchy.End{}, cauchy.Exponential{Lambda: -3} },
		"values alone":    func(p *cauchy.Problem) { p.Lower.Slope, p.Upper.Slope = nil, nil },
		"trusted":         func(p *cauchy.Problem) { p.Lower.Trust, p.Upper.Trust = 10, 10 },
	} {
		for method := cauchy.Auto; method <= cauchy.LeastSquares; method++ {
			var errs [2]float64
			for i, nodes := range []int{21, 41} {
				problem := coupled(nodes)
				adjust(&problem)
				r, err := cauchy.Solve(t.Context(), problem, cauchy.Iteration{Method: method})
				if err != nil {
					t.Fatalf("%s, %v: %v", name, method, err)
				}
				errs[i] = coupledError(r.Last())
			}
			if order := math.Log2(errs[0] / errs[1]); math.Abs(order-2) > 0.2 || errs[1] > 2e-3 {
				t.Errorf("%s, %v: errors %.3g fall with order %.2f, want 2", name, method, errs, order)
			}
		}
	}
}

// On a linear problem Newton's matrix is the Hessian, so one step ends at the minimum.
func TestNewtonSolvesALinearProblemInOneStep(t *testing.T) {
	for _, nodes := range []int{7, 8, 30} { // fewer pairs than the factor needs, an odd cell, and neither
		problem := coupled(nodes)
		problem.Epsilon = 0.01
		problem.Smoothing = mat.NewDense(2, 2, []float64{2, 1, 1, 3})
		problem.Upper.Trust = 5
		problem.Upper.SlopeInformation = mat.NewDense(2, 2, []float64{2, -1, -1, 1})
		problem.F = func(dst []float64, z float64, v, slope []float64) {
			dst[0] = z*v[1] + 3*slope[1]
			dst[1] = z - z*slope[0]
		}
		system := must(cauchy.NewSystem(t.Context(), problem))
		first := must(system.Newton(t.Context(), system.RandomGuess(5, 1)))
		if second := must(system.Newton(t.Context(), first)); second.Distance > 1e-7*first.Distance {
			t.Errorf("%d nodes: the steps are %g and %g", nodes, first.Distance, second.Distance)
		}
	}
}

func TestGradientIsTheDerivativeOfTheObjective(t *testing.T) {
	problem := coupled(12)
	problem.Lower.Trust, problem.Upper.Trust, problem.Epsilon = 2, 3, 0.1
	problem.Smoothing = mat.NewDense(1, 1, []float64{0.7})
	problem.Background = must(cauchy.NewSystem(t.Context(), problem)).RandomGuess(3, 3).Values()
	system := must(cauchy.NewSystem(t.Context(), problem))
	it, direction := system.RandomGuess(10, 1), system.RandomGuess(1, 2).Values()
	at := func(step float64) float64 {
		var moved mat.Dense
		moved.Scale(step, direction)
		moved.Add(&moved, it.Values())
		return must(system.Objective(must(system.NewIterate(&moved))))
	}
	const h = 1e-2
	want := (8*(at(h)-at(-h)) - (at(2*h) - at(-2*h))) / (12 * h)
	got := floats.Dot(must(system.Gradient(it)).RawMatrix().Data, direction.RawMatrix().Data)
	if math.Abs(got/want-1) > 1e-8 {
		t.Errorf("the slope is %g, want %g", got, want)
	}
}

func TestUnitsDoNotMatter(t *testing.T) {
	for _, unit := range [][2]float64{{1e-4, 1e-9}, {1e3, 1e7}} {
		length, size := unit[0], unit[1]
		// v = size·cos(z/length), with the linear term in F so that there is something to iterate.
		problem := cauchy.Problem{
			Grid:   cauchy.Grid{Hi: 3 * length},
			F:      func(dst []float64, _ float64, v, _ []float64) { dst[0] = v[0] / (length * length) },
			Lower:  cauchy.End{Value: []float64{size}, Slope: []float64{0}},
			Weight: cauchy.Exponential{Lambda: 2 / length},
		}
		for _, method := range []cauchy.Method{cauchy.Picard, cauchy.Newton} {
			r := must(cauchy.Solve(t.Context(), problem, cauchy.Iteration{Method: method}))
			if got := r.Last().At(2 * length)[0] / size; math.Abs(got-math.Cos(2)) > 1e-3 {
				t.Errorf("units %g, %v: got %g, want %g", unit, method, got, math.Cos(2))
			}
		}
	}
}

func TestTheBall(t *testing.T) {
	problem := coupled(21)
	problem.Lower.Trust, problem.Upper.Trust, problem.Radius = 1, 1, 1
	for _, method := range []cauchy.Method{cauchy.Picard, cauchy.Newton} {
		r, err := cauchy.Solve(t.Context(), problem, cauchy.Iteration{Method: method, Tolerance: 1e-4})
		stop, ok := errors.AsType[*cauchy.StopError](err)
		if !ok || r.Stop != cauchy.OnBall || math.Abs(stop.Last.Norm-1) > 1e-3 {
			t.Errorf("%v: %v, with norm %g", method, err, r.Last().Norm)
		}
	}
	free := must(must(cauchy.NewSystem(t.Context(), problem)).WithRadius(t.Context(), 0))
	if r := must(cauchy.Run(t.Context(), free, free.InitialGuess(), cauchy.Iteration{})); coupledError(r.Last()) > 0.01 {
		t.Errorf("without the ball: %v, with an error of %g", r, coupledError(r.Last()))
	}
}

func TestLineariseGivesTheChangeInTheSolution(t *testing.T) {
	problem := coupled(41)
	how := cauchy.Iteration{Method: cauchy.Newton, Tolerance: 1e-9}
	before := must(cauchy.Solve(t.Context(), problem, how)).Last()
	respond := must(problem.Linearise(t.Context(), before))
	const nudge = 1e-4
	zero := []float64{0, 0}
	predicted := must(respond(cauchy.End{Value: []float64{nudge, 0}, Slope: zero}, cauchy.End{Value: zero, Slope: zero}))
	problem.Lower.Value[0] += nudge
	var change mat.Dense
	change.Sub(must(cauchy.Solve(t.Context(), problem, how)).Last().Values(), before.Values())
	if !mat.EqualApprox(&change, predicted, nudge/100) {
		t.Errorf("v[0] changes by %.3g, and the response is %.3g", mat.Col(nil, 0, &change), mat.Col(nil, 0, predicted))
	}
}
