package scene

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/carlemanlab/carlemanlab/kernelext/figure"
)

// Axis is a finite range of positive length.
type Axis struct {
	Label    string
	Min, Max float64
	Log      bool
	Whole    bool // ticks fall on whole numbers
}

func newAxis(r figure.Range, log bool) Axis {
	a := Axis{Min: max(-huge, min(r.Min, huge)), Max: max(-huge, min(r.Max, huge)), Log: log}
	if !(a.Min <= a.Max) || log && a.Min <= 0 {
		a.Min, a.Max = 1, 1
	}
	size := max(math.Abs(a.Min), math.Abs(a.Max))
	switch {
	case log:
		a.Min = math.Pow(10, math.Floor(math.Log10(max(a.Min, 1/huge))+1e-9))
		a.Max = max(10*a.Min, math.Pow(10, math.Ceil(math.Log10(a.Max)-1e-9)))
	case size < 1/huge:
		a.Min, a.Max = -1, 1
	case a.Max-a.Min < 1e-10*size:
		a.Min, a.Max = a.Min-size/10, a.Max+size/10
	}
	return a
}

// padded keeps curves off the frame.
func (a Axis) padded() Axis {
	if margin := (a.Max - a.Min) / 25; !a.Log {
		a.Min, a.Max = a.Min-margin, a.Max+margin
	}
	return a
}

func (a Axis) shows(v float64) bool { return math.Abs(v) <= huge && (!a.Log || v >= 1/huge) }

// Ticks returns three to seven round values on the axis, or the ends of a short log axis.
func (a Axis) Ticks() (ticks []float64) {
	if a.Log {
		lo, hi := int(math.Round(math.Log10(a.Min))), int(math.Round(math.Log10(a.Max)))
		for e := lo; e <= hi; e += (hi - lo + 5) / 6 {
			ticks = append(ticks, max(a.Min, min(math.Pow10(e), a.Max)))
		}
		return ticks
	}
	rough := (a.Max - a.Min) / 6
	step := math.Pow(10, math.Floor(math.Log10(rough)))
	for _, multiple := range []float64{1, 2, 5, 10} {
		if multiple*step >= rough {
			step *= multiple
			break
		}
	}
	if a.Whole {
		step = max(step, 1)
	}
	for k := math.Ceil(a.Min/step - 1e-9); k <= a.Max/step+1e-9; k++ {
		ticks = append(ticks, max(a.Min, min(k*step, a.Max)))
	}
	return ticks
}

// Format writes a value with as many digits as the axis resolves.
func (a Axis) Format(v float64) string {
	digits := 1
	if !a.Log {
		if math.Abs(v) < 1e-4*(a.Max-a.Min) {
			return "0"
		}
		digits = max(2, 3+int(math.Floor(math.Log10(math.Abs(v)/(a.Max-a.Min)))))
	}
	v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'g', digits, 64), 64)
	text := strconv.FormatFloat(v, 'f', -1, 64)
	if size := math.Abs(v); size < 1e-3 || size >= 1e5 || a.Log && size < 0.01 {
		mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(v, 'e', -1, 64), "e")
		power, _ := strconv.Atoi(exponent)
		text = fmt.Sprintf("%se%d", mantissa, power)
	}
	return strings.ReplaceAll(text, "-", "−")
}
