package measure_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/internal/fixture"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
	"github.com/carlemanlab/carlemanlab/carleman/phantom"
)

func TestAboveShiftsUAlone(t *testing.T) {
	d := fixture.Simulate(phantom.Test1, fixture.Small())
	excess := fixture.Must(d.Above(0.5))
	if got := d.F[measure.Upper].At(4, 9) - excess.F[measure.Upper].At(4, 9); math.Abs(got-0.5) > 1e-15 {
		t.Errorf("f is lowered by %g", got)
	}
	if excess.P.Values[0] != 1.5 || d.P.Values[0] != 2 || !mat.Equal(excess.G[measure.Upper], d.G[measure.Upper]) {
		t.Errorf("p goes from %g to %g, or g has changed", d.P.Values[0], excess.P.Values[0])
	}
	_, err := d.Above(2)
	fixture.WantError(t, err, "p is 0")
}

func TestSinceMovesTheOrigin(t *testing.T) {
	d := fixture.Simulate(phantom.Test1, fixture.Small())
	later := fixture.Must(d.Since(d.T[10]))
	if len(later.T) != len(d.T)-10 || later.T[0] != 0 || later.F[measure.Lower].At(3, 5) != d.F[measure.Lower].At(3, 15) {
		t.Errorf("%d times from %g", len(later.T), later.T[0])
	}
	if late := fixture.Must(d.Since(-0.01)); late.T[0] != 0.01 || d.T[0] != 0 {
		t.Errorf("a record that began late starts at %g", late.T[0])
	}
	_, err := d.Since(1)
	fixture.WantError(t, err, "no sample follows")
}
