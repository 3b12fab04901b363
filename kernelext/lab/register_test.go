package lab

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func mustDo(t *testing.T, errs ...error) {
	t.Helper()
	err := errors.Join(errs...)
	if err != nil {
		t.Fatal(err)
	}
}

func filesIn(t *testing.T, dir string) (names []string) {
	t.Helper()
	mustDo(t, eachFile(os.DirFS(dir), ".", func(name string, _ []byte) error {
		names = append(names, name)
		return nil
	}))
	return names
}

// privateJupyter returns an empty data folder that is the user's.
func privateJupyter(t *testing.T) string {
	data := t.TempDir()
	t.Setenv("JUPYTER_DATA_DIR", data)
	for _, name := range []string{"JUPYTER_PATH", "VIRTUAL_ENV", "CONDA_PREFIX"} {
		t.Setenv(name, "")
	}
	return data
}

func TestWhereJupyterLooks(t *testing.T) {
	t.Setenv("HOME", "/h")
	for _, c := range []struct{ system, chosen, xdg, platformDirs, want string }{
		{system: "linux", want: "/h/.local/share/jupyter"},
		{system: "linux", xdg: "/x", want: "/x/jupyter"},
		{system: "linux", xdg: "/x", chosen: "/j", want: "/j"},
		{system: "darwin", xdg: "/x", platformDirs: "0", want: "/h/Library/Jupyter"},
		{system: "darwin", platformDirs: "1", want: "/h/Library/Application Support/jupyter"},
		{system: "darwin", chosen: "/j", want: "/j"},
	} {
		t.Setenv("JUPYTER_DATA_DIR", c.chosen)
		t.Setenv("XDG_DATA_HOME", c.xdg)
		t.Setenv("JUPYTER_PLATFORM_DIRS", c.platformDirs)
		got, err := userJupyterData(c.system)
		if got != c.want || err != nil {
			t.Errorf("%+v: %s, %v", c, got, err)
		}
	}
}

func TestAPlainGoNBIsNeitherReplacedNorHidden(t *testing.T) {
	own := privateJupyter(t)
	mustDo(t, writeFile(filepath.Join(own, "kernels", "gonb", "kernel.json"), []byte(`{"argv": ["gonb"]}`)))
	for _, data := range []string{own, t.TempDir()} {
		name, err := chooseName(data)
		if name != "carleman" || err != nil {
			t.Errorf("the name is %q: %v", name, err)
		}
	}
	mustDo(t, writeFile(filepath.Join(own, "kernels", "carleman", "kernel.json"), []byte("{")))
	_, err := chooseName(own)
	if err == nil {
		t.Error("another kernel's name was chosen")
	}
}

func TestUninstallRemovesOnlyWhatIsOurs(t *testing.T) {
	data := privateJupyter(t)
	l := release(t, t.TempDir(), "", io.Discard)
	bundle := filepath.Join(data, bundleName)
	theirs := []string{"kernels/carleman/logo.svg", "kernels/gonb/echarts.min.js", "kernels/gonb/kernel.json"}
	for _, name := range theirs {
		mustDo(t, writeFile(filepath.Join(data, name), []byte("{}")))
	}
	mustDo(t,
		writeFile(filepath.Join(l.libraryDir(), servedFiles[0]), nil),
		writeFile(filepath.Join(bundle, recordName), nil),
		writeFile(filepath.Join(bundle, "bin", "gonb"), nil),
		writeFile(filepath.Join(data, draftName, recordName), nil),
		l.writeSpec(filepath.Join(data, "kernels", "carleman"), bundleAt(bundle)),
		l.UninstallKernel(""),
		l.UninstallKernel(""),
	)
	left := filesIn(t, data)
	if !slices.Equal(left, theirs) {
		t.Errorf("%v are left, want %v", left, theirs)
	}
}

func TestAFolderInTheWayIsLeftAlone(t *testing.T) {
	data := privateJupyter(t)
	l := release(t, t.TempDir(), "", io.Discard)
	mustDo(t, writeFile(filepath.Join(data, bundleName, "thesis.tex"), nil))
	err := l.InstallKernel(t.Context(), "")
	mustDo(t, l.UninstallKernel(""))
	if err == nil || !strings.Contains(err.Error(), "in the way") || len(filesIn(t, data)) != 1 {
		t.Errorf("%v; the folder holds %v", err, filesIn(t, data))
	}
}

func TestAFailedInstallationChangesNothing(t *testing.T) {
	data := privateJupyter(t)
	l := release(t, t.TempDir(), "", io.Discard)
	t.Setenv("PATH", t.TempDir())
	for name, cause := range map[string]string{"plain": "install Go", "a,b": "comma", "a:b": "colon"} {
		prefix := filepath.Join(t.TempDir(), name)
		err := l.InstallKernel(t.Context(), prefix)
		_, absent := os.Stat(prefix)
		if err == nil || !strings.Contains(err.Error(), cause) || !errors.Is(absent, fs.ErrNotExist) {
			t.Errorf("%s: %v; the prefix: %v", name, err, absent)
		}
	}

	bundle := filepath.Join(data, bundleName)
	mustDo(t,
		writeFile(filepath.Join(bundle, recordName), nil),
		l.writeSpec(filepath.Join(data, "kernels", "gonb"), bundleAt(bundle)),
	)
	before := filesIn(t, data)
	err := l.InstallKernel(t.Context(), "")
	if err == nil || !slices.Equal(before, filesIn(t, data)) {
		t.Errorf("%v; of %v there is %v", err, before, filesIn(t, data))
	}
}

func TestAGoMadeOfLinksIsCopied(t *testing.T) {
	from, shared, to := t.TempDir(), t.TempDir(), t.TempDir()
	mustDo(t,
		writeFile(filepath.Join(shared, "fmt", "print.go"), nil),
		writeFile(filepath.Join(shared, "cmd", "go.go"), nil),
		os.Symlink(shared, filepath.Join(from, "src")),
		os.Symlink("nowhere", filepath.Join(from, "misc")),
		copyTree(to, from, func(name string) bool { return name != "src/cmd" }),
		os.RemoveAll(shared),
	)
	copied := filesIn(t, to)
	if !slices.Equal(copied, []string{"src/fmt/print.go"}) {
		t.Errorf("the copy holds %v", copied)
	}
}
