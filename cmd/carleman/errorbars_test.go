package main

import (
	"math"
	"testing"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/field"
	"github.com/carlemanlab/carlemanlab/carleman/phantom"
)

func TestAutoWithErrorBarsAndAMean(t *testing.T) {
	long(t)
	t.Chdir(t.TempDir())
	expect(t, "simulate --phantom test1 --noise 0.01 --nodes 41 --times 201 --finer 3 --out d.npz", 0)
	r := decode(t, "reconstruct d.npz --refine auto --uncertainty --mean z=0:0.8 --mean x=:0 --json --out c.npz")
	written, l2 := errorOf(t, "c.npz", phantom.Test1)
	if written.Stage != "refined-auto" || written.SD == nil || written.Error == nil || l2 > 0.075 || len(r.Means) != 2 {
		t.Fatalf("stage %s, error %.3f:\n%s", written.Stage, l2, r.Summary)
	}
	band := field.Region{Z: &field.Interval{Lo: 0, Hi: 0.8}}
	truth, _ := carleman.CellAverages("", phantom.Test1, written.C.Axes...).Mean(band)
	value, _ := r.Means[0]["value"].(float64)
	deviation, _ := r.Means[0]["error"].(float64)
	if !(math.Abs(value-truth) < 3*deviation) || deviation > 0.02*truth {
		t.Errorf("the mean is %v, and the truth %g", r.Means[0], truth)
	}
}

func TestMistakesInMeansAndWeights(t *testing.T) {
	t.Chdir(t.TempDir())
	expect(t, "simulate --phantom test1 --nodes 15 --times 51 --out d.npz", 0)
	expect(t, "reconstruct d.npz --mean z=0:1", 2, "--mean applies to refinement")
	expect(t, "reconstruct d.npz --refine auto --mean z=3:4", 2, "--mean")
	expect(t, "reconstruct d.npz --refine auto --mean w=0:1", 2, "mean")
	expect(t, "reconstruct d.npz --refine auto --prior-weight 1", 2, "drop --prior-weight")
}
