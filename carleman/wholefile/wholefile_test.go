//go:build unix

package wholefile_test

import (
	"cmp"
	"errors"
	"os"
	"strings"
	"testing"

	"github.com/carlemanlab/carlemanlab/carleman/wholefile"
)

func prepare(t *testing.T, errs ...error) {
	t.Helper()
	if err := cmp.Or(errs...); err != nil {
		t.Fatal(err)
	}
}

func TestLinksAndModesSurvive(t *testing.T) {
	t.Chdir(t.TempDir())
	prepare(t, os.MkdirAll("a/b", 0o755), os.Symlink("a/b", "short"), os.Symlink("../target", "a/b/link"))
	prepare(t, wholefile.Write("short/link", []byte("old")), os.Chmod("a/target", 0o660))
	prepare(t, wholefile.Check("short/link"), wholefile.Write("short/link", []byte("new")))
	content, _ := os.ReadFile("a/target")
	info, _ := os.Stat("a/target")
	entries, _ := os.ReadDir("a")
	_, err := os.Readlink("a/b/link")
	if string(content) != "new" || info.Mode() != 0o660 || len(entries) != 2 || err != nil {
		t.Errorf("content %q, mode %v, entries %v, link %v", content, info.Mode(), entries, err)
	}
	prepare(t, os.Symlink("absent", "dangling"))
	if !wholefile.Same("dangling", "./absent") || wholefile.Same("absent", "a/absent") {
		t.Error("Same does not go by where the paths lead")
	}
}

func TestRefusals(t *testing.T) {
	t.Chdir(t.TempDir())
	prepare(t, os.WriteFile("kept", []byte("old"), 0o444), os.Mkdir("shut", 0o555), os.Symlink("loop", "loop"))
	cases := map[string]string{"kept": "read-only", "shut": "is a folder", "no/file": "not exist", "loop": "loop"}
	if os.Geteuid() != 0 {
		cases["shut/file"] = "folder cannot be written"
	}
	for path, phrase := range cases {
		for _, err := range []error{wholefile.Check(path), wholefile.Write(path, nil)} {
			if !errors.Is(err, wholefile.ErrUnwritable) || !strings.Contains(err.Error(), phrase) {
				t.Errorf("%s: got %v, want %q", path, err, phrase)
			}
		}
	}
	content, _ := os.ReadFile("kept")
	if string(content) != "old" {
		t.Errorf("a read-only file became %q", content)
	}
	if wholefile.CheckFolder("kept/figures") == nil || wholefile.CheckFolder("new/figures") != nil {
		t.Error("CheckFolder must refuse a file in the way, and allow an absent folder")
	}
}
