// Package pyenv provides the NumPy and SciPy that tests and benchmarks compare with.
package pyenv

import (
	"context"
	_ "embed"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

//go:embed requirements.txt
var requirements string

// Python returns an interpreter with the pinned packages, installing them in the user's cache folder if need be.
func Python(ctx context.Context) (string, error) {
	cache, err := os.UserCacheDir()
	if err != nil {
		return "", err
	}
	dir := filepath.Join(cache, "carlemanlab-numpy")
	python, stamp := filepath.Join(dir, "bin", "python"), filepath.Join(dir, "requirements.txt")
	if installed, _ := os.ReadFile(stamp); string(installed) == requirements {
		return python, nil
	}
	for _, args := range [][]string{
		{"python3", "-m", "venv", "--clear", dir},
		append([]string{python, "-m", "pip", "install", "--quiet"}, strings.Fields(requirements)...),
	} {
		if output, err := exec.CommandContext(ctx, args[0], args[1:]...).CombinedOutput(); err != nil {
			return "", fmt.Errorf("installing NumPy, which needs Python 3.11 or newer: %w\n%s", err, output)
		}
	}
	return python, os.WriteFile(stamp, []byte(requirements), 0o644)
}
