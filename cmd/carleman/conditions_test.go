package main

import (
	"encoding/json"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/carlemanlab/carlemanlab/carleman/datafile"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

const simulateSlab = "simulate --c 2*exp(-6*(x^2+(z-0.3)^2)) --nodes 21 --times 101 --finer 3 --sides insulated " +
	"--additive-noise 0.002 "

func slabTruth(x, _, z float64) float64 { return 2 * math.Exp(-6*(x*x+(z-0.3)*(z-0.3))) }

func TestSimulateWritesWhatIsMeasured(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, name := range []string{"d.npz", "d.csv"} {
		expect(t, simulateSlab+"--lower held --upper flux:t*cos(x) --measure f-upper,g-lower --out "+name, 0,
			"g on z = -1 (held) and f on z = 1 (flux)")
		d, err := datafile.Read(name, datafile.Given{Upper: "flux:t*cos(x)"})
		if err != nil {
			t.Fatal(err)
		}
		if !d.InsulatedSides || d.F[measure.Lower] != nil || d.G[measure.Upper] != nil {
			t.Errorf("%s holds %v", name, d)
		}
		expect(t, "reconstruct "+name+" --upper insulated", 1, "the file says upper = flux", "drop --upper")
	}
}

func TestMistakesInTheFlagsOfASlab(t *testing.T) {
	t.Chdir(t.TempDir())
	for line, phrase := range map[string]string{
		simulateSlab + "--out d.npz --lower measured":       "a simulation has none",
		simulateSlab + "--out d.npz --upper flux:1/t":       "finite",
		simulateSlab + "--out d.npz --measure f":            "--lower and --upper",
		simulateSlab + "--out d.npz --measure u":            "f-upper",
		simulateSlab + "--upper flux:y --dim 2 --out d.npz": "drop --dim 2",
		"reconstruct d.npz --lower convective:1":            "convective:H,AMBIENT",
		"reconstruct d.npz --sides held":                    "open or insulated",
		"reconstruct d.npz --faces 1,0":                     "lower and of the upper",
		"reconstruct d.npz --fit c":                         "diffusivity, p, offsets and start",
	} {
		expect(t, line, 2, phrase)
	}
}

func TestTheCarlemanStageOnSlabs(t *testing.T) {
	t.Chdir(t.TempDir())
	for setup, words := range map[string]string{
		"--lower insulated --upper insulated --measure f-upper":    `"depth": 1`,
		"--lower held --upper insulated --measure g-lower,f-upper": `"depth": null`,
	} {
		expect(t, simulateSlab+setup+" --out d.npz", 0)
		expect(t, "reconstruct d.npz --nodes 21 --json --noise-f 0.001,0 --plot-screening s.svg --plot c.svg", 0, words)
		sheet, _ := os.ReadFile("c.svg")
		if strings.Contains(string(sheet), "Lower face") != strings.Contains(setup, "g-lower") {
			t.Errorf("%s: the sheet draws the wrong faces", setup)
		}
	}
}

func TestSlabsAreRefined(t *testing.T) {
	long(t)
	t.Chdir(t.TempDir())
	expect(t, simulateSlab+"--lower insulated --upper flux:1 --measure f --out d.npz", 0)
	expect(t, "reconstruct d.npz --refine smooth --uncertainty --plot c.svg --plot-screening s.svg --out c.npz", 0)
	r, l2 := errorOf(t, "c.npz", slabTruth)
	if r.Stage != "refined-smooth" || r.SD == nil || l2 > 0.3 {
		t.Errorf("stage %s, error %.3f", r.Stage, l2)
	}
}

func TestTheDiffusivityIsFitted(t *testing.T) {
	long(t)
	t.Chdir(t.TempDir())
	expect(t, simulateSlab+"--lower insulated --upper insulated --measure f --out d.npz", 0)
	d, err := datafile.Read("d.npz", datafile.Given{})
	if err != nil {
		t.Fatal(err)
	}
	d.Diffusivity = 1.1
	if err := datafile.Write("d.npz", d); err != nil {
		t.Fatal(err)
	}
	// One step cannot converge, so refinement has to start alone.
	const line = "reconstruct d.npz --max-steps 1 --tolerance 1e-12 "
	expect(t, line, 1, "add --refine smooth")
	var out strings.Builder
	args := strings.Fields(line + "--fit diffusivity,offsets --json --plot c.svg --out c.csv")
	status := execute(t.Context(), args, &out, &out)
	var got struct {
		Refinement struct {
			Estimates map[string]struct {
				Value   float64
				Sensors []object
			}
		}
	}
	err = json.Unmarshal([]byte(out.String()), &got)
	if status != 0 || err != nil || !strings.Contains(out.String(), `"no-start"`) {
		t.Fatalf("status %d, %v:\n%s", status, err, &out)
	}
	fitted := got.Refinement.Estimates
	if math.Abs(fitted["diffusivity"].Value-1) > 0.03 || len(fitted["offsets"].Sensors) != 2*len(d.X) {
		t.Errorf("got %+v, want D = 1 and an offset for each sensor", fitted)
	}
	r, _ := errorOf(t, "c.csv", slabTruth)
	if r.Diffusivity == nil || r.Diffusivity.Value != fitted["diffusivity"].Value {
		t.Errorf("the file holds D = %v", r.Diffusivity)
	}
}
