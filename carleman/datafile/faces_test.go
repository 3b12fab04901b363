package datafile

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/field"
	"github.com/carlemanlab/carlemanlab/carleman/internal/fixture"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// slab has f = 2 + x·t on the upper face alone, at 5 positions and 13 times.
func slab(lower, upper string) *measure.Data {
	axes := []field.Axis{field.Span("x", 0, 4, 5), field.Span("t", 0, 3, 13)}
	f := field.Sample("f", func(x, _, t float64) float64 { return 2 + x*t }, axes...)
	return &measure.Data{
		X: axes[0].Nodes, T: axes[1].Nodes, Z: [2]float64{0, 2}, P: field.Constant(2), Diffusivity: 1,
		F: [2]*mat.Dense{nil, mat.NewDense(5, 13, f.Values)}, InsulatedSides: true,
		Conditions: [2]measure.Condition{
			fixture.Must(ParseCondition(lower, axes...)), fixture.Must(ParseCondition(upper, axes...)),
		},
	}
}

func saved(t *testing.T, name string, d *measure.Data) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := Write(path, d); err != nil {
		t.Fatal(err)
	}
	return path
}

func typed(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func expectSlab(t *testing.T, path string, given Given, want *measure.Data) {
	t.Helper()
	got, err := Read(path, given)
	if err != nil {
		t.Fatal(err)
	}
	if err := got.Geometry().Match(want.Geometry()); err != nil {
		t.Errorf("%s: %v", path, err)
	}
	if !reflect.DeepEqual(got.F, want.F) || !reflect.DeepEqual(got.G, want.G) {
		t.Errorf("%s: the samples differ: %v", path, got)
	}
}

func expectRefusal(t *testing.T, path string, given Given, phrase string) {
	t.Helper()
	_, err := Read(path, given)
	if err == nil || !strings.Contains(err.Error(), phrase) {
		t.Errorf("%+v: got %v, want %q", given, err, phrase)
	}
}

func TestConditionsMakeARoundTrip(t *testing.T) {
	onlyG := slab("insulated", "held")
	onlyG.F, onlyG.G = onlyG.G, onlyG.F
	for _, d := range []*measure.Data{
		slab("open", "insulated"), slab("held", "convective:1e-7,-0.30000000000000004"),
		slab("measured", "flux:-1/3"), slab("flux:x/7", "flux:sin(x*t)"), onlyG,
	} {
		for _, extension := range extensions {
			expectSlab(t, saved(t, "d"+extension, d), Given{}, d)
		}
	}
}

func TestAFluxOnItsOwnGrid(t *testing.T) {
	d := slab("open", "insulated")
	d.Conditions[1] = fixture.Must(ParseCondition("flux:x*t", field.Span("x", -1, 5, 3), field.Span("t", 0, 4, 7)))
	for _, name := range []string{"d.npz", "d.mat"} {
		expectSlab(t, saved(t, name, d), Given{Upper: "flux:t*x"}, d)
	}
	err := Write(filepath.Join(t.TempDir(), "d.csv"), d)
	if err == nil || !strings.Contains(err.Error(), "write .npz") {
		t.Errorf("a table took it: %v", err)
	}
}

func TestOnlySlabsHaveTheLaterVersion(t *testing.T) {
	for want, d := range map[string]*measure.Data{",1\n": flat(), ",2\n": slab("open", "insulated")} {
		table := string(encoded(t, d, ".csv"))
		if !strings.Contains(table, "format_version\n") || !strings.HasSuffix(table, want) {
			t.Errorf("%v: the table ends in %q, want %q", d, table[len(table)-20:], want)
		}
	}
}

func TestFlagsMayNotContradictTheFile(t *testing.T) {
	d := slab("convective:2,1", "flux:x*t")
	path := saved(t, "d.npz", d)
	expectSlab(t, path, Given{Lower: " Convective: 2, 1.0", Upper: "flux:t*x", Sides: "insulated", Faces: d.Z}, d)
	expectSlab(t, path, Given{Lower: "measured"}, slab("measured", "flux:x*t"))
	for given, phrase := range map[Given]string{
		{Lower: "convective:2,0"}: "drop --lower", {Lower: "open"}: "drop --lower", {Upper: "flux:0"}: "drop --upper",
		{Upper: "flux:x+t"}: "drop --upper", {Sides: "open"}: "drop --sides",
		{Faces: [2]float64{0, 3}}: "correct --faces",
	} {
		expectRefusal(t, path, given, phrase)
	}
}

// oneFaceTables writes the samples of slab in each form of table.
func oneFaceTables() (long, wide, logger, layout string) {
	long, wide, logger, layout = "x,z,t,f\n", "% x z", "time,a0,a1,a2,a3,a4\n", "column,x,z,quantity\n"
	times := field.Span("t", 0, 3, 13).Nodes
	for _, t := range times {
		wide += fmt.Sprintf(" T (K) @ t=%g", t)
		logger += fmt.Sprintf("%g,2,%g,%g,%g,%g\n", t, 2+t, 2+2*t, 2+3*t, 2+4*t)
	}
	for x := 0.0; x < 5; x++ {
		wide += fmt.Sprintf("\n%g %v", x, 2-x*1e-15)
		layout += fmt.Sprintf("a%g,%g,2,f\n", x, x)
		for _, t := range times {
			long += fmt.Sprintf("%g,2,%g,%g\n", x, t, 2+x*t)
			wide += fmt.Sprint(" ", 2+x*t)
		}
	}
	return long, wide, logger, layout
}

func TestTablesOfFOnOneFace(t *testing.T) {
	long, wide, logger, layout := oneFaceTables()
	for table, sensors := range map[string]string{long: "", wide: "", logger: typed(t, "layout.csv", layout)} {
		path := typed(t, "d.csv", table)
		given := Given{P: 2, Sensors: sensors, Sides: "insulated"}
		expectRefusal(t, path, given, "--faces LO,HI")
		given.Faces = [2]float64{0, 1}
		expectRefusal(t, path, given, "correct --faces")
		given.Faces = [2]float64{0, 2}
		expectRefusal(t, path, given, "on the upper face g is missing")
		given.Upper = "held"
		expectRefusal(t, path, given, "f only repeats the condition")
		given.Upper = "insulated"
		expectSlab(t, path, given, slab("open", "insulated"))
	}
}

func TestConditionsFollowTheOrigins(t *testing.T) {
	long, _, _, _ := oneFaceTables()
	given := Given{
		P: 2, Faces: [2]float64{0, 2}, Start: -0.5, Baseline: 1.5,
		Lower: "convective:1,20", Upper: "flux:t*t",
	}
	d := fixture.Must(Read(typed(t, "d.csv", long), given))
	if d.Conditions[0].Ambient != 18.5 {
		t.Errorf("the ambient is %g, want 18.5", d.Conditions[0].Ambient)
	}
	for _, at := range []float64{0, 0.3, 1.1, 3.5} {
		got := d.Conditions[1].Flux.At(1, 0, at)
		if math.Abs(got-at*at) > 1e-4 {
			t.Errorf("the flux at %g after the start is %g", at, got)
		}
	}
	// Samples are on the file's clock.
	d = fixture.Must(Read(saved(t, "d.csv", slab("open", "flux:t")), Given{Start: 0.25, Upper: "flux:t+0.25"}))
	if got := d.Conditions[1].Flux.At(1, 0, 1); got != 1.25 {
		t.Errorf("the sampled flux is %g, want 1.25", got)
	}
}

func TestColumnsOfConditions(t *testing.T) {
	long, _, _, _ := oneFaceTables()
	rows := strings.Split(strings.TrimSpace(long), "\n")
	table := rows[0] + ",lower,upper\n"
	for i, row := range rows[1:] {
		table += fmt.Sprintf("%s,%d,\"convective:1,20\"\n", row, i) // this lower is no condition
	}
	given := Given{P: 2, Faces: [2]float64{0, 2}, Sides: "insulated"}
	expectSlab(t, typed(t, "d.csv", table), given, slab("open", "convective:1,20"))
	expectRefusal(t, typed(t, "d.csv", strings.Replace(table, "1,20", "1,21", 1)), given, "the same in every row")
}

func TestRefusedConditions(t *testing.T) {
	axes := []field.Axis{field.Span("x", 0, 1, 5), field.Span("t", 0, 1, 5)}
	for text, phrase := range map[string]string{
		"": "choose open", "adiabatic": "choose open", "held:2": "takes no value", "flux": "write flux:Q",
		"flux:z": "unknown name z", "flux:y": "depends on y", "flux:1/t": "t = 0", "flux:1/0": "finite",
		"convective:1": "two numbers", "convective:0,1": "H positive", "convective:1,nan": "two numbers",
	} {
		_, err := ParseCondition(text, axes...)
		if err == nil || !strings.Contains(err.Error(), phrase) {
			t.Errorf("%q: got %v, want %q", text, err, phrase)
		}
	}
}

// The files' message on what is missing must refuse exactly what the library refuses.
func TestDeterminedAsInTheLibrary(t *testing.T) {
	for _, text := range []string{"open", "insulated", "held", "flux:1", "convective:1,0", "measured"} {
		for has := range 4 {
			d := slab("open", text)
			choices := []*mat.Dense{nil, d.F[1]}
			d.F[1], d.G[1] = choices[has%2], choices[has/2]
			if errors.Is(checkDetermined(d), measure.ErrInvalid) != (d.Validate() != nil) {
				t.Errorf("%s, case %d: %v, but %v", text, has, checkDetermined(d), d.Validate())
			}
		}
	}
}

func TestEstimatesMakeARoundTrip(t *testing.T) {
	c := field.Sample("c", func(x, _, z float64) float64 { return x * z }, slab("open", "held").Axes(3)...)
	want := Result{C: c, Diffusivity: &Estimate{Value: 1.1, SD: 0.01}, Start: &Estimate{Value: -0.2, SD: 0.03}}
	for _, extension := range extensions {
		path := filepath.Join(t.TempDir(), "c"+extension)
		if err := WriteResult(path, want); err != nil {
			t.Fatal(err)
		}
		got := fixture.Must(ReadResult(path))
		if !reflect.DeepEqual(got.estimates(), want.estimates()) || !slices.Equal(got.C.Values, c.Values) {
			t.Errorf("%s: got %+v", extension, got)
		}
	}
}
