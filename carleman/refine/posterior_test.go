package refine_test

import (
	"errors"
	"math"
	"testing"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/field"
	"github.com/carlemanlab/carlemanlab/carleman/internal/fixture"
	"github.com/carlemanlab/carlemanlab/carleman/phantom"
	"github.com/carlemanlab/carlemanlab/carleman/refine"
	"github.com/carlemanlab/carlemanlab/carleman/uncertainty"
)

// covered counts the nodes of the inclusions, and those at which the truth is within two deviations of c.
func covered(c, deviation *carleman.Field, truth carleman.Func) (within, nodes float64) {
	for i, want := range carleman.CellAverages("", truth, c.Axes...).Values {
		if want == 0 {
			continue
		}
		nodes++
		if math.Abs(c.Values[i]-want) <= 2*deviation.Values[i] {
			within++
		}
	}
	return within, nodes
}

func TestErrorCoversTheTruthAndScatterDoesNot(t *testing.T) {
	fixture.Long(t)
	var phantoms []carleman.Func
	for seed := uint64(1000); len(phantoms) < 5; seed++ {
		if phantom.KindOf(seed) == phantom.Smooth {
			phantoms = append(phantoms, phantom.Random(seed))
		}
	}
	for _, prior := range []refine.Prior{refine.Smooth, refine.Auto} {
		var byError, byScatter, nodes float64
		for _, truth := range phantoms {
			d := smallData(truth)
			_, r := both(t, d, refine.Options{Prior: prior, Nodes: 31})
			within, count := covered(r.C, fixture.Must(r.Posterior(t.Context())).Error, truth)
			byError, nodes = byError+within, nodes+count
			within, _ = covered(r.C, fixture.Must(uncertainty.Deviation(t.Context(), d, r.Noise, r)), truth)
			byScatter += within
		}
		t.Logf("%v: error covers %.3f, and sd %.3f", prior, byError/nodes, byScatter/nodes)
		if share := byError / nodes; share < 0.85 || share > 0.99 || byScatter/nodes > 0.85 {
			t.Errorf("%v: error covers %.3f, and sd %.3f", prior, share, byScatter/nodes)
		}
	}
}

func TestMeansOverRegions(t *testing.T) {
	d := smallData(phantom.Test1)
	region := fixture.Must(field.ParseRegion("x=-0.5:0.5,z=0:0.8"))
	for _, prior := range []refine.Prior{refine.Smooth, refine.Auto} {
		_, r := both(t, d, refine.Options{Prior: prior, Nodes: 25})
		posterior := fixture.Must(r.Posterior(t.Context(), region))
		mean := posterior.Means[0]
		truth := fixture.Must(carleman.CellAverages("", phantom.Test1, r.C.Axes...).Mean(region))
		atANode := fixture.Must(posterior.Error.Mean(region))
		if math.Abs(mean.Value-truth) > 3*mean.Error || mean.Error > atANode/2 {
			t.Errorf("%v: %v for %.4f; the error at a node is %.2g", prior, mean, truth, atANode)
		}
		outside := field.Region{X: &field.Interval{Lo: 5, Hi: 6}}
		if _, err := r.Posterior(t.Context(), outside); !errors.Is(err, field.ErrRegion) {
			t.Errorf("a region outside the box gives %v", err)
		}
	}
	_, err := (&refine.Result{}).Posterior(t.Context())
	fixture.WantError(t, err, "converged", "Run")
}
