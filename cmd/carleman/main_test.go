package main

import (
	"math"
	"os"
	"strings"
	"testing"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/datafile"
)

// expect runs a command line, and checks its status and that its output holds the phrases.
func expect(t *testing.T, line string, status int, phrases ...string) {
	t.Helper()
	var out strings.Builder
	if got := execute(t.Context(), strings.Fields(line), &out, &out); got != status {
		t.Errorf("carleman %s: status %d, want %d:\n%s", line, got, status, &out)
	}
	for _, phrase := range phrases {
		if !strings.Contains(out.String(), phrase) {
			t.Errorf("carleman %s: no %q in:\n%s", line, phrase, &out)
		}
	}
}

func errorOf(t *testing.T, path string, truth carleman.Func) (datafile.Result, float64) {
	t.Helper()
	r, err := datafile.ReadResult(path)
	if err != nil {
		t.Fatal(err)
	}
	accuracy, _ := carleman.Compare(r.C, truth)
	return r, accuracy.L2
}

func TestFromAFormulaToC(t *testing.T) {
	long(t)
	t.Chdir(t.TempDir())
	truth := func(x, _, z float64) float64 { return 2 * math.Exp(-6*(x*x+z*z)) }
	const simulate = "simulate --c 2*exp(-6*(x^2+z^2)) --noise 0.002 --seed 3 --nodes 21 --times 101 --finer 3 --out "
	for in, out := range map[string]string{"d.npz": "c.csv", "d.mat": "c.npz", "d.csv": "c.mat"} {
		expect(t, simulate+in, 0)
		expect(t, "reconstruct "+in+" --p 2 --nodes 21 --plot c.svg --out "+out, 0, "converged", "fits the data", "multiplicative", "wrote c.svg")
		if r, l2 := errorOf(t, out, truth); l2 > 0.35 || r.Stage != "carleman" || r.SD != nil {
			t.Errorf("%s: stage %s, error %.3f", out, r.Stage, l2)
		}
	}
	sheet, _ := os.ReadFile("c.svg")
	for _, words := range []string{"Carleman method", "Standard deviation", "Convergence", "Upper face", "simulated"} {
		if !strings.Contains(string(sheet), words) {
			t.Errorf("the plot lacks %q", words)
		}
	}
	expect(t, "reconstruct d.npz --nodes 21 --lambda 0", 0, "weights:  λ = 0,", "fits the data")
	expect(t, "reconstruct --refine smooth d.npz --min 0 --outside-c 0 --outside-p 2 --uncertainty --out r.npz --plot r.pdf", 0, "stage:    refined-smooth", "excludes the blur")
	if r, l2 := errorOf(t, "r.npz", truth); l2 > 0.1 || r.Stage != "refined-smooth" || r.SD == nil {
		t.Errorf("refined: stage %s, error %.3f", r.Stage, l2)
	}
	expect(t, "reconstruct d.npz --method newton --n 9,8 --trust 0.004 --epsilon 0.02 --lambda 3 --noise-g 0.001,0 --nodes 15", 0,
		"steps of newton", "N = (9, 8)", "λ = 3, z₀ = -10, ε = 0.02", "trust = 0.004", "g: additive, sd 0.001")
	expect(t, "reconstruct d.npz --out d.npz", 2, "overwrite")
}

func TestAsPrintedFailsAndWritesNothing(t *testing.T) {
	t.Chdir(t.TempDir())
	expect(t, "simulate --phantom test1 --noise 0.05 --seed 1 --out data.npz", 0, "81 positions and 4001 times")
	expect(t, "reconstruct data.npz --out c.npz --as-printed", 1, "diverged", "stabilised")
	if _, err := os.Stat("c.npz"); err == nil {
		t.Error("a diverged result was written")
	}
}

func TestThreeDimensions(t *testing.T) {
	long(t)
	t.Chdir(t.TempDir())
	expect(t, "simulate --c exp(-4*(x^2+y^2+z^2)) --nodes 15 --times 51 --out d.mat", 0, "225 positions")
	expect(t, "reconstruct d.mat --n 7,7,6 --nodes 11 --out c.npz --plot c.png", 0, "c(x, y, z) on 15 × 15 × 11")
	expect(t, "reconstruct d.mat --fit offsets", 1, "offsets", "two dimensions only")
	expect(t, "reconstruct d.mat --n 14,14,40", 1, "GB", "lower N")
}

func TestTheCommandLine(t *testing.T) {
	t.Chdir(t.TempDir())
	expect(t, "--version", 0, "carleman "+carleman.Version)
	expect(t, "--help", 0, "reconstruct", "doctor")
	expect(t, "help reconstruct", 0, "--as-printed")
	expect(t, "lab -h", 0, "--no-browser")
	for line, phrase := range map[string]string{
		"": "name a command", "solve": `no command "solve"`, "figures": "--out DIR", "doctor now": "flags only",
		"reconstruct": "one data file", "reconstruct a.npz --epsilon 0": "positive", "reconstruct a.npz --method fast": "least-squares",
		"reconstruct a.npz --min 0": "--refine", "reconstruct a.npz --plot c.jpg": ".png",
		"figures --out f --width 8.5": "35 to 1000", "figures --out f --font-size 100": "4 to 48",
		"figures --out f --colour-map jet": "viridis, magma", "figures --check f --width 85": "applies to --out",
		"simulate --out a.npz": "--phantom", "simulate --phantom t --out a.npz": "test1", "simulate --phantom test1 --noise 5 --out a.npz": "0.05",
		"simulate --c w+1 --out a.npz": "unknown name w", `simulate --c "a" --out a.npz`: "not a number",
	} {
		expect(t, line, 2, phrase)
	}
	expect(t, "reconstruct absent.npz", 1, "absent.npz", "does not exist")
	expect(t, "simulate --c log(x) --out a.npz", 1, "c is NaN at")
	expect(t, "simulate --phantom test1 --out no/a.npz", 1, "folder")
	expect(t, "figures --check .", 1, "manifest.json")
	expect(t, "run absent.ipynb", 1, "no notebook")
}

func long(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("it takes seconds")
	}
}
