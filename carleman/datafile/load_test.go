package datafile

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman/internal/fixture"
	"github.com/carlemanlab/carlemanlab/carleman/internal/memory"
	"github.com/carlemanlab/carlemanlab/carleman/internal/progress"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// The experiment of these tests has 6 positions and 14 times, a second apart. Each sample tells its place.
const nx, nt = 6, 14

func xAt(i int) float64                { return 0.7 * float64(i) }
func sample(q, face, i, k int) float64 { return float64(1000*q + 500*face + 20*i + k + 1) }

func stored(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

// long makes a table with one row a sample. The format takes x, z, t, f, g.
func long(header, format string) string {
	text := header + "\n"
	for n := range 2 * nx * nt {
		face, i, k := n/nt/nx, n/nt%nx, n%nt
		text += fmt.Sprintf(format+"\n", xAt(i), float64(4*face), float64(k),
			sample(0, face, i, k), sample(1, face, i, k))
	}
	return text
}

const plainRow = "%v,%v,%v,%v,%v"

// logged makes a logger's table, and its layout.
func logged(t *testing.T, timeColumns string, when func(k int) string) (string, Given) {
	layout, text := "Column,x,z,Quantity\n", timeColumns+",battery"
	for n := range 4 * nx {
		layout += fmt.Sprintf("ch%d,%v,%d,%c\n", n, xAt(n%nx), n/nx%2*4, "fg"[n/nx/2])
		text += fmt.Sprintf(",CH%d (a.u.)", n)
	}
	for k := range nt {
		text += "\n" + when(k) + ",ok"
		for n := range 4 * nx {
			text += fmt.Sprint(",", sample(n/nx/2, n/nx%2, n%nx, k))
		}
	}
	return stored(t, "log.csv", text), Given{P: 1, Diffusivity: 1, Sensors: stored(t, "layout.csv", layout)}
}

// want loads a file and checks every sample, and the kinds of the notes.
func want(t *testing.T, path string, given Given, kinds ...string) (*measure.Data, []Note) {
	t.Helper()
	d, notes, err := Load(t.Context(), path, given)
	if err != nil {
		t.Fatal(err)
	}
	if len(d.X) != nx || len(d.T) != nt || d.Y != nil || d.Z != [2]float64{0, 4} {
		t.Fatalf("got %v", d)
	}
	for _, s := range measure.AllSeries() {
		for n := range nx * nt {
			i, k := n/nt, n%nt
			got := []float64{d.X[i], d.T[k], d.Samples(s).At(i, k)}
			if !floats.EqualApprox(got, []float64{xAt(i), float64(k), sample(int(s.Quantity), s.Face, i, k)}, 1e-12) {
				t.Fatalf("%v at (%d, %d): x, t and the sample are %v", s, i, k, got)
			}
		}
	}
	if !slices.EqualFunc(notes, kinds, func(n Note, kind string) bool { return n.Kind == kind }) {
		t.Errorf("notes %v, want %v", notes, kinds)
	}
	return d, notes
}

func refused(t *testing.T, path string, given Given, phrases ...string) {
	t.Helper()
	_, err := Read(path, given)
	fixture.WantError(t, err, phrases...)
}

func TestFormsOfTables(t *testing.T) {
	wide := "% Length unit: m\n% x   y"
	for k := range nt {
		wide += fmt.Sprintf("   T (K) @ t=%d   Ty (K/m) @ t=%[1]d", k)
	}
	for n := range 2 * nx {
		wide += fmt.Sprint("\n", xAt(n%nx), n/nx*4)
		for k := range nt {
			wide += fmt.Sprint("  ", sample(0, n/nx, n%nx, k), sample(1, n/nx, n%nx, k))
		}
	}
	clean := long("x,z,t,f,g", plainRow)
	for name, text := range map[string]string{
		"COMSOL":           wide,
		"a row of units":   long("x,z,Time,f,g\nmm,mm,s,\xb0C,K mm^-1", plainRow),
		"spaces and units": long("% x (m)  z [m]  t (s) f (deg C) g (K / m) id", " %v  %v\t%v %v %v 7"),
		"two separators":   long("# x,z,t,f,g", "%v %v %v %v %v"),
		"D exponents":      strings.ReplaceAll(long("x,z,t,f,g", "%.16E,%E,%E,%E,%E"), "E", "D"),
		"a ratio":          long("x/m,z/m,t,f,g,x/L", plainRow+",1"),
		"a long remark":    long("x,z,t,f,g,remark", plainRow+",\"a,\n\"\"b\"\"\""),
		"a float32":        strings.ReplaceAll(clean, "\n0.7,4,", "\n0.699999988079071,4,"),
		"y is roundoff":    strings.Replace(long("x,z,t,f,g,y", plainRow+",0"), ",0\n", ",3e-17\n", 9),
	} {
		t.Run(name, func(t *testing.T) { want(t, stored(t, "d.dat", text), Given{P: 1, Diffusivity: 1}) })
	}
	coarse := strings.ReplaceAll(clean, "\n0.7,4,", "\n0.701,4,")
	want(t, stored(t, "d.txt", coarse), Given{P: 1, Diffusivity: 1}, MergedCoordinates)

	early := fixture.Must(Read(stored(t, "d.csv", strings.ReplaceAll(clean, ",1,", ",1e-5,")), Given{P: 1}))
	if len(early.T) != nt || early.T[1] != 1e-5 {
		t.Errorf("close times were merged: %v", early.T)
	}
	staggered := fixture.Must(Read(stored(t, "d.csv", strings.ReplaceAll(clean, "\n0.7,4,", "\n0.9,4,")), Given{P: 1}))
	if !math.IsNaN(staggered.F[1].At(1, 0)) || staggered.F[1].At(2, 0) != sample(0, 1, 1, 0) {
		t.Errorf("a sensor of its own is not at its own position: %v", staggered.X)
	}
	refused(t, stored(t, "d.xlsx", "PK"), Given{}, "import _", "datafile/xlsx")
}

func TestDiffusivityByOtherNames(t *testing.T) {
	table := func(name string) string { return stored(t, "d.csv", long("x,z,t,f,g,"+name, plainRow+",3")) }
	for _, name := range []string{"D", "Thermal diffusivity (m²/s)", "diffusion_coefficient"} {
		d, _ := want(t, table(name), Given{P: 1})
		if d.Diffusivity != 3 {
			t.Errorf("%s: D = %g", name, d.Diffusivity)
		}
	}
	for _, name := range []string{"alpha", "kappa", "d", "D (mm)"} {
		d, notes := want(t, table(name), Given{P: 1}, AssumedDiffusivity)
		if d.Diffusivity != 1 || !strings.Contains(fmt.Sprint(notes), "\""+strings.Fields(name)[0]+"\"") {
			t.Errorf("%s: D = %g, %v", name, d.Diffusivity, notes)
		}
	}
	want(t, table("D"), Given{P: 1, Diffusivity: 2}, AssumedDiffusivity)
}

func TestUnitsThatDisagree(t *testing.T) {
	for header, phrase := range map[string]string{
		"x,z (m),t,f,g (K/mm),other":          "g in \"K/mm\" and z",
		"x,z (m),t,f (°F),g (K/m),other":      "and f in",
		"x,z (m),t,f (K),g (W/m^2),other":     "heat flux",
		"x,z (m),t (s),f,g,D (mm2/s)":         "diffusivity in \"mm2/s\" and z",
		"x,z (m),t (min),f,g,D (m^2 s^-1)":    "and t in",
		"x,z,t,f,g,diffusivity (W/m/K)":       "area over a time",
		"x,z,t,f (°C),g,p (K)":                "one unit",
		"x,z,t,f,g,other\ncm,m,s,K,K/m,other": "one unit",
	} {
		refused(t, stored(t, "d.csv", long(header, plainRow+",1")), Given{P: 1}, phrase)
	}
}

func TestClocks(t *testing.T) {
	at := func(day int, layout string) func(int) string {
		return func(k int) string { return time.Date(2025, 3, day, 23, 59, 55+k, 0, time.UTC).Format(layout) }
	}
	for _, layout := range []string{time.TimeOnly, "3:04:05.0 PM", time.RFC3339, "02.01.2006 15:04:05",
		"02/01/2006 15:04:05", "1/2/06 3:04:05 PM", "02-Jan-2006 15:04:05"} {
		path, given := logged(t, "Timestamp", at(31, layout))
		want(t, path, given)
	}
	path, given := logged(t, "Date,Time", at(4, "01/02/2006,15:04:05"))
	want(t, path, given, AssumedClock)
	for _, start := range []string{"23:59:57", "2025-03-04 23:59:57"} {
		given.StartClock = start
		d := fixture.Must(Read(path, given))
		if d.T[0] != 0 || d.F[0].At(0, 0) != sample(0, 0, 0, 2) {
			t.Errorf("from %s: %v", start, d)
		}
	}
	refused(t, path, Given{P: 1}, "--sensors")
	path, given = logged(t, "t", func(k int) string { return fmt.Sprintf("0 days 00:00:%02d", k) })
	want(t, path, given)
	path, given = logged(t, "t", func(k int) string { return fmt.Sprintf("0%d/01/2025 %d:00:00", 1+k/2, k) })
	refused(t, path, given, "day/month or month/day")
	want(t, stored(t, "d.txt", long("x z time f g", "%v %v 2025-03-01 10:00:%02.0f %v %v")), Given{P: 1, Diffusivity: 1})
}

func TestStartAndBaseline(t *testing.T) {
	path := stored(t, "d.csv", long("x,z,t,f (°C),g", "%v,%v,10%02.0f,%v,%v"))
	refused(t, path, Given{P: 1}, "--start")
	d := fixture.Must(Read(path, Given{ZeroP: true, Baseline: 37, Start: 1001}))
	if d.P.Values[0] != -37 || d.T[0] != 0 || d.F[1].At(2, 0) != sample(0, 1, 2, 1)-37 {
		t.Errorf("p = %v, %v", d.P, d)
	}
	want(t, path, Given{P: 21, Diffusivity: 1, Start: 1000}, NoBaseline)
	want(t, path, Given{P: 2, Diffusivity: 1, Start: 1000})
}

// experiment returns x, z, t, f, g and p, where f and g have the axes (t, x, z), and x and z descend.
func experiment() []array {
	x := array{name: "x", shape: []int{nt, nx}} // a meshgrid
	times := vector("t", floats.Span(make([]float64, nt), 0, nt-1))
	f := array{name: "f", shape: []int{nt, nx, 2}}
	g := array{name: "g", shape: f.shape}
	for n := range nt * nx {
		i, k := nx-1-n%nx, n/nx
		x.values = append(x.values, xAt(i))
		f.values = append(f.values, sample(0, 1, i, k), sample(0, 0, i, k))
		g.values = append(g.values, sample(1, 1, i, k), sample(1, 0, i, k))
	}
	p := array{name: "p", shape: []int{3, nx}, values: floats.Span(make([]float64, 3*nx), 1, 3*nx)}
	return []array{x, vector("z", []float64{4, 0}), times, f, g, p}
}

func matFile(t *testing.T, list ...array) string {
	var file bytes.Buffer
	if err := writeMAT(&file, list); err != nil {
		t.Fatal(err)
	}
	return file.String()
}

func TestArraysAsPeopleSaveThem(t *testing.T) {
	extra := []array{scalar("D", 9), vector("y", []float64{1, 2}), scalar("D", 2)}
	d, _ := want(t, stored(t, "d.mat", matFile(t, append(experiment(), extra...)...)), Given{})
	if d.Diffusivity != 2 || !slices.Equal(d.P.Values[:4], []float64{18, 12, 6, 17}) {
		t.Errorf("D = %g, p = %v", d.Diffusivity, d.P.Values)
	}

	var names, fields []byte
	for _, a := range experiment() {
		names = append(names, a.name[0], 0)
		a.name = ""
		fields = append(fields, matFile(t, a)[matHeaderSize:]...)
	}
	record := func(name string) string {
		return string(matElement(miMatrix, slices.Concat(
			matElement(miUint32, words(mxStruct, 0)), matElement(miInt32, words(1, 1)), matElement(miInt8, []byte(name)),
			matElement(miInt32, words(2)), matElement(miInt8, names), fields)))
	}
	want(t, stored(t, "d.mat", matFile(t, scalar("alpha", 2))+record("run")), Given{}, AssumedDiffusivity)
	refused(t, stored(t, "d.mat", matFile(t)+record("a")+record("b")), Given{}, "both hold f")

	square := experiment()
	square[0] = vector("x", square[2].values)
	square[3] = array{name: "f", shape: []int{nt, nt, 2}, values: make([]float64, nt*nt*2)}
	refused(t, stored(t, "d.mat", matFile(t, square...)), Given{}, "in doubt")
}

func TestTimedelta(t *testing.T) {
	ticks := vector("t", []float64{0, math.Float64frombits(1500)}) // the bits of an int64
	file := bytes.Replace(ticks.npy(), []byte("'<f8', 'fortran_order': False, "),
		[]byte("'<m8[ms]','fortran_order':False"), 1)
	a := array{name: "t"}
	err := a.readNPY(newReading(t.Context(), dataLayout), bytes.NewReader(file))
	if err != nil || !slices.Equal(a.values, []float64{0, 1.5}) {
		t.Errorf("got %v, %v", a.values, err)
	}
}

func TestALargeTable(t *testing.T) {
	const rows, arrayBytes = 2 * 300 * 300, 16 * 2 * 300 * 300
	text := []byte("x,z,t,f,g\n")
	for n := range rows {
		text = fmt.Appendf(text, "%d,%d,%d,2.5,0.5\n", n/300%300, n/300/300*50, n%300)
	}
	path := stored(t, "d.csv", string(text))
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	fixture.Must(Read(path, Given{P: 1}))
	runtime.ReadMemStats(&after)
	if after.TotalAlloc-before.TotalAlloc > 2*arrayBytes {
		t.Errorf("allocated %d bytes for arrays of %d", after.TotalAlloc-before.TotalAlloc, arrayBytes)
	}

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	furthest := 0.0
	ctx = progress.With(ctx, func(_ string, done, total int) {
		furthest = float64(done) / float64(total)
		if furthest > 0.3 {
			cancel()
		}
	})
	_, _, err := Load(ctx, path, Given{P: 1})
	if !errors.Is(err, context.Canceled) || furthest > 0.4 {
		t.Errorf("stopped at %.2f with %v", furthest, err)
	}

	defer debug.SetMemoryLimit(debug.SetMemoryLimit(arrayBytes / 2))
	_, err = Read(path, Given{P: 1})
	if !errors.Is(err, memory.ErrLimit) {
		t.Errorf("over the memory limit: %v", err)
	}
}
