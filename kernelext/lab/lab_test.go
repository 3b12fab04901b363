package lab

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
)

func release(t *testing.T, dir, content string, out io.Writer) *Lab {
	t.Helper()
	t.Setenv("CARLEMAN_HOME", t.TempDir())
	file := &fstest.MapFile{Data: []byte(content)}
	l, err := Open(dir, fstest.MapFS{"notebooks/a.ipynb": file, "notebooks/b.ipynb": file, "notebooks/c.ipynb": file, "data/d.csv": file}, out)
	if err != nil {
		t.Fatal(err)
	}
	return l
}

func TestTheCourseNeverOverwritesAnEdit(t *testing.T) {
	dir := t.TempDir()
	path := func(name string) string { return filepath.Join(dir, "notebooks", name+".ipynb") }
	err := errors.Join(
		writeFile(path("c"), []byte("mine")),
		release(t, dir, "old", io.Discard).installCourse(dir),
		writeFile(path("b"), []byte("edited")),
		release(t, dir, "new", io.Discard).installCourse(dir),
	)
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]string{"a": "new", "b": "edited", "c": "mine"} {
		if got, _ := os.ReadFile(path(name)); string(got) != want {
			t.Errorf("%s holds %q, want %q", name, got, want)
		}
	}
}

func TestARenumberedCourseLeavesNoTwinUnexplained(t *testing.T) {
	dir := t.TempDir()
	install := func(names ...string) []string {
		course := fstest.MapFS{}
		for _, name := range names {
			course["notebooks/"+name] = &fstest.MapFile{Data: []byte(name)}
		}
		l := &Lab{bundled: course, out: io.Discard}
		if err := l.installCourse(dir); err != nil {
			t.Fatal(err)
		}
		present, _ := fs.Glob(os.DirFS(filepath.Join(dir, "notebooks")), "*")
		return present
	}
	install("01-basis.ipynb", "02-noise.ipynb")
	edited := filepath.Join(dir, "notebooks", "02-noise.ipynb")
	if err := writeFile(edited, []byte("edited")); err != nil {
		t.Fatal(err)
	}
	got := install("07-basis.ipynb", "08-noise.ipynb")
	note, _ := os.ReadFile(filepath.Join(dir, keptNoteName))
	want := []string{"02-noise.ipynb", "07-basis.ipynb", "08-noise.ipynb", "YOUR-EDITED-LESSONS.md"}
	if !slices.Equal(got, want) || !holds(dir, "notebooks/02-noise.ipynb", []byte("edited")) ||
		!strings.Contains(string(note), "02-noise.ipynb, from an earlier course. That lesson is now notebooks/08-noise.ipynb") {
		t.Errorf("the folder holds %v, and the note says:\n%s", got, note)
	}
	if err := os.Remove(edited); err != nil {
		t.Fatal(err)
	}
	if got := install("07-basis.ipynb", "08-noise.ipynb"); !slices.Equal(got, want[1:3]) {
		t.Errorf("once the twin is gone the folder holds %v", got)
	}
}

func TestAnInterruptedPartIsDoneAgain(t *testing.T) {
	l, failure := release(t, t.TempDir(), "", io.Discard), context.Canceled
	p := part{stamp: "a", version: "1", files: []string{l.path("a")}, install: func(context.Context) error {
		return errors.Join(writeFile(l.path("a"), []byte("half")), failure)
	}}
	if l.install(t.Context(), p) == nil || l.installed(p) {
		t.Error("a half-installed part counts as installed")
	}
	if failure = nil; l.install(t.Context(), p) != nil || !l.installed(p) {
		t.Error("the second try did not finish it")
	}
	if p.version = "2"; l.installed(p) {
		t.Error("an older version counts as installed")
	}
}

func TestTheUsersJupyterIsLeftAlone(t *testing.T) {
	for _, name := range []string{"JUPYTER_PATH", "JUPYTER_CONFIG_DIR", "JUPYTERLAB_SETTINGS_DIR", "PYTHONPATH"} {
		t.Setenv(name, "/the/users/own")
	}
	t.Setenv("JUPYTER_TOKEN", "")
	env := release(t, t.TempDir(), "", io.Discard).environment()
	if slices.Contains(env, "JUPYTER_TOKEN=") || strings.Contains(strings.Join(env, "\n"), "/the/users/own") {
		t.Error("the user's settings reach Jupyter")
	}
}

func TestDoctorNamesWhatIsMissing(t *testing.T) {
	var out strings.Builder
	l := release(t, t.TempDir(), "", &out)
	t.Setenv("PATH", t.TempDir())
	err := l.Doctor(t.Context())
	for _, phrase := range []string{"go is not on the PATH: install Go", "python3-venv", "optional  npm", "not yet   JupyterLab"} {
		if err == nil || !strings.Contains(out.String(), phrase) {
			t.Errorf("%v, and no %q in:\n%s", err, phrase, &out)
		}
	}
}

func TestDoctorSaysWhatPDFNeeds(t *testing.T) {
	var out strings.Builder
	l := release(t, t.TempDir(), "", &out)
	t.Setenv("PATH", t.TempDir())
	t.Setenv("CHROMIUM", filepath.Join(t.TempDir(), "absent"))
	_ = l.Doctor(t.Context())
	for _, phrase := range []string{"optional  CHROMIUM is", "PDF export needs it"} {
		if !strings.Contains(out.String(), phrase) {
			t.Errorf("no %q in:\n%s", phrase, &out)
		}
	}
}
