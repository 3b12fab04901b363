package carleman_test

import (
	"context"
	"math"
	"testing"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/internal/fixture"
	"github.com/carlemanlab/carlemanlab/carleman/phantom"
)

// without returns a copy of the data that lacks f and g wherever lost says.
func without(d *carleman.Data, lost func(face, row, k int) bool) *carleman.Data {
	return changed(d, func(_ bool, face, row, k int, v float64) float64 {
		if lost(face, row, k) {
			return math.NaN()
		}
		return v
	})
}

func TestGapsCostLittleAccuracy(t *testing.T) {
	for _, level := range []float64{0, 0.01} {
		d := fixture.Noisy(fixture.Simulate(phantom.Test1, fixture.Small()), level, 1)
		rows, times := len(d.X), len(d.T)
		clean := fixture.L2(reconstruct(d, coarse).C, phantom.Test1)
		for name, lost := range map[string]func(face, row, k int) bool{
			"the last sensor":   func(face, row, _ int) bool { return face == 1 && row == rows-1 },
			"a fifth of a face": func(face, row, _ int) bool { return face == 0 && row < rows/5 },
			"a hole":            func(face, row, _ int) bool { return face == 1 && row >= rows/2 && row < rows/2+rows/10 },
			"half a record":     func(face, row, k int) bool { return face == 1 && row == rows-1 && k > times/2 },
			"an early stop":     func(face, _, k int) bool { return face == 1 && k > times*9/10 },
			"a pause":           func(face, _, k int) bool { return face == 0 && k > times*3/10 && k < times*4/10 },
			"staggered faces":   func(face, row, _ int) bool { return row%2 == face },
			"faces in turn":     func(face, _, k int) bool { return k%2 == face },
			"scattered":         func(face, row, k int) bool { return (face+3*row+k)%7 == 0 },
		} {
			r, err := carleman.Reconstruct(context.Background(), without(d, lost), coarse)
			if err != nil {
				t.Errorf("%s, noise %g: %v", name, level, err)
				continue
			}
			got := fixture.L2(r.C, phantom.Test1)
			if got > 1.25*clean+0.03 || !r.Verdict.Fits {
				t.Errorf("%s, noise %g: the error is %.3f against %.3f without gaps; %v", name, level, got, clean, r.Verdict)
			}
		}
	}
}

func TestASystemFollowsTheGapsOfNewData(t *testing.T) {
	d := fixture.Noisy(fixture.Test1(), 0.01, 1)
	whole := reconstruct(d, coarse)
	gappy := without(d, func(face, row, _ int) bool { return face == 1 && row < len(d.X)/8 })
	system := must(systemOf(whole).WithData(context.Background(), gappy))
	got := fixture.L2(finish(system, system.InitialGuess(), carleman.Iteration{}).Coefficient(), phantom.Test1)
	if clean := fixture.L2(whole.C, phantom.Test1); got > 1.25*clean+0.03 {
		t.Errorf("the error is %.3f against %.3f without gaps", got, clean)
	}
}
