package released

import (
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/datafile"
)

// flagInHelp matches a flag's name, and the name of its value if it takes one.
var flagInHelp = regexp.MustCompile(`(?m)^  --(\S+) (\S*)`)

// flagValues holds values for the flags that would refuse a 2.
var flagValues = map[string][]string{
	"method":  {"auto", "picard", "newton", "convexification", "least-squares"},
	"n":       {"15,10", "7,7,6"},
	"noise":   {"0", "0.05"},
	"noise-f": {"0,0.03"},
	"noise-g": {"0.01,0"},
	"pole":    {"-10"},
	"refine":  {"smooth", "edges"},
}

// flagsOf returns arguments that use each flag of a command's help.
func flagsOf(help string) []string {
	var arguments []string
	for _, match := range flagInHelp.FindAllStringSubmatch(help, -1) {
		name, takesValue := match[1], match[2] != ""
		switch {
		case !takesValue:
			arguments = append(arguments, "--"+name)
		case flagValues[name] == nil:
			arguments = append(arguments, "--"+name+"=2")
		}
		for _, value := range flagValues[name] {
			arguments = append(arguments, "--"+name+"="+value)
		}
	}
	return arguments
}

func TestCommandsAndFlagsAreAccepted(t *testing.T) {
	forEachRelease(t, func(t *testing.T, release string) {
		dir := t.TempDir()
		run(t, dir, binary, "--version")
		run(t, dir, binary, "--help")
		for _, path := range glob(t, release, "help/*.txt") {
			name := strings.TrimSuffix(filepath.Base(path), ".txt")
			run(t, dir, binary, "help", name)
			for _, flag := range flagsOf(read(path)) {
				// Flags are parsed in order, so --help ends the command once the flag is accepted.
				// A switch that has come to take a value swallows the first --help, and is caught by --absent.
				run(t, dir, binary, name, flag, "--help", "--absent")
			}
		}
	})
}

func TestCommandLinesGiveTheSameNumbers(t *testing.T) {
	forEachRelease(t, func(t *testing.T, release string) {
		stored := filepath.Join(release, "files")
		for line := range strings.Lines(read(release, "commands.txt")) {
			args := strings.Fields(line)
			name := args[len(args)-1] // every line ends in --out FILE
			t.Run(name, func(t *testing.T) {
				fresh := filepath.Join(t.TempDir(), name)
				args[len(args)-1] = fresh
				run(t, scratchCopy(t, stored), binary, args...)
				if args[0] == "simulate" {
					compareData(t, fresh, filepath.Join(stored, name))
				} else {
					compareResults(t, fresh, filepath.Join(stored, name))
				}
			})
		}
	})
}

func compareData(t *testing.T, fresh, stored string) {
	var given datafile.Given
	if strings.HasSuffix(stored, "sv") {
		given.P = 2 // a table does not hold p
	}
	got := must(datafile.Read(fresh, given))
	want := must(datafile.Read(stored, given))
	compareFields(t, "p", got.P, want.P)
	for face := range want.Z {
		gotF, gotG := got.Face(face)
		wantF, wantG := want.Face(face)
		compareFields(t, "f", gotF, wantF)
		compareFields(t, "g", gotG, wantG)
	}
}

func compareResults(t *testing.T, fresh, stored string) {
	got := must(datafile.ReadResult(fresh))
	want := must(datafile.ReadResult(stored))
	if got.Stage != want.Stage || got.Stop != want.Stop {
		t.Errorf("stage %s stopped as %s, and in the release %s as %s", got.Stage, got.Stop, want.Stage, want.Stop)
	}
	compareFields(t, "c", got.C, want.C)
	if want.SD != nil {
		compareFields(t, "sd", got.SD, want.SD)
	}
}

func compareFields(t *testing.T, name string, got, want *carleman.Field) {
	sameAxis := func(a, b carleman.Axis) bool { return a.Name == b.Name && agree(a.Nodes, b.Nodes) }
	if got == nil || !slices.EqualFunc(got.Axes, want.Axes, sameAxis) {
		t.Fatalf("%s is missing, or on another grid than in the release", name)
	}
	if !agree(got.Values, want.Values) {
		apart := floats.Distance(got.Values, want.Values, math.Inf(1))
		t.Errorf("%s differs from the release's by up to %.3g", name, apart)
	}
}

// tolerance is a fraction of the largest value. It leaves room for another processor's rounding.
const tolerance = 1e-6

func agree(got, want []float64) bool {
	allowed := tolerance * floats.Norm(want, math.Inf(1))
	return slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= allowed })
}
