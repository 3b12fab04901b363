package cauchy

import (
	"math"
	"testing"
)

func TestLargestSize(t *testing.T) {
	got := largestSize([]float64{1, -3, 2})
	if got != 3 {
		t.Errorf("got %g, want 3", got)
	}
	got = largestSize([]float64{1, math.NaN(), 2})
	if !math.IsNaN(got) {
		t.Errorf("got %g, and lost a NaN", got)
	}
}
