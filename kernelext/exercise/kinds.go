package exercise

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"
	"strings"
)

// nudge is what a student reads after a wrong answer: whole sentences.
type nudge string

func (n nudge) Error() string { return string(n) }

func nudgef(format string, args ...any) error { return nudge(fmt.Sprintf(format, args...)) }

const blank = nudge("Fill in your answer, and run the cell again.")

// number asks for a value, to within a share of it. want is called only when an answer is checked.
func number(want func() float64, tolerance float64, hint string) question {
	return question{
		judge: func(answer any) error {
			got, err := asNumber(answer)
			if err != nil {
				return err
			}
			return compare(got, want(), tolerance, hint)
		},
		mistake: func() any { return want()*(1+2*tolerance) + 1e-9 },
	}
}

// exactly wraps a constant, or a formula, for number.
func exactly(value float64) func() float64 { return func() float64 { return value } }

func asNumber(answer any) (float64, error) {
	switch v := reflect.ValueOf(answer); {
	case v.CanFloat():
		return v.Float(), nil
	case v.CanInt():
		return float64(v.Int()), nil
	}
	return 0, nudgef("The answer is a number, and you gave a %T.", answer)
}

// compare allows an error of a share of want.
func compare(got, want, tolerance float64, hint string) error {
	const rounding = 1e-12
	switch {
	case math.IsNaN(got):
		return blank
	case math.Abs(got-want) <= tolerance*math.Abs(want)+rounding:
		return nil
	case got < want:
		return nudgef("%.4g is too low. %s", got, hint)
	}
	return nudgef("%.4g is too high. %s", got, hint)
}

// choice asks for a letter. others says, for each wrong letter, why it is wrong.
func choice(letter string, others map[string]string) question {
	return question{
		judge: func(answer any) error {
			text, _ := answer.(string)
			text = strings.ToLower(strings.Trim(text, " ()"))
			if text == letter {
				return nil
			}
			if why, ok := others[text]; ok {
				return nudge(why)
			}
			letters := append(slices.Collect(maps.Keys(others)), letter)
			slices.Sort(letters)
			return nudgef("Answer with one of the letters %s, between double quotes.", strings.Join(letters, ", "))
		},
		mistake: func() any { return slices.Sorted(maps.Keys(others))[0] },
	}
}

// function asks for a function of one number, and tries it at some points.
func function(want func(float64) float64, points []float64, tolerance float64, hint string) question {
	judge := func(got func(float64) float64) error {
		for _, x := range points {
			err := compare(got(x), want(x), tolerance, hint)
			if errors.Is(err, blank) {
				return err
			} else if err != nil {
				return nudgef("At %g, %v", x, err)
			}
		}
		return nil
	}
	mistake := func(x float64) float64 { return want(x)*(1+2*tolerance) + 1e-9 }
	return value(judge, func() func(float64) float64 { return mistake })
}

// value asks for anything else: a slice, a matrix, a result, or a function of another shape.
func value[T any](judge func(T) error, mistake func() T) question {
	return question{
		judge: func(answer any) error {
			v := reflect.ValueOf(answer)
			if !v.IsValid() || v.IsZero() {
				return blank
			}
			wanted := reflect.TypeFor[T]()
			if !v.Type().AssignableTo(wanted) {
				return nudgef("The answer is a %v, and you gave a %T.", wanted, answer)
			}
			return judge(v.Convert(wanted).Interface().(T))
		},
		mistake: func() any { return mistake() },
	}
}

// must is for the library's calls on fixed, valid inputs.
func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}
