package carleman

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Accuracy measures a field against a known truth, at the field's nodes.
type Accuracy struct {
	// L2 is ‖field − truth‖/‖truth‖, or the root mean square of the field if the truth is zero.
	L2 float64
	// Max is the largest absolute error.
	Max float64
	// Peaks has one entry for each inclusion, the uppermost first. An inclusion
	// is a connected region in which the truth has one sign and is not zero.
	Peaks []Peak
}

// Peak is the extreme value inside one inclusion. A peak can be right while
// the picture is a blur: read it beside L2.
type Peak struct {
	Found, True float64
	X, Y, Z     float64 // where it was found
}

// RelativeError returns |Found − True|/|True|.
func (p Peak) RelativeError() float64 { return math.Abs(p.Found/p.True - 1) }

// Compare measures f, which may be c or v, against the truth. For a truth
// that is a Field, pass its At method.
func Compare(f *Field, truth Func) (Accuracy, error) {
	if err := f.Validate(); err != nil {
		return Accuracy{}, err
	}
	if truth == nil {
		return Accuracy{}, errors.New("carleman: the truth is nil: pass a function of x, y and z")
	}
	want := Sample("", truth, f.Axes...).Values
	a := Accuracy{L2: floats.Distance(f.Values, want, 2), Max: floats.Distance(f.Values, want, math.Inf(1))}
	if !finite(a.L2) {
		return Accuracy{}, errors.New("carleman: the field or the truth is not finite at some node: compare finite ones")
	}
	if size := floats.Norm(want, 2); size > 0 {
		a.L2 /= size
	} else {
		a.L2 /= math.Sqrt(float64(len(want)))
	}
	for seed := range want {
		if want[seed] != 0 {
			a.Peaks = append(a.Peaks, takeInclusion(f, want, seed))
		}
	}
	slices.SortStableFunc(a.Peaks, func(p, q Peak) int { return cmp.Compare(q.Z, p.Z) })
	return a, nil
}

// takeInclusion finds the peak of the inclusion around seed, and erases it from want.
func takeInclusion(f *Field, want []float64, seed int) Peak {
	sign, best, height := math.Copysign(1, want[seed]), seed, 0.0
	for stack := []int{seed}; len(stack) > 0; {
		i := last(stack)
		if stack = stack[:len(stack)-1]; !(sign*want[i] > 0) {
			continue
		}
		height, want[i] = max(height, sign*want[i]), 0
		if sign*f.Values[i] > sign*f.Values[best] {
			best = i
		}
		stride := 1
		for _, axis := range slices.Backward(f.Axes) {
			at := i / stride % len(axis.Nodes)
			if at > 0 {
				stack = append(stack, i-stride)
			}
			if at+1 < len(axis.Nodes) {
				stack = append(stack, i+stride)
			}
			stride *= len(axis.Nodes)
		}
	}
	at := f.position(best)
	return Peak{f.Values[best], sign * height, at[0], at[1], at[2]}
}

func (a Accuracy) String() string {
	text := fmt.Sprintf("relative L² error %.3f", a.L2)
	for _, p := range a.Peaks {
		text += fmt.Sprintf("; peak %.3f of %.3g", p.Found, p.True)
	}
	return text
}
