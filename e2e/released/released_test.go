// Package released tests two promises against what earlier releases left in testdata:
// a program, notebook or command line written for a release keeps working, and what it stored opens whole.
// -short skips the notebooks and the figures.
package released

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// binary is the carleman command, built from this checkout.
var binary string

func TestMain(m *testing.M) {
	dir := must(os.MkdirTemp("", "carleman"))
	defer func() { check(os.RemoveAll(dir)) }()
	binary = filepath.Join(dir, "carleman")
	output, err := exec.Command("go", "build", "-o", binary, "../../cmd/carleman").CombinedOutput()
	if err != nil {
		panic(fmt.Sprintf("%v\n%s", err, output))
	}
	m.Run()
}

// forEachRelease calls test with the absolute path of each release's folder.
func forEachRelease(t *testing.T, test func(t *testing.T, release string)) {
	for _, commands := range glob(t, must(filepath.Abs("testdata")), "*/commands.txt") {
		release := filepath.Dir(commands)
		t.Run(filepath.Base(release), func(t *testing.T) { test(t, release) })
	}
}

// glob fails if nothing matches, since a loop over nothing would pass.
func glob(t *testing.T, dir, pattern string) []string {
	t.Helper()
	paths := must(filepath.Glob(filepath.Join(dir, pattern)))
	if len(paths) == 0 {
		t.Fatalf("%s holds no %s: restore it from git", dir, pattern)
	}
	return paths
}

// scratchCopy returns a copy of a folder, so that no test can change testdata.
func scratchCopy(t *testing.T, dir string) string {
	scratch := t.TempDir()
	check(os.CopyFS(scratch, os.DirFS(dir)))
	return scratch
}

func command(ctx context.Context, dir, program string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Dir = dir
	return cmd
}

// run returns the output of a program that must succeed.
func run(t *testing.T, dir, program string, args ...string) string {
	t.Helper()
	var output, messages strings.Builder
	cmd := command(t.Context(), dir, program, args...)
	cmd.Stdout = &output
	cmd.Stderr = &messages
	err := cmd.Run()
	if err != nil {
		t.Fatalf("%s %s: %v\n%s%s", filepath.Base(program), strings.Join(args, " "), err, &output, &messages)
	}
	return output.String()
}

func long(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("takes too long for -short")
	}
}

func read(parts ...string) string { return string(must(os.ReadFile(filepath.Join(parts...)))) }

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}
