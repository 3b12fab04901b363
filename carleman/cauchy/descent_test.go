package cauchy

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestThePenaltyOfTheBallHasItsGradient(t *testing.T) {
	end := End{Value: []float64{1}, Slope: []float64{2}, Trust: 1}
	s, err := NewSystem(t.Context(), Problem{Grid: Grid{Hi: 1, Nodes: 9}, Lower: end, Radius: 30})
	if err != nil {
		t.Fatal(err)
	}
	v, direction := s.RandomGuess(60, 1).v, s.RandomGuess(1, 2).v
	at := func(step float64) float64 {
		value, _ := s.penalised(floats.AddScaledTo(s.j.newVector(), v, step, direction))
		return value
	}
	const h = 1e-2
	want := (8*(at(h)-at(-h)) - (at(2*h) - at(-2*h))) / (12 * h)
	_, gradient := s.penalised(v)
	if got := floats.Dot(gradient, direction); math.Abs(got/want-1) > 1e-8 {
		t.Errorf("the slope is %g, want %g", got, want)
	}
}
