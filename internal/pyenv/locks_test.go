package pyenv

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

var pinnedWithHashes = regexp.MustCompile(`^[\w.-]+==\S+( ; [^/]+?)?( +--hash=sha256:[0-9a-f]{64})+$`)

func lines(t *testing.T, path string) (kept []string) {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(strings.ReplaceAll(string(content), "\\\n", "")) {
		if !strings.HasPrefix(line, "#") {
			kept = append(kept, strings.TrimSpace(line))
		}
	}
	return kept
}

// pins returns those of an input list, and of the lists that it includes.
func pins(t *testing.T, path string) (all []string) {
	for _, line := range lines(t, path) {
		included, found := strings.CutPrefix(line, "-r ")
		if found {
			all = append(all, pins(t, filepath.Join(filepath.Dir(path), included))...)
		} else {
			all = append(all, line)
		}
	}
	return all
}

func TestTheLocksAreWholeAndUpToDate(t *testing.T) {
	for _, dir := range []string{".", "../../.ci", "../../kernelext/lab/assets", "../../e2e/testdata/jupyter"} {
		locked := map[string]bool{}
		for _, line := range lines(t, filepath.Join(dir, "requirements.txt")) {
			if !pinnedWithHashes.MatchString(line) {
				t.Errorf("%s: %.80q is not a version with hashes", dir, line)
			}
			pin, _, _ := strings.Cut(line, " ")
			locked[pin] = true
		}
		for _, pin := range pins(t, filepath.Join(dir, "requirements.in")) {
			if !locked[pin] {
				t.Errorf("%s: %s is not in the lock: run internal/pyenv/lock.sh", dir, pin)
			}
		}
	}
}
