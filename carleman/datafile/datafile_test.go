package datafile

import (
	"archive/zip"
	"bytes"
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/internal/fixture"
)

var extensions = []string{".npz", ".mat", ".csv", ".TSV"}

var arbitraryData = rapid.Custom(func(t *rapid.T) *carleman.Data {
	nodes := func(name string, least int, from float64) (list []float64) {
		for _, gap := range rapid.SliceOfN(rapid.Float64Range(0.05, 0.5), least, least+3).Draw(t, name) {
			list, from = append(list, from), from+gap
		}
		return list
	}
	d := &carleman.Data{X: nodes("x", 5, -1), T: nodes("t", 12, 0), Z: [2]float64{-0.3, 2}, P: carleman.Constant(-3), Diffusivity: 0.25}
	if rapid.Bool().Draw(t, "3D") {
		d.Y = nodes("y", 5, 7)
	}
	for _, samples := range []**mat.Dense{&d.F[0], &d.F[1], &d.G[0], &d.G[1]} {
		n := len(d.X) * max(1, len(d.Y)) * len(d.T)
		*samples = mat.NewDense(n/len(d.T), len(d.T), rapid.SliceOfN(rapid.Float64Range(-1e30, 1e30), n, n).Draw(t, "samples"))
	}
	d.G[1].Set(1, 2, math.NaN())
	return d
})

// same compares by the exact text of every number, so that NaN equals NaN.
func same(a, b *carleman.Data) bool {
	text := func(d *carleman.Data) string {
		return fmt.Sprint(d.X, d.Y, d.Z, d.T, *d.P, d.Diffusivity, mat.Formatted(d.F[0]), mat.Formatted(d.F[1]), mat.Formatted(d.G[0]), mat.Formatted(d.G[1]))
	}
	return text(a) == text(b)
}

func encoded(t testing.TB, d *carleman.Data, extension string) []byte {
	t.Helper()
	path := filepath.Join(t.TempDir(), "data"+extension)
	if err := Write(path, d); err != nil {
		t.Fatal(err)
	}
	return fixture.Must(os.ReadFile(path))
}

func decoded(content []byte, extension string) (*carleman.Data, error) {
	job := newReading(context.Background(), dataLayout)
	return job.decodeData(fixture.Must(formatOf(extension)), bytes.NewReader(content), Given{P: -3, Diffusivity: 0.25})
}

func flat() *carleman.Data {
	for seed := 0; ; seed++ {
		if d := arbitraryData.Example(seed); d.Dim() == 2 {
			return d
		}
	}
}

func TestDataRoundTrip(t *testing.T) {
	for seed := range 20 {
		want := arbitraryData.Example(seed)
		for _, extension := range extensions {
			if got, err := decoded(encoded(t, want, extension), extension); err != nil || !same(got, want) {
				t.Fatalf("seed %d, %s: %v", seed, extension, err)
			}
		}
	}
}

func TestVaryingInitialState(t *testing.T) {
	want := arbitraryData.Example(1)
	want.P = carleman.Sample("p", func(x, y, z float64) float64 { return 50 + x + 2*y + 3*z }, want.Axes(7)...)
	for _, extension := range extensions[:2] {
		path := filepath.Join(t.TempDir(), "data"+extension)
		if err := Write(path, want); err != nil || !same(fixture.Must(Read(path, Given{})), want) {
			t.Errorf("%s: %v", extension, err)
		}
	}
	fixture.WantError(t, Write(filepath.Join(t.TempDir(), "data.csv"), want), "cannot hold a p that varies")
}

func TestResultRoundTrip(t *testing.T) {
	for seed := range 4 {
		axes := arbitraryData.Example(seed).Axes(4)
		want := Result{
			C: carleman.Sample("c", func(x, y, z float64) float64 { return x/3 - y*z }, axes...), SD: carleman.Sample("sd", func(x, _, _ float64) float64 { return x * x }, axes...),
			Stage: `=1+"λ", 😀`, Stop: "converged",
		}
		for _, extension := range extensions {
			path := filepath.Join(t.TempDir(), "c"+extension)
			if err := WriteResult(path, want); err != nil {
				t.Fatal(err)
			}
			if got := fixture.Must(ReadResult(path)); !reflect.DeepEqual(got, want) {
				t.Errorf("%s: got %+v", extension, got)
			}
			if extension == ".csv" && bytes.Contains(fixture.Must(os.ReadFile(path)), []byte(`,"=`)) {
				t.Error("text is written as a formula")
			}
		}
	}
}

// The samples were written in format version 1, which every release must read.
func TestStoredSamples(t *testing.T) {
	want := fixture.Must(Read("../../data/sample.npz", Given{}))
	for _, extension := range []string{".mat", ".csv"} {
		if !same(fixture.Must(Read("../../data/sample"+extension, Given{P: 2})), want) {
			t.Errorf("sample%s differs from sample.npz", extension)
		}
	}
	if len(want.X) != 21 || math.Abs(want.F[1].At(12, 100)-2.2) > 0.02 {
		t.Errorf("got %v", want)
	}
}

func eachLine(text string, change func(string) string) string {
	lines := strings.Split(strings.TrimSpace(text), "\n")
	for i := range lines {
		lines[i] = change(lines[i])
	}
	return strings.Join(lines, "\n")
}

func TestTablesAsPeopleSaveThem(t *testing.T) {
	want := flat()
	clean := string(encoded(t, want, ".csv"))
	header, body, _ := strings.Cut(clean, "\n")
	backwards := func(text, separator string) string {
		parts := strings.Split(strings.TrimSpace(text), separator)
		slices.Reverse(parts)
		return strings.Join(parts, separator)
	}
	for name, text := range map[string]string{
		"byte-order mark":     "\ufeff" + clean,
		"UTF-16":              fixture.Must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(clean)),
		"unmarked UTF-16":     fixture.Must(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder().String(clean)),
		"decimal commas":      "sep=;\n" + strings.NewReplacer(",", ";", ".", ",").Replace(clean),
		"a title":             "Run \"7\" at 20 \xb0C: f and g by x z t\n\n" + clean,
		"capitals and units":  "X (mm), Z [mm] ,T,F,G,P,Diffusivity,Format_Version\n" + body,
		"blank rows":          strings.ReplaceAll(clean, "\n", "\r\n,,,\r\n\r\n"),
		"carriage returns":    strings.ReplaceAll(clean, "\n", "\r"),
		"trailing separators": strings.ReplaceAll(clean, "\n", ",,\n"),
		"quotes":              eachLine(clean, func(line string) string { return `"` + strings.ReplaceAll(line, ",", `","`) + `"` }),
		"reversed":            eachLine(header+"\n"+backwards(body, "\n"), func(line string) string { return backwards(line, ",") }),
		"numpy.savetxt":       "# " + strings.ReplaceAll(clean, ",", " "),
		"an empty cell":       strings.Replace(clean, "NaN", "", 1),
	} {
		if got, err := decoded([]byte(text), ".csv"); err != nil || !same(got, want) {
			t.Errorf("%s: %v", name, err)
		}
	}
	lines := strings.Split(clean, "\n")
	if got := fixture.Must(decoded([]byte(strings.Join(slices.Delete(lines, 1, 2), "\n")), ".csv")); !floats.HasNaN(got.F[0].RawRowView(0)[:1]) {
		t.Error("an absent row is not a missing sample")
	}
}

func TestBadTables(t *testing.T) {
	clean := string(encoded(t, flat(), ".csv"))
	first := strings.Split(clean, "\n")[1] + "\n"
	for text, phrases := range map[string][]string{
		strings.Replace(clean, first, first+first, 1):                        {"line 3 duplicates", "line 2"},
		strings.Replace(clean, ",g,", ",flux,", 1):                           {"g is missing", "--lower"},
		strings.Replace(clean, "format_version", "X", 1):                     {"x twice"},
		strings.Replace(clean, "x,z", "x (mm),z (m)", 1):                     {"one unit"},
		strings.Replace(clean, "NaN", "abc", 1):                              {"column g", `"abc"`},
		strings.Replace(clean, "NaN", "inf", 1):                              {"not a finite number"},
		strings.Replace(clean, "NaN", `"1,234"`, 1):                          {"one decimal mark"},
		strings.Replace(clean, "NaN", "1,5", 1):                              {"decimal commas"},
		strings.Replace(clean, "NaN", `"1`, 1):                               {"quotes"},
		strings.ReplaceAll(clean, ",1\n", ",3\n"):                            {"upgrade"},
		clean + "#DIV/0!,2,0,1,1\n":                                          {"column x", "#DIV/0!"},
		clean + "1,2\n":                                                      {"the row ends"},
		clean + ",2,0,1,1\n":                                                 {"coordinate is missing"},
		"x,z,t,f,g\n":                                                        {"no rows"},
		"x,z,t,f,g\n1,1,1,0,0\n2,2,2,0,0\n3,3,3,0,0\n4,4,4,0,0\n5,5,5,0,0\n": {"too little"},
		strings.Repeat("x", maxLine+1):                                       {"longer than"},
	} {
		_, err := decoded([]byte(text), ".csv")
		fixture.WantError(t, err, phrases...)
	}
}

func TestBadArrays(t *testing.T) {
	for phrase, spoil := range map[string]func(list []array) []array{
		`no array "g"`:         func(list []array) []array { list[4].name = "G"; return list },
		"reorder or resample":  func(list []array) []array { list[3].shape = []int{2, list[3].shape[2] * list[3].shape[1]}; return list },
		"exactly two faces":    func(list []array) []array { list[0] = vector("z", []float64{1, 2, 3}); return list },
		"drop --p":             func(list []array) []array { list[5] = scalar("p", 7); return list },
		"the diffusivity":      func(list []array) []array { list[6] = scalar("diffusivity", 0); return list },
		"twice":                func(list []array) []array { return append(list, list[1]) },
		"upgrade Carleman Lab": func(list []array) []array { return append(list, scalar(versionKey, slabVersion+1)) },
	} {
		for _, extension := range extensions[:2] {
			if phrase == "twice" && extension == ".mat" {
				continue // there the last one counts
			}
			var file bytes.Buffer
			kind := fixture.Must(formatOf(extension))
			if err := kind.write(&file, spoil(fixture.Must(dataArrays(flat(), false)))); err != nil {
				t.Fatal(err)
			}
			_, err := newReading(t.Context(), dataLayout).decodeData(kind, bytes.NewReader(file.Bytes()), Given{P: -3})
			fixture.WantError(t, err, phrase)
		}
	}
	_, err := decoded(fmt.Appendf(nil, "%-124s\x00\x02IM", "MATLAB 7.3 MAT-file"), ".mat")
	fixture.WantError(t, err, "v7.3", "save('data.mat', '-v7')")
}

func TestDamageIsNoticed(t *testing.T) {
	for _, extension := range extensions[:2] {
		whole := encoded(t, flat(), extension)
		_, err := decoded(whole[:len(whole)/2], extension)
		fixture.WantError(t, err, map[string]string{".npz": "not a whole", ".mat": "cut short"}[extension])
	}
	flipped := encoded(t, flat(), ".npz")
	flipped[bytes.Index(flipped, []byte("f.npy"))+300] ^= 1
	_, err := decoded(flipped, ".npz")
	fixture.WantError(t, err, "checksum")
}

func TestAHugeClaimAllocatesNothing(t *testing.T) {
	for shape, phrase := range map[[2]int]string{{1 << 40, 1 << 40}: "over the limit", {1 << 13, 1 << 13}: "cut short"} {
		var file bytes.Buffer
		archive := zip.NewWriter(&file)
		fixture.Must(fixture.Must(archive.Create("f.npy")).Write(array{shape: shape[:], values: []float64{1}}.npy()))
		if err := archive.Close(); err != nil {
			t.Fatal(err)
		}
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := decoded(file.Bytes(), ".npz")
		runtime.ReadMemStats(&after)
		if fixture.WantError(t, err, phrase); after.TotalAlloc-before.TotalAlloc > 1<<20 {
			t.Errorf("allocated %d bytes", after.TotalAlloc-before.TotalAlloc)
		}
	}
}

func TestAFailedWriteLeavesTheOldFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "c.npz")
	if err := os.WriteFile(path, []byte("old"), 0o644); err != nil {
		t.Fatal(err)
	}
	fixture.WantError(t, WriteResult(path, Result{C: carleman.Constant(1)}), path, "axes")
	if got := fixture.Must(os.ReadDir(filepath.Dir(path))); len(got) != 1 || string(fixture.Must(os.ReadFile(path))) != "old" {
		t.Errorf("the folder holds %v", got)
	}
}

// fuzz checks that whatever is accepted survives a round trip, and that nothing panics.
func fuzz(f *testing.F, extension string) {
	f.Add(encoded(f, flat(), extension))
	f.Fuzz(func(t *testing.T, content []byte) {
		if d, err := decoded(content, extension); err == nil && !same(fixture.Must(decoded(encoded(t, d, ".npz"), ".npz")), d) {
			t.Error("the data change when they are written and read again")
		}
	})
}

func FuzzNPZ(f *testing.F) { fuzz(f, ".npz") }
func FuzzMAT(f *testing.F) { fuzz(f, ".mat") }

func FuzzCSV(f *testing.F) {
	f.Add([]byte("% x z t u @ t=0 uz @ t=0 f\n0 0 1 2 3 4\n"))
	f.Add([]byte("x,z,date,time,f,g,D\nm,m,,,K,K/m,m2/s\n0,0,01/02/2025,1:02:03 PM,1,1,2\n"))
	fuzz(f, ".csv")
}

// FuzzNPY goes behind the archive's checksum, which stops most changes.
func FuzzNPY(f *testing.F) {
	f.Add(array{shape: []int{2, 1}, values: []float64{1, 2}}.npy())
	f.Add(array{text: "carleman"}.npy())
	f.Fuzz(func(t *testing.T, content []byte) {
		var a array
		if a.readNPY(newReading(t.Context(), dataLayout), bytes.NewReader(content)) == nil && a.values != nil && len(a.values) != fixture.Must(count(a.shape)) {
			t.Errorf("%d values for shape %v", len(a.values), a.shape)
		}
	})
}
