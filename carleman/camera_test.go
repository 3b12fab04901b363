package carleman_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/forward"
	"github.com/carlemanlab/carlemanlab/carleman/internal/fixture"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tensor"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
	"github.com/carlemanlab/carlemanlab/carleman/phantom"
	"github.com/carlemanlab/carlemanlab/carleman/refine"
	"github.com/carlemanlab/carlemanlab/carleman/uncertainty"
)

var (
	pixelNoise = carleman.Noise{F: carleman.Level{Additive: 0.004}}
	// smallSystem leaves mostly the work on the samples.
	smallSystem = carleman.Cutoff{X: 6, Y: 6, T: 5, Nodes: 15}
)

// camera films the upper face of an insulated slab. It interpolates a coarse simulation, and adds noise.
func camera(pixels, frames int) *carleman.Data {
	side := forward.Side{Lo: -1, Hi: 1, Nodes: 17}
	setup := forward.Setup{X: side, Y: side, Z: side, T: 0.5, Times: frames, InsulatedSides: true}
	setup.Conditions = [2]measure.Condition{{Kind: measure.Insulated}, {Kind: measure.Insulated}}
	d := fixture.Simulate(phantom.Ellipsoid, setup)
	positions := tensor.Span(-1, 1, pixels)
	along := tensor.Interpolation(d.X, positions, 6, 0)
	values := tensor.Apply(mat.DenseCopyOf(d.F[carleman.Upper]).RawMatrix().Data, along, along, tensor.Identity(frames))
	d.X, d.Y = positions, positions
	d.F = [2]*mat.Dense{carleman.Upper: mat.NewDense(pixels*pixels, frames, values)}
	d.G = [2]*mat.Dense{}
	return fixture.Must(forward.AddNoise(d, pixelNoise, 1))
}

func TestBinsGiveWhatThePixelsGive(t *testing.T) {
	fixture.Long(t)
	ctx := t.Context()
	d := camera(65, 61)
	for k := range d.T {
		d.F[carleman.Upper].Set(1000, k, 0)
		d.F[carleman.Upper].Set(2000, k, math.NaN())
	}
	d.F[carleman.Upper].Set(3000, 30, -9999)

	bins := fixture.Must(carleman.Reconstruct(ctx, d, carleman.Options{Cutoff: smallSystem, Noise: &pixelNoise}))
	// Without binning, the search for the cut-off must still not ask for the memory of a system.
	pixels := fixture.Must(carleman.Reconstruct(ctx, d, carleman.Options{Cutoff: smallSystem, Unbinned: true}))
	if len(bins.C.Axes[0].Nodes) != 33 || len(pixels.C.Axes[0].Nodes) != 65 || bins.Noise != pixelNoise ||
		len(bins.Screening.Findings) != 2 || !strings.Contains(bins.String(), "into 33 × 33 bins") {
		t.Errorf("got\n%v\nand\n%v", bins, pixels)
	}
	difference := fixture.L2(bins.C, pixels.C.At)
	sameVerdict := bins.Verdict.Fits == pixels.Verdict.Fits && bins.Boundary.Missing == pixels.Boundary.Missing
	if difference > 0.03 || !sameVerdict {
		t.Errorf("c differs by %g between\n%v\nand\n%v", difference, bins, pixels)
	}
	binsSD := fixture.Must(uncertainty.Deviation(ctx, d, bins.Noise, bins))
	pixelsSD := fixture.Must(uncertainty.Deviation(ctx, d, pixels.Noise, pixels))
	// Each is accurate to 4%.
	if apart := fixture.L2(binsSD, pixelsSD.At); apart > 0.12 {
		t.Errorf("the deviations differ by %g", apart)
	}
}

func TestABinnedResultTakesTheOriginalData(t *testing.T) {
	ctx := t.Context()
	d := camera(50, 41)
	r := fixture.Must(carleman.Reconstruct(ctx, d, carleman.Options{Cutoff: smallSystem}))
	if err := d.Geometry().Match(r.Boundary.Geometry()); err != nil || r.Binning == nil {
		t.Fatalf("%v; %v", err, r.Binning)
	}
	fixture.Must(r.Fit(ctx, d))
	fixture.Must(r.Judge(ctx, d, r.C))

	system := fixture.Must(carleman.NewSystem(ctx, r.Boundary, r.Weights.Weights))
	system = fixture.Must(system.WithData(ctx, d))
	verdict := fixture.Must(system.Assess(ctx, d, r.Noise, r.Steps[len(r.Steps)-1]))
	if verdict.Misfit != r.Verdict.Misfit || verdict.Noise != r.Verdict.Noise {
		t.Errorf("got %v, want %v", verdict, r.Verdict)
	}
	spread := fixture.Must(uncertainty.PointSpread(ctx, d, r, uncertainty.Point{X: 0.4, Z: 0.6}))
	if x, y, _ := spread.Position(floats.MaxIdx(spread.Values)); math.Hypot(x-0.4, y) > 0.2 {
		t.Errorf("a point at (0.4, 0) is seen at (%g, %g)", x, y)
	}
}

// BenchmarkCamera reports the bytes of samples that are taken in a second, which must not fall as the camera grows.
func BenchmarkCamera(b *testing.B) {
	const frames = 500
	for _, pixels := range []int{64, 128, 256} {
		b.Run(fmt.Sprint(pixels), func(b *testing.B) {
			d := camera(pixels, frames)
			b.SetBytes(int64(8 * pixels * pixels * frames))
			b.ReportAllocs()
			for b.Loop() {
				fixture.Must(carleman.Reconstruct(b.Context(), d, carleman.Options{Cutoff: smallSystem}))
			}
		})
	}
}

func TestRefinementTakesACamera(t *testing.T) {
	fixture.Long(t)
	ctx := t.Context()
	d := camera(50, 41)
	d.F[carleman.Upper].Set(1000, 30, -9999)
	start := fixture.Must(carleman.Reconstruct(ctx, d, carleman.Options{Cutoff: smallSystem}))
	for _, from := range []*carleman.Result{start, nil} {
		r := fixture.Must(refine.Run(ctx, d, from, refine.Options{Nodes: 11}))
		before, after := fixture.L2(start.C, phantom.Ellipsoid), fixture.L2(r.C, phantom.Ellipsoid)
		ofAPixel := math.Abs(r.Noise.F.Additive/pixelNoise.F.Additive-1) < 0.1
		if r.Binning == nil || len(r.C.Axes[0].Nodes) > 40 || after >= before || !r.Fits() || !ofAPixel {
			t.Errorf("the error goes from %.3f to %.3f; %v:\n%v", before, after, r.Binning, r)
		}
		spread := fixture.Must(uncertainty.PointSpread(ctx, d, r, uncertainty.Point{X: 0.4, Z: 0.6}))
		if x, y, _ := spread.Position(floats.MaxIdx(spread.Values)); math.Hypot(x-0.4, y) > 0.2 {
			t.Errorf("a point at (0.4, 0) is seen at (%g, %g)", x, y)
		}
	}
}
