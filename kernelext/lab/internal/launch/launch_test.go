package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func written(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	err := os.WriteFile(path, []byte(content), 0o600)
	if err != nil {
		t.Fatal(err)
	}
	return path
}

func TestTheHintNamesTheLikeliestCause(t *testing.T) {
	library := exportedFunctions("../../..")
	for names, want := range map[string]string{
		"data x Keep2": fmt.Sprintf(importHint, "Keep2"),
		"data x":       fmt.Sprintf(localHint, "x"),
		"Shwo data":    fmt.Sprintf(unknownHint, "Shwo"),
		"forward.Nwe":  "",
	} {
		messages := "# gonb_1\n"
		for name := range strings.FieldsSeq(names) {
			messages += "./main.go:3:1: undefined: " + name + "\n"
		}
		got := hint(messages, []string{"x"}, library)
		if got != want {
			t.Errorf("%s: %q, want %q", names, got, want)
		}
	}
}

func TestTheHistoryHoldsWhatEndedWithItsCell(t *testing.T) {
	past := history(filepath.Join(t.TempDir(), "locals.txt"))
	past.record(written(t, "main.go", "package main\nvar kept int\nfunc main() { a, b := 1, 2; kept = 1; var c int }"))
	past.record(written(t, "main.go", "package main\nfunc f() { d := 1 }\nfunc main() { a := 1; for i := range 2 {} }"))
	past.record(written(t, "main.go", "package main\nfunc main() { ("))
	if !slices.Equal(past.locals(), []string{"a", "b", "c"}) {
		t.Errorf("the history holds %v", past.locals())
	}
}

func TestWhatGoplsIsTold(t *testing.T) {
	frame := func(body string) string { return fmt.Sprintf("Content-Length: %d\r\n\r\n%s", len(body), body) }
	change := func(path, text string) string {
		return frame(`{"jsonrpc":"2.0","method":"textDocument/didChange","params":{"textDocument":` +
			fmt.Sprintf(`{"uri":"file://%s","version":2},"contentChanges":[{"text":%q}]}}`, path, text))
	}
	const cell = "package main\n\nvar λ = f.New("
	const mended = "package main; import . \"k\"; import \"m/f\"\n\nvar λ = f.New("
	open := filepath.Dir(written(t, "other.go", "package main\nimport (\n. \"k\"\n\"m/f\"\n)\nvar x = 1"))
	whole := t.TempDir()
	hover := frame(`{"id":1,"method":"textDocument/hover"}`)
	for _, c := range []struct{ dir, sent, want string }{
		{dir: open, sent: change(open+"/main.go", cell) + hover, want: change(open+"/main.go", mended) + hover},
		{dir: open, sent: change(open+"/other.go", cell), want: change(open+"/other.go", cell)},
		{dir: whole, sent: change(whole+"/main.go", cell), want: change(whole+"/main.go", cell)},
		{dir: open, sent: change("/library/main.go", cell), want: frame(string(changedOnDisk("file:///library/main.go")))},
	} {
		var got strings.Builder
		err := relay(&got, strings.NewReader(c.sent), c.dir)
		if got.String() != c.want || err != nil {
			t.Errorf("%v:\n%s\nwant\n%s", err, &got, c.want)
		}
	}
}
