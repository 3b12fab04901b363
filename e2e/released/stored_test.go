package released

import (
	"archive/tar"
	"compress/bzip2"
	"context"
	"errors"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/carlemanlab/carlemanlab"
	"github.com/carlemanlab/carlemanlab/carleman/study"
)

func TestDataAndResultsOpenWhole(t *testing.T) {
	forEachRelease(t, func(t *testing.T, release string) {
		got := strings.Split(run(t, ".", "go", "run", "./describe", filepath.Join(release, "files")), "\n")
		want := strings.Split(read(release, "files.txt"), "\n")
		// Both end in an empty line, so a difference in length shows as a difference in a line.
		for i := range min(len(got), len(want)) {
			if got[i] != want[i] {
				t.Fatalf("read\n%s\nwhere the release read\n%s", got[i], want[i])
			}
		}
	})
}

func TestAStudyResumes(t *testing.T) {
	metricsAt := func(value float64, seed uint64) study.Metrics { // as in command store
		return study.Metrics{"ratio": value / float64(seed), "seed": float64(seed)}
	}
	forEachRelease(t, func(t *testing.T, release string) {
		path := filepath.Join(t.TempDir(), "study.jsonl")
		check(os.WriteFile(path, []byte(read(release, "study.jsonl")), 0o644))
		plan := study.Plan{Parameter: "noise", Values: []float64{0.01, 0.1, 1}, Seeds: 5, Checkpoint: path}
		var calls atomic.Int64
		trial := func(_ context.Context, value float64, seed uint64) (study.Metrics, error) {
			calls.Add(1)
			return metricsAt(value, seed), nil
		}
		// The second round reads the file as the first one left it.
		for range 2 {
			calls.Store(0)
			result := must(study.Run(t.Context(), plan, trial))
			if len(result.Outcomes) != 15 || calls.Load() > 3 {
				t.Errorf("%d outcomes took %d trials, want 15 from a check of 3", len(result.Outcomes), calls.Load())
			}
			for _, outcome := range result.Outcomes {
				if !maps.Equal(outcome.Metrics, metricsAt(outcome.Value, outcome.Seed)) {
					t.Errorf("got %+v", outcome)
				}
			}
		}
	})
}

func TestACourseFolderKeepsItsEdits(t *testing.T) {
	const edited = "notebooks/02-basis.ipynb"
	forEachRelease(t, func(t *testing.T, release string) {
		dir := scratchCopy(t, filepath.Join(release, "course"))
		// carleman lab updates the course before it sets anything up. With no PATH it stops there.
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		defer cancel()
		cmd := command(ctx, dir, binary, "lab", "--no-browser")
		cmd.Env = append(cmd.Environ(), "PATH=", "CARLEMAN_HOME="+t.TempDir())
		output, _ := cmd.CombinedOutput()
		t.Logf("carleman lab said: %s", output)

		if read(dir, edited) != read(release, "course", edited) {
			t.Errorf("the edit to %s is lost", edited)
		}
		current := must(fs.Glob(carlemanlab.Source, "notebooks/*.ipynb"))
		for _, name := range must(fs.Glob(os.DirFS(dir), "notebooks/*.ipynb")) {
			if !slices.Contains(current, name) && !strings.Contains(read(dir, "notebooks/YOUR-EDITED-LESSONS.md"), name) {
				t.Errorf("%s is left over, and nothing says why", name)
			}
		}
		for _, name := range current {
			present := must(fs.ReadFile(carlemanlab.Source, name))
			if name != edited && read(dir, name) != string(present) {
				t.Errorf("%s was not edited, and is not brought up to date", name)
			}
		}
	})
}

func TestAFiguresFolderPassesItsCheck(t *testing.T) {
	long(t)
	forEachRelease(t, func(t *testing.T, release string) {
		dir := unpack(t, filepath.Join(release, "figures.tar.bz2"))
		output := run(t, dir, binary, "figures", "--check", ".")
		if !strings.Contains(output, "agrees") {
			t.Errorf("got %s", output)
		}
	})
}

// unpack returns a folder with the files of an archive. It needs no bzip2 program.
func unpack(t *testing.T, path string) string {
	dir := t.TempDir()
	archive := tar.NewReader(bzip2.NewReader(strings.NewReader(read(path))))
	for {
		header, err := archive.Next()
		if errors.Is(err, io.EOF) {
			return dir
		}
		check(err)
		content := must(io.ReadAll(archive))
		check(os.WriteFile(filepath.Join(dir, filepath.Base(header.Name)), content, 0o644))
	}
}
