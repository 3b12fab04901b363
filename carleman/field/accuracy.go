package field

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
)

// Accuracy measures a field against a known truth, node by node.
type Accuracy struct {
	// L2 is ‖field − truth‖/‖truth‖, or the root mean square of the field if the truth is zero.
	L2 float64
	// Max is the largest absolute error.
	Max float64
	// Peaks has one entry for each inclusion, the uppermost first. An inclusion
	// is a connected region in which the truth has one sign and is not zero.
	Peaks []Peak
}

func (a Accuracy) String() string {
	text := fmt.Sprintf("relative L² error %.3f", a.L2)
	for _, p := range a.Peaks {
		text += fmt.Sprintf("; peak %.3f of %.3g", p.Found, p.True)
	}
	return text
}

// Peak is the extreme value inside one inclusion. A peak can be right while
// the picture is a blur: read it beside L2.
type Peak struct {
	Found, True float64
	X, Y, Z     float64 // where it was found
}

// RelativeError returns |Found − True|/|True|.
func (p Peak) RelativeError() float64 { return math.Abs(p.Found/p.True - 1) }

// Compare measures f against the truth at its nodes. For a truth that is a Field, pass its At method.
func Compare(f *Field, truth Func) (Accuracy, error) { return compare(f, truth, Sample) }

// CompareCells measures f against the truth's CellAverages. Prefer it for a truth that jumps: a node on
// an edge has no one true value, so that Compare finds a large error even in a perfect answer.
func CompareCells(f *Field, truth Func) (Accuracy, error) { return compare(f, truth, CellAverages) }

func compare(f *Field, truth Func, onGrid func(string, Func, ...Axis) *Field) (Accuracy, error) {
	if err := f.Validate(); err != nil {
		return Accuracy{}, err
	}
	if truth == nil {
		return Accuracy{}, errors.New("carleman: the truth is nil: pass a function of x, y and z")
	}
	want := onGrid("", truth, f.Axes...).Values
	distance := floats.Distance(f.Values, want, 2)
	if !number.Finite(distance) {
		return Accuracy{}, errors.New("carleman: the field or the truth is not finite at some node: compare finite ones")
	}
	scale := floats.Norm(want, 2)
	if scale == 0 {
		scale = math.Sqrt(float64(len(want)))
	}
	a := Accuracy{L2: distance / scale, Max: floats.Distance(f.Values, want, math.Inf(1))}
	for seed := range want {
		if want[seed] != 0 {
			a.Peaks = append(a.Peaks, takeInclusion(f, want, seed))
		}
	}
	slices.SortStableFunc(a.Peaks, func(p, q Peak) int { return cmp.Compare(q.Z, p.Z) })
	return a, nil
}

// takeInclusion finds the peak of the inclusion around seed by a flood fill, which erases it from want.
func takeInclusion(f *Field, want []float64, seed int) Peak {
	sign := math.Copysign(1, want[seed])
	best := seed
	height := 0.0
	for stack := []int{seed}; len(stack) > 0; {
		i := number.Last(stack)
		stack = stack[:len(stack)-1]
		if sign*want[i] <= 0 {
			continue
		}
		height = max(height, sign*want[i])
		want[i] = 0
		if sign*f.Values[i] > sign*f.Values[best] {
			best = i
		}
		stack = appendNeighbours(stack, f.Axes, i)
	}
	x, y, z := f.Position(best)
	return Peak{Found: f.Values[best], True: sign * height, X: x, Y: y, Z: z}
}

func appendNeighbours(list []int, axes []Axis, index int) []int {
	stride := 1
	for _, axis := range slices.Backward(axes) {
		node := index / stride % len(axis.Nodes)
		if node > 0 {
			list = append(list, index-stride)
		}
		if node+1 < len(axis.Nodes) {
			list = append(list, index+stride)
		}
		stride *= len(axis.Nodes)
	}
	return list
}
