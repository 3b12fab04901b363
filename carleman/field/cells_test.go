package field_test

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman/field"
	"github.com/carlemanlab/carlemanlab/carleman/internal/fixture"
	"github.com/carlemanlab/carlemanlab/carleman/phantom"
)

func ExampleCompareCells() {
	step := func(_, _, z float64) float64 { return indicator(z > 0) }
	perfect := field.CellAverages("c", step, field.Span("z", -1, 1, 5))
	atNodes, _ := field.Compare(perfect, step)
	overCells, _ := field.CompareCells(perfect, step)
	fmt.Printf("%v: %.2f at the nodes, %.2f over the cells\n", perfect.Values, atNodes.L2, overCells.L2)
	// Output: [0 0 0.5 1 1]: 0.35 at the nodes, 0.00 over the cells
}

func indicator(inside bool) float64 {
	if inside {
		return 1
	}
	return 0
}

// cell returns the ends of the cell of the node at a position.
func cell(axis field.Axis, at float64) (lo, hi float64) {
	i := floats.NearestIdx(axis.Nodes, at)
	return (axis.Nodes[max(i-1, 0)] + at) / 2, (axis.Nodes[min(i+1, len(axis.Nodes)-1)] + at) / 2
}

// overlap returns the share of that cell that lies between from and to.
func overlap(axis field.Axis, at, from, to float64) float64 {
	lo, hi := cell(axis, at)
	return max(0, min(hi, to)-max(lo, from)) / (hi - lo)
}

func TestCellAveragesOfASmoothFunctionAreExactAndCheap(t *testing.T) {
	x := field.Axis{Name: "x", Nodes: []float64{0, 0.1, 0.5, 2}}
	y, z := field.Span("y", -1, 1, 3), field.Span("z", 0, 1, 4)
	calls := 0
	got := field.CellAverages("c", func(x, y, z float64) float64 { calls++; return x*x + y*z }, x, y, z)
	want := field.Sample("c", func(atX, atY, atZ float64) float64 {
		x0, x1 := cell(x, atX)
		y0, y1 := cell(y, atY)
		z0, z1 := cell(z, atZ)
		return (x0*x0+x0*x1+x1*x1)/3 + (y0+y1)*(z0+z1)/4
	}, x, y, z)
	if !floats.EqualApprox(got.Values, want.Values, 1e-5) || calls > (1+5*5*5)*len(want.Values) {
		t.Errorf("got %v in %d calls, want %v", got.Values, calls, want.Values)
	}
}

func TestCellAveragesOfThePapersSharpTests(t *testing.T) {
	for _, nodes := range [][2]int{{41, 81}, {26, 34}, {12, 18}} {
		x, z := field.Span("x", -1, 1, nodes[0]), field.Span("z", -1, 1, nodes[1])
		bars := field.Sample("c", func(_, _, at float64) float64 {
			return overlap(z, at, -0.8, -0.4) + overlap(z, at, 0.4, 0.8)
		}, x, z)
		letter := field.Sample("c", func(atX, _, atZ float64) float64 {
			top := overlap(x, atX, -0.6, 0.6) * overlap(z, atZ, 0.3, 0.7)
			return top + overlap(x, atX, -0.2, 0.2)*overlap(z, atZ, -0.7, 0.3)
		}, x, z)
		two := fixture.Must(field.CompareCells(bars, phantom.Test2))
		three := fixture.Must(field.CompareCells(letter, phantom.Test3))
		t.Log(nodes, two.L2, three.L2)
		if two.L2 > 0.005 || three.L2 > 0.005 || len(two.Peaks) != 2 {
			t.Errorf("on %v nodes: %v; %v", nodes, two, three)
		}
	}
}

func TestCellAveragesOfADisc(t *testing.T) {
	const radius, strips = 0.43, 2000
	x, z := field.Span("x", -1, 1, 21), field.Span("z", -1, 1, 31)
	// Each thin strip of a cell meets the disc in a chord, whose length is known.
	exact := field.Sample("c", func(atX, _, atZ float64) float64 {
		lo, hi := cell(x, atX)
		sum := 0.0
		for i := range strips {
			at := lo + (float64(i)+0.5)*(hi-lo)/strips
			half := math.Sqrt(max(0, radius*radius-at*at))
			sum += overlap(z, atZ, 0.1-half, 0.1+half)
		}
		return sum / strips
	}, x, z)
	disc := func(x, _, z float64) float64 { return indicator(math.Hypot(x, z-0.1) < radius) }
	a := fixture.Must(field.CompareCells(exact, disc))
	t.Log(a.L2)
	if a.L2 > 0.005 {
		t.Error(a)
	}
}

func TestCellAveragesAtACornerOnAnUnevenGrid(t *testing.T) {
	octant := func(x, y, z float64) float64 { return indicator(x > 0 && y > 0 && z > 0) }
	x := field.Axis{Name: "x", Nodes: []float64{-1, 0, 3}}
	got := field.CellAverages("c", octant, x, field.Span("y", -1, 1, 3), field.Span("z", -1, 1, 3)).At(0, 0, 0)
	if want := 0.75 * 0.5 * 0.5; math.Abs(got-want) > 1e-12 {
		t.Errorf("got %g, want %g", got, want)
	}
}

func TestCompareCellsRefusesWhatItCannotMeasure(t *testing.T) {
	f := field.Sample("c", phantom.Test1, field.Span("x", -1, 1, 3), field.Span("z", -1, 1, 3))
	_, err := field.CompareCells(f, nil)
	fixture.WantError(t, err, "truth is nil")
	_, err = field.CompareCells(f, func(x, _, _ float64) float64 { return math.Sqrt(x) })
	fixture.WantError(t, err, "not finite")
}
