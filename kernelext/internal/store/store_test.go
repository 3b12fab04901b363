package store

import (
	"math"
	"os"
	"path/filepath"
	"reflect"
	"runtime/debug"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/phantom"
)

type sample struct {
	hidden  []float64
	Matrix  *mat.SymDense
	same    [2]*int
	byName  map[string][]int
	itself  *sample
	nothing []string
}

func newSample() *sample {
	shared := new(7)
	s := &sample{[]float64{1, math.Inf(1)}, mat.NewSymDense(2, []float64{1, 2, 2, 3}), [2]*int{shared, shared}, map[string][]int{"a": {1}, "b": {}, "c": nil}, nil, nil}
	s.itself = s
	return s
}

func mustKey(t *testing.T, function any, inputs ...any) string {
	t.Helper()
	key, err := NewKey(function, inputs...)
	if err != nil {
		t.Fatal(err)
	}
	return key.Name
}

func TestValuesComeBackWhole(t *testing.T) {
	dir := t.TempDir()
	if err := Save(dir, Key{Name: "key"}, newSample()); err != nil {
		t.Fatal(err)
	}
	if got, ok := Load[*sample](dir, Key{Name: "key"}); !ok || !reflect.DeepEqual(got, newSample()) || got.same[0] != got.same[1] || got.itself != got {
		t.Errorf("got %+v", got)
	}
	if err := Save(dir, Key{Name: "key"}, struct{ f func() }{func() {}}); err == nil {
		t.Error("saved a function")
	}
}

func TestDamagedEntriesAreMisses(t *testing.T) {
	dir := t.TempDir()
	if err := Save(dir, Key{Name: "key"}, newSample()); err != nil {
		t.Fatal(err)
	}
	whole, _ := os.ReadFile(filepath.Join(dir, "key"))
	for i := range whole {
		flipped := []byte(string(whole))
		flipped[i] ^= 4
		for _, content := range [][]byte{whole[:i], flipped} {
			if err := os.WriteFile(filepath.Join(dir, "key"), content, 0o600); err != nil {
				t.Fatal(err)
			}
			if _, ok := Load[*sample](dir, Key{Name: "key"}); ok {
				t.Fatalf("damage at byte %d went unnoticed", i)
			}
		}
	}
}

func TestTheKeyCoversEveryInput(t *testing.T) {
	other := newSample()
	other.hidden[0]++
	base := mustKey(t, phantom.Named, newSample(), phantom.Test1, 1)
	if mustKey(t, phantom.Named, newSample(), phantom.Test1, 1) != base {
		t.Error("equal inputs have different keys")
	}
	for _, key := range []string{
		mustKey(t, phantom.Test1, newSample(), phantom.Test1, 1), mustKey(t, phantom.Named, other, phantom.Test1, 1),
		mustKey(t, phantom.Named, newSample(), phantom.Test2, 1), mustKey(t, phantom.Named, newSample(), phantom.Test1, uint(1)),
	} {
		if key == base {
			t.Error("different calls share a key")
		}
	}
	if _, err := NewKey(phantom.Bump{}.At); err == nil || !strings.Contains(err.Error(), "top-level function") {
		t.Errorf("a method value: got %v", err)
	}
}

func TestTheKeyCoversTheSourceOfTheLibrary(t *testing.T) {
	root, digests := t.TempDir(), map[string]bool{}
	for i, file := range []string{"go.mod", "carleman/a.go", "kernelext/b.go", "data/c.json", "carleman/a.go", "go.mod"} {
		_ = os.MkdirAll(filepath.Dir(filepath.Join(root, file)), 0o700)
		if err := os.WriteFile(filepath.Join(root, file), []byte{byte(i)}, 0o600); err != nil {
			t.Fatal(err)
		}
		b := build{linked: time.Now().Add(time.Hour)}
		if digest, err := b.sourceDigest(root); err == nil {
			digests[digest] = true
		}
	}
	if len(digests) != 3 {
		t.Errorf("three versions have %d digests", len(digests))
	}
}

func TestWhichPackagesTheLibrarysDigestCovers(t *testing.T) {
	b := build{pins: "require (\n\ta.org/pinned v1.0.0\n\ta.org/newer v1.0.0 // indirect\n)", info: &debug.BuildInfo{
		Deps: []*debug.Module{
			{Path: library},
			{Path: "a.org/pinned", Version: "v1.0.0"},
			{Path: "a.org/newer", Version: "v1.0.1"},
		},
	}}
	for pkg, want := range map[string]bool{
		"math":                      false,
		library + "/carleman/field": false,
		"a.org/pinned/part":         false,
		library + "/mine":           true,
		"a.org/newer":               true,
	} {
		if b.foreign(pkg) != want {
			t.Errorf("%s is foreign: %v", pkg, !want)
		}
	}
	if !b.uncovered([]string{library + "/carleman"}) {
		t.Error("another version of one of the library's modules went unnoticed")
	}
}

func TestPruneKeepsWhatWasUsedLast(t *testing.T) {
	dir := t.TempDir()
	for i, key := range []string{"a", "b", "c"} {
		if err := Save(dir, Key{Name: key}, int64(i)); err != nil {
			t.Fatal(err)
		}
		_ = os.Chtimes(filepath.Join(dir, key), time.Time{}, time.Unix(int64(1000+i), 0))
	}
	Load[int64](dir, Key{Name: "a"})
	prune(dir, 2*12)
	for key, want := range map[string]bool{"a": true, "b": false, "c": true} {
		if _, ok := Load[int64](dir, Key{Name: key}); ok != want {
			t.Errorf("entry %s is there: %v", key, ok)
		}
	}
}
