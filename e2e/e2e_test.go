// Package e2e tests the product as a user meets it: the built command, the real
// kernel, JupyterLab in Chromium, NumPy, and an installation without a checkout.
// It installs what it needs, except Go, Python 3, npm, git and Chromium. -short skips it.
package e2e

import (
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

var root, binary string

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func TestMain(m *testing.M) {
	flag.Parse()
	root = must(filepath.Abs(".."))
	if !testing.Short() {
		dir := must(os.MkdirTemp("", "carleman"))
		defer func() { check(os.RemoveAll(dir)) }()
		binary = filepath.Join(dir, "carleman")
		if output, err := exec.Command("go", "build", "-o", binary, "../cmd/carleman").CombinedOutput(); err != nil {
			panic(fmt.Sprintf("%v\n%s", err, output))
		}
	}
	m.Run()
}

func long(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("needs more than Go")
	}
}

// shell runs programs in one folder, with additions to the environment.
type shell struct {
	t   *testing.T
	dir string
	env []string
}

func (s shell) command(program string, args ...string) *exec.Cmd {
	cmd := exec.Command(program, args...)
	cmd.Dir = s.dir
	cmd.Env = append(cmd.Environ(), s.env...)
	return cmd
}

// run returns the output of a program that must succeed.
func (s shell) run(program string, args ...string) string {
	s.t.Helper()
	output, err := s.command(program, args...).CombinedOutput()
	if err != nil {
		s.t.Fatalf("%s %s: %v\n%s", program, strings.Join(args, " "), err, output)
	}
	return string(output)
}

// fail returns the output of a program that must not.
func (s shell) fail(program string, args ...string) string {
	s.t.Helper()
	output, err := s.command(program, args...).CombinedOutput()
	if err == nil {
		s.t.Fatalf("%s %s succeeded:\n%s", program, strings.Join(args, " "), output)
	}
	return string(output)
}

func (s shell) write(name, content string) {
	check(os.WriteFile(filepath.Join(s.dir, name), []byte(content), 0o644))
}

func (s shell) read(name string) string { return string(must(os.ReadFile(filepath.Join(s.dir, name)))) }

func contains(t *testing.T, text string, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			t.Errorf("no %q in:\n%.3000s", phrase, text)
		}
	}
}
