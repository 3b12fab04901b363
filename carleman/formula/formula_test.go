package formula

import (
	"math"
	"slices"
	"strings"
	"testing"
)

func TestFormulaValues(t *testing.T) {
	const x, y, z = 0.5, 2, -0.25
	for text, want := range map[string]float64{
		// A test in arithmetic.
		"exp(-x^2)*(z>0)": 0,
		"exp(-x^2)*(z<0)": math.Exp(-0.25),
		"x>0":             1,
		"(x>0)+(z<0)":     2,
		"(z>0)-(x>0)":     -1,
		"(x>0)/4":         0.25,
		"3^(x>0)":         3,
		"(z>0)**2":        0,
		"(x>0)%2":         1,
		"-(x>0)":          -1,
		"+(x>0)":          1,
		"true+true":       2,
		"exp(x>0)":        math.E,
		"let t=x>0; 2*t":  2,

		// In min and max, comparisons and branches.
		"max(x>0, 0.5)":           1,
		"min(x>0, z>0, 3)":        0,
		"(x>0)>(z>0)":             1,
		"(x>0)==1":                1,
		"(x>0)==(z>0)":            0,
		"(x>0)!=(z>0)":            1,
		"3*(-1<z+x<1)":            3,
		"(x>0)+(z<0)>=2 ? 7 : 8":  7,
		"3*(x>0 ? z<0 : 5)":       3,
		"3*(x<0 ? z<0 : 5)":       15,
		"(x<0 ? 1 : 2.5)==2.5":    1,
		"-(x>0 ? z<0 : z>0)":      -1,
		"if x>0 { z<0 } else {4}": 1,

		// Logic.
		"2*(x>0 and z<0)":            2,
		"2*(x<0 or z>0)":             0,
		"2*(not (x<0))":              2,
		"!(x>0) || z<0 && y>1":       1,
		"(x>0 ? z<0 : z>0) and true": 1,

		// Whole numbers are reals.
		"1/2":                     0.5,
		"2^-1":                    0.5,
		"-2^2":                    -4,
		"2^3^2":                   512,
		"2^64":                    0x1p64,
		"10000000000*10000000000": 1e20,
		"1/0":                     math.Inf(1),
		"7%4":                     3,
		"-7%4":                    -3,
		"7.5%2":                   1.5,
		"x%0.375":                 0.125,
		"max(1, 2)/4":             0.5,

		// Lists.
		"max([x, z])":                 0.5,
		"[4, 5, 6][(x>0 ? 1 : 0)+1]":  6,
		"2*(y in [1, 2])":             2,
		"{a: 3}.a+(\"up\" == \"up\")": 4,
	} {
		f, _, err := InSpace(text)
		if err != nil {
			t.Errorf("%s: %v", text, err)
			continue
		}
		got := f(x, y, z)
		if got != want {
			t.Errorf("%s is %g, want %g", text, got, want)
		}
	}
}

func TestAFormulaOnAFaceTakesTime(t *testing.T) {
	f, uses, err := OnFace("x+10*tan(0)+100*t")
	if err != nil || f(1, 2, 3) != 301 || !slices.Equal(uses, []string{"x", "t"}) {
		t.Errorf("it uses %v (%v), want x and t, and the value 301", uses, err)
	}
	_, _, err = OnFace("z")
	if err == nil || !strings.Contains(err.Error(), "use x, y, t") {
		t.Errorf("z on a face: %v", err)
	}
}

func TestRefusedFormulas(t *testing.T) {
	for text, phrase := range map[string]string{
		"2*w":         "unknown name w",
		"w%2":         "unknown name w",
		"exp(w)":      "unknown name w",
		"floor(x)":    "unknown name floor",
		"x+":          "unexpected token",
		`"a"`:         "not a number",
		`2*"a"`:       "string",
		"not x>0":     "float64", // not binds more tightly than >
		"x>0 and z+1": "float64",
		"x+1 ? 1 : 2": "non-bool",
	} {
		_, _, err := InSpace(text)
		if err == nil || !strings.Contains(err.Error(), phrase) || !strings.Contains(err.Error(), Help) {
			t.Errorf("%s: got %v, want an error with %q and the help", text, err, phrase)
		}
	}
}
