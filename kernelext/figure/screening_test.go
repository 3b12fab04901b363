package figure_test

import (
	"slices"
	"testing"

	"github.com/carlemanlab/carlemanlab/carleman/forward"
	"github.com/carlemanlab/carlemanlab/carleman/phantom"
	"github.com/carlemanlab/carlemanlab/carleman/screen"
	"github.com/carlemanlab/carlemanlab/kernelext/figure"
)

func TestAnErrorCodeDoesNotFlattenItsRecord(t *testing.T) {
	side := forward.Side{Lo: -1, Hi: 1, Nodes: 21}
	model, err := forward.New(phantom.Test1, forward.Setup{X: side, Z: side, Margin: 1, T: 0.5, Times: 101})
	if err != nil {
		t.Fatal(err)
	}
	d, err := forward.Simulate(t.Context(), model)
	if err != nil {
		t.Fatal(err)
	}
	d.F[1].Set(10, 50, -9999)
	report, err := screen.Run(t.Context(), d)
	if err != nil {
		t.Fatal(err)
	}
	f, err := figure.Screening(d, report)
	if err != nil || len(f.Frames[0].Panels) != 2 {
		t.Fatalf("want the map and one record; error: %v", err)
	}
	flagged := f.Frames[0].Panels[1].Curves[1]
	if !slices.Equal(flagged.X, d.T[50:51]) || flagged.Y[0] < 1 || flagged.Name != "left out, off the scale" {
		t.Errorf("the spike is drawn as %+v", flagged)
	}
}
