package cauchy_test

import (
	"math"
	"testing"

	"github.com/carlemanlab/carlemanlab/carleman/cauchy"
)

func TestRobinCondition(t *testing.T) {
	// v = 1 + 2z has v′ − 3v = −1 at 0, and v′ + v = 5 at 1.
	s, err := cauchy.NewSystem(t.Context(), cauchy.Problem{
		Grid:  cauchy.Grid{Lo: 0, Hi: 1, Nodes: 11},
		Lower: cauchy.End{Slope: []float64{-1}, Robin: -3},
		Upper: cauchy.End{Slope: []float64{5}, Robin: 1},
	})
	if err != nil {
		t.Fatal(err)
	}
	it := s.InitialGuess()
	for cell, z := range it.Grid().Centres() {
		got := it.Values().At(cell, 0)
		if math.Abs(got-1-2*z) > 1e-6 {
			t.Errorf("v(%g) is %g, want %g", z, got, 1+2*z)
		}
	}
}
