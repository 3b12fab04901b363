package released

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestProgramsCompile(t *testing.T) {
	forEachRelease(t, func(t *testing.T, release string) {
		run(t, ".", "go", "build", "-o", os.DevNull, filepath.Join(release, "surface"))
	})
}

// Without this test, the generator could be found broken only when the next release is recorded.
func TestTheNextReleaseCanBeRecorded(t *testing.T) {
	long(t)
	source := run(t, "../..", "go", "run", "./e2e/released/surface")
	for _, name := range []string{"= carleman.Reconstruct\n", "= kernelext.Keep[A, R]\n", "= &v.Checkpoint\n"} {
		if !strings.Contains(source, name) {
			t.Errorf("the program lacks %q", name)
		}
	}
	path := filepath.Join(t.TempDir(), "main.go")
	check(os.WriteFile(path, []byte(source), 0o644))
	run(t, ".", "go", "build", "-o", os.DevNull, path)
}

// This test shares the lab's private folder with package e2e, which may run at the same time. That is safe: set-up
// holds a lock, both build from this checkout so neither reinstalls a tool, and kept results are written by renaming.
func TestNotebooksRun(t *testing.T) {
	long(t)
	forEachRelease(t, func(t *testing.T, release string) {
		notebooks := glob(t, scratchCopy(t, release), "notebooks/*.ipynb")
		output := run(t, ".", binary, append([]string{"run"}, notebooks...)...)
		want := fmt.Sprintf("\n%d passed, 0 failed", len(notebooks))
		if !strings.Contains(output, want) {
			t.Errorf("no %q in:\n%s", want, output)
		}
	})
}
