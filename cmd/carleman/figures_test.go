package main

import (
	"testing"

	"github.com/carlemanlab/carlemanlab/kernelext/paper"
)

func TestCheckingOneFigure(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, line := range []string{"--out f --only 2", "--check f --only 0", "--check f --only 5"} {
		expect(t, "figures "+line, 2, "from 1 to 4")
	}
	if testing.Short() {
		t.Skip("draws a figure for print")
	}
	bundle, err := paper.OneFigure(t.Context(), 2)
	if err != nil {
		t.Fatal(err)
	}
	bundle.Figures["figure3-test2"] = bundle.Figures["figure2-test1"]
	err = bundle.Write("f")
	if err != nil {
		t.Fatal(err)
	}
	expect(t, "figures --check f --only 2", 0, "figure 2 of f agrees", "not recomputed")
	expect(t, "figures --check f --only 3", 1, "figure3-test2-panel2.csv")
	expect(t, "figures --check f --only 1", 1, "figure1-mismatch")
}
