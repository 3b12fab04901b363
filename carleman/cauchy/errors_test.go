package cauchy_test

import (
	"errors"
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/cauchy"
	"github.com/carlemanlab/carlemanlab/carleman/internal/fixture"
)

func TestAWrongDerivativeIsNamed(t *testing.T) {
	problem := coupled(21)
	problem.Jacobian = func(byValue, bySlope *mat.Dense, z float64, v, slope []float64) {
		coupledJacobian(byValue, bySlope, z, v, slope)
		bySlope.Set(1, 0, 0.501)
	}
	_, err := cauchy.NewSystem(t.Context(), problem)
	wrong, ok := errors.AsType[*cauchy.JacobianError](err)
	if !ok || wrong.Row != 1 || wrong.Column != 0 || !wrong.BySlope || math.Abs(wrong.Want-0.5) > 1e-8 {
		t.Errorf("got %v", err)
	}
	problem.Jacobian = nil
	problem.Adjoint = func(_, _ []float64, _ float64, _, _, _ []float64) {}
	_, err = cauchy.NewSystem(t.Context(), problem)
	fixture.WantError(t, err, "the Adjoint gives ∂F[0]/∂v[0] = 0")
}

func TestBadProblemsAreExplained(t *testing.T) {
	for phrase, spoil := range map[string]func(*cauchy.Problem){
		"interval":         func(p *cauchy.Problem) { p.Grid.Hi = p.Grid.Lo },
		"too few":          func(p *cauchy.Problem) { p.Grid.Nodes = 3 },
		"two conditions":   func(p *cauchy.Problem) { p.Lower, p.Upper.Slope = cauchy.End{}, nil },
		"upper end have 1": func(p *cauchy.Problem) { p.Upper.Value = []float64{1} },
		"not finite":       func(p *cauchy.Problem) { p.Lower.Slope[1] = math.NaN() },
		"S is 1 × 1":       func(p *cauchy.Problem) { p.S = mat.NewDense(1, 1, nil) },
		"not outside":      func(p *cauchy.Problem) { p.Weight = cauchy.PaperWeight{Lambda: 1, Pole: 3} },
		"positive":         func(p *cauchy.Problem) { p.Weight = cauchy.WeightFunc(math.Sin) },
		"ε is -1":          func(p *cauchy.Problem) { p.Epsilon = -1 },
		"radius":           func(p *cauchy.Problem) { p.Radius = math.NaN() },
		"no trust":         func(p *cauchy.Problem) { p.Lower.ValueInformation = mat.NewDense(1, 1, nil) },
		"not symmetric":    func(p *cauchy.Problem) { p.Smoothing = p.S },
		"F is nil":         func(p *cauchy.Problem) { p.F, p.Jacobian = nil, coupledJacobian },
	} {
		problem := coupled(21)
		spoil(&problem)
		_, err := cauchy.Solve(t.Context(), problem, cauchy.Iteration{})
		fixture.WantError(t, err, phrase)
		if !errors.Is(err, cauchy.ErrInvalid) {
			t.Errorf("%v is not an ErrInvalid", err)
		}
	}
}

func TestFailuresHaveKinds(t *testing.T) {
	problem := coupled(21)
	problem.F = func(dst []float64, _ float64, v, _ []float64) { dst[1] = math.Sqrt(v[0]) }
	for method := cauchy.Auto; method <= cauchy.LeastSquares; method++ {
		_, err := cauchy.Solve(t.Context(), problem, cauchy.Iteration{Method: method})
		fixture.WantError(t, err, "F[1] is NaN at z = 3.")
		if !errors.Is(err, cauchy.ErrNotFinite) {
			t.Errorf("%v is not an ErrNotFinite", err)
		}
	}
	problem.Weight = cauchy.Exponential{Lambda: 1e4}
	if _, err := cauchy.NewSystem(t.Context(), problem); !errors.Is(err, cauchy.ErrIllConditioned) {
		t.Errorf("a weight that underflows: got %v", err)
	}
	coarse, fine := must(cauchy.NewSystem(t.Context(), coupled(21))), must(cauchy.NewSystem(t.Context(), coupled(41)))
	if _, err := fine.Picard(t.Context(), coarse.InitialGuess()); !errors.Is(err, cauchy.ErrOtherGrid) {
		t.Errorf("an iterate of another grid: got %v", err)
	}
}

func TestAPanicInFReachesTheCaller(t *testing.T) {
	problem := coupled(201)
	problem.Concurrent = true
	problem.F = func([]float64, float64, []float64, []float64) { panic("in F") }
	defer func() {
		if cause := recover(); cause != "in F" {
			t.Errorf("recovered %v", cause)
		}
	}()
	_, _ = cauchy.Solve(t.Context(), problem, cauchy.Iteration{})
}
