package main

import (
	"encoding/json"
	"io"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/carlemanlab/carlemanlab/carleman/datafile"
	"github.com/carlemanlab/carlemanlab/carleman/forward"
)

// decode runs a command line whose standard output must be one JSON object.
func decode(t *testing.T, line string) report {
	t.Helper()
	var out strings.Builder
	status := execute(t.Context(), strings.Fields(line), &out, io.Discard)
	var r report
	err := json.Unmarshal([]byte(out.String()), &r)
	if err != nil || r.FormatVersion != 1 || r.Status != status {
		t.Fatalf("carleman %s: status %d, %v:\n%s", line, status, err, &out)
	}
	return r
}

func TestJSON(t *testing.T) {
	t.Chdir(t.TempDir())
	expect(t, "simulate --phantom test1 --noise 0.01 --nodes 21 --times 101 --finer 2 --out d.npz", 0)
	r := decode(t, "reconstruct d.npz --nodes 15 --json --out c.npz")
	if r.Error != nil || r.Result["stage"] != "carleman" || r.Data["times"] != 101.0 || len(r.Written) != 1 {
		t.Errorf("got %+v", r)
	}
	for flags, kind := range map[string]string{
		"--epsilon 0 d.npz": "usage", "absent.npz": "not-found", "d.npz --out no/c.npz": "unwritable",
		"d.npz --nodes 15 --max-steps 1 --tolerance 1e-12": "no-convergence",
	} {
		r = decode(t, "reconstruct "+flags+" --json")
		if r.Error == nil || r.Error.Kind != kind || r.Result != nil {
			t.Errorf("%s: got %+v, want %s", flags, r.Error, kind)
		}
	}
	if finite(math.NaN()) != nil || finite(math.Inf(1)) != nil {
		t.Error("a number that is not finite must become null")
	}
}

func TestScreeningReachesBothStages(t *testing.T) {
	t.Chdir(t.TempDir())
	expect(t, "simulate --phantom test1 --noise 0.01 --nodes 21 --times 101 --finer 4 --out d.npz", 0)
	d, err := datafile.Read("d.npz", datafile.Given{})
	if err != nil {
		t.Fatal(err)
	}
	d.F[1].Set(10, 40, 85)
	if err := datafile.Write("d.npz", d); err != nil {
		t.Fatal(err)
	}
	r := decode(t, "reconstruct d.npz --nodes 15 --noise-g 0,0.006 --refine smooth --json")
	if r.Status != 0 || len(r.Screening) != 1 || r.Screening[0]["value"] != 85.0 || len(r.Warnings) != 1 {
		t.Errorf("screening found %v:\n%s", r.Screening, r.Summary)
	}
	r = decode(t, "reconstruct d.npz --nodes 15 --no-screening --json")
	if r.Screening != nil || r.Carleman == nil {
		t.Errorf("screening found %v, and the error is %v", r.Screening, r.Error)
	}
}

func TestAWorseRefinementGivesWayToItsStart(t *testing.T) {
	t.Chdir(t.TempDir())
	// The medium ends just beyond the faces, and refinement assumes that it goes on.
	side := forward.Side{Lo: -1, Hi: 1, Nodes: 21}
	source := func(x, _, z float64) float64 { return 2 * math.Exp(-6*(x*x+(z-0.2)*(z-0.2))) }
	model, err := forward.New(source, forward.Setup{X: side, Z: side, Margin: 0.1, T: 0.5, Times: 101}.Refined(2))
	if err != nil {
		t.Fatal(err)
	}
	d, err := forward.Simulate(t.Context(), model)
	if err != nil {
		t.Fatal(err)
	}
	if err := datafile.Write("d.npz", d); err != nil {
		t.Fatal(err)
	}
	r := decode(t, "reconstruct d.npz --nodes 21 --refine smooth --json --out c.npz")
	warned := slices.ContainsFunc(r.Warnings, func(w remark) bool { return w.Kind == "worse-than-start" })
	if r.Status != 3 || !warned {
		t.Fatalf("status %d:\n%s", r.Status, r.Summary)
	}
	written, _ := errorOf(t, "c.npz", source)
	if written.Stage != "carleman" {
		t.Errorf("the stage %s was written", written.Stage)
	}
}

func TestOutputsAreCheckedFirst(t *testing.T) {
	t.Chdir(t.TempDir())
	_ = os.Mkdir("folder.png", 0o755)
	_ = os.WriteFile("kept.npz", nil, 0o444)
	expect(t, "reconstruct absent.npz --plot folder.png", 1, "is a folder")
	expect(t, "reconstruct absent.npz --out kept.npz", 1, "read-only")
	expect(t, "simulate --c log(x) --out kept.npz", 1, "read-only")
	expect(t, "figures --out kept.npz/figures", 1, "not a folder")
	if os.Symlink("c.npz", "c.png") == nil {
		expect(t, "reconstruct absent.npz --out c.npz --plot c.png", 2, "same file")
		expect(t, "reconstruct c.npz --plot c.png", 2, "overwrite")
	}
}
