package main

import "testing"

func TestYMakesAFormulaSolid(t *testing.T) {
	for text, want := range map[string]int{"x*(z>0)": 2, "x*(y>0)": 3, "y%2": 3} {
		_, dim, err := parseFormula("c", text)
		if err != nil || dim != want {
			t.Errorf("%s has %d dimensions (%v), want %d", text, dim, err, want)
		}
	}
}

func TestABadFormulaIsAMistakeOfUsage(t *testing.T) {
	t.Chdir(t.TempDir())
	expect(t, "simulate --c 2*w --out d.npz", 2, "--c", "unknown name w", "use x, y, z")
}
