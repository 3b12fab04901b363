package scene

import (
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

func (a Axis) holds(v float64) bool { return v >= a.Min && v <= a.Max }

// Ticks returns three to seven round values on the axis, or the ends of a short log axis.
func (a Axis) Ticks() (ticks []float64) {
	const most = 6 // intervals
	if a.Log {
		lo, hi := math.Ceil(math.Log10(a.Min)-1e-9), math.Floor(math.Log10(a.Max)+1e-9)
		step := max(1, roundStep((hi-lo)/most))
		for e := math.Ceil(lo/step) * step; e <= hi; e += step {
			ticks = append(ticks, max(a.Min, min(math.Pow10(int(e)), a.Max)))
		}
		return ticks
	}
	step := roundStep((a.Max - a.Min) / most)
	if a.Whole {
		step = max(step, 1)
	}
	for k := math.Ceil(a.Min/step - 1e-9); k <= a.Max/step+1e-9; k++ {
		ticks = append(ticks, max(a.Min, min(k*step, a.Max)))
	}
	return ticks
}

// roundStep returns the least of 1, 2 or 5 times a power of ten that is at least rough.
func roundStep(rough float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(rough)))
	for _, multiple := range []float64{1, 2, 5} {
		if multiple*power >= rough {
			return multiple * power
		}
	}
	return 10 * power
}

// Format writes a value with as many digits as the axis resolves. An axis has one format for all its
// values: powers of ten, as in 10⁻³ or 2×10⁻³, if it is logarithmic or its values are tiny or huge.
func (a Axis) Format(v float64) string {
	digits := 1
	if !a.Log {
		if math.Abs(v) < 1e-4*(a.Max-a.Min) {
			return "0"
		}
		digits = max(2, 3+int(math.Floor(math.Log10(math.Abs(v)/(a.Max-a.Min)))))
	}
	size := max(math.Abs(a.Min), math.Abs(a.Max))
	return format(v, digits, a.Log || size < 0.01 || size >= 1e5)
}

func format(v float64, digits int, scientific bool) string {
	v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'g', digits, 64), 64)
	text := strconv.FormatFloat(v, 'f', -1, 64)
	if scientific {
		mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(v, 'e', -1, 64), "e")
		power, _ := strconv.Atoi(exponent)
		text = strings.TrimPrefix(mantissa+"×10", "1×") + superscript(strconv.Itoa(power))
	}
	return strings.ReplaceAll(text, "-", "−")
}

// brief writes a value in a note.
func brief(v float64) string {
	size := math.Abs(v)
	return format(v, 3, size != 0 && (size < 0.001 || size >= 1e5))
}
