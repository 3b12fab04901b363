package e2e

import (
	"encoding/json"
	"io"
	"path/filepath"
	"strings"
	"testing"

	"github.com/carlemanlab/carlemanlab"
	"github.com/carlemanlab/carlemanlab/kernelext/lab"
)

const newDocumentation = "func forward.New("

// firstSteps are a newcomer's cells, in order. Shift-Tab is pressed at ‸.
var firstSteps = []struct {
	cell, want string
	hints      int
}{
	{cell: "%%\nShow(1)", want: "Hint: Show comes from kernelext", hints: 1},
	{cell: imports},
	{cell: "%%\nλ, n := 2, 21\nShow(λ * n)", want: "42"},
	{cell: "%%\nShow(λ, n)", want: "Hint: λ was declared below %%", hints: 1},
	{cell: "%%\nShow(data)", want: "Hint: if data is declared in another cell", hints: 1},
	{cell: "%%\nShow(forward.Nwe)", want: "undefined: forward.Nwe"},
	{cell: "var λ = 3\n%%\nShow(λ * 5)", want: "15"},
	{cell: "%%\nforward.New(‸", want: newDocumentation},
	{cell: "%%\nforward.New(‸)", want: newDocumentation},
	{cell: "var problem = Must(forward.New(phantom.Test1, ‸", want: newDocumentation},
	{cell: "%%\nShow(‸", want: "Show displays values"},
	{cell: "import \"" + module + "/carleman/forward\"\n%%\nforward.New(‸\nShow(λ)", want: newDocumentation},
	{cell: "%%\nShow(λ * 7)", want: "21"},
}

func TestHintsAndShiftTab(t *testing.T) {
	long(t)
	t.Parallel() // it mostly waits for GoNB to connect to gopls
	l := must(lab.Open(root, carlemanlab.Source, io.Discard))
	check(l.Setup(t.Context()))
	python := l.Python(t.Context(), filepath.Join(root, "e2e", "testdata", "converse.py"))
	for _, step := range firstSteps {
		python.Args = append(python.Args, step.cell)
	}
	var complaint strings.Builder
	python.Stderr = &complaint
	output, err := python.Output()
	if err != nil {
		t.Fatalf("%v\n%s", err, &complaint)
	}
	var answers []string
	check(json.Unmarshal(output, &answers))
	for i, step := range firstSteps {
		answer := answers[i]
		hints := strings.Count(answer, "Hint:")
		if !strings.Contains(answer, step.want) || hints != step.hints {
			t.Errorf("%q: want %q and %d hints in:\n%s", step.cell, step.want, step.hints, answer)
		}
		if hints > 0 {
			contains(t, answer, "undefined: ")
		}
	}
}
