package lab

import (
	"errors"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"
)

func siteOf(content string, names ...string) fstest.MapFS {
	site := fstest.MapFS{}
	for _, name := range names {
		site[name] = &fstest.MapFile{Data: []byte(content)}
	}
	return site
}

func expectFiles(t *testing.T, dir string, want map[string]string) {
	t.Helper()
	got := map[string]string{}
	err := eachFile(os.DirFS(dir), ".", func(name string, content []byte) error {
		got[name] = string(content)
		return nil
	})
	delete(got, siteRecordName)
	if err != nil || !maps.Equal(got, want) {
		t.Errorf("the folder holds %v (%v), want %v", got, err, want)
	}
}

func TestASecondExportChangesOnlyItsOwnFiles(t *testing.T) {
	dir := t.TempDir()
	err := errors.Join(
		writeFile(filepath.Join(dir, "CNAME"), []byte("mine")),
		placeSite(siteOf("old", "index.html", "dropped.html", "edited.html"), dir),
		writeFile(filepath.Join(dir, "edited.html"), []byte("mine")),
		placeSite(siteOf("new", "index.html", "assets/page.css"), dir),
	)
	if err != nil {
		t.Fatal(err)
	}
	want := map[string]string{"CNAME": "mine", "edited.html": "mine", "index.html": "new", "assets/page.css": "new"}
	expectFiles(t, dir, want)
}

func TestAFileInTheWayStopsTheExport(t *testing.T) {
	dir := t.TempDir()
	err := writeFile(filepath.Join(dir, "index.html"), []byte("mine"))
	if err != nil {
		t.Fatal(err)
	}
	err = placeSite(siteOf("new", "a.html", "index.html"), dir)
	if err == nil || !strings.Contains(err.Error(), "index.html") {
		t.Errorf("got %v, want an error that names index.html", err)
	}
	expectFiles(t, dir, map[string]string{"index.html": "mine"})
}
