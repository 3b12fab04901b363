// Package pyenv provides virtual environments for tests and benchmarks, from locked requirements.
// lock.sh, beside this file, writes every lock of the repository.
package pyenv

import (
	"context"
	_ "embed"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
)

//go:embed requirements.txt
var numpyLock string

// checkVersion fails on a Python that is too old for these locks.
const checkVersion = `import sys
if sys.version_info < (3, 11):
    sys.exit("python3 is %d.%d: put one of 3.11 to 3.14 first on the PATH" % sys.version_info[:2])`

// Python returns an interpreter with NumPy, SciPy and pandas, installing them in the user's cache folder if need be.
func Python(ctx context.Context) (string, error) { return Locked(ctx, "numpy", numpyLock) }

// Locked returns the interpreter of a named environment in the user's cache folder, which holds
// the packages of a lock: requirements with hashes. It installs them if need be.
func Locked(ctx context.Context, name, lock string) (string, error) {
	cache, err := os.UserCacheDir()
	if err != nil {
		return "", err
	}
	dir := filepath.Join(cache, "carlemanlab-"+name)
	python := filepath.Join(dir, "bin", "python")
	stamp := filepath.Join(dir, "requirements.txt")
	installed, _ := os.ReadFile(stamp)
	_, err = os.Stat(python)
	if err == nil && string(installed) == lock {
		return python, nil
	}

	err = run(ctx, "python3", "-c", checkVersion)
	if err != nil {
		return "", err
	}
	err = run(ctx, "python3", "-m", "venv", "--clear", dir)
	if err != nil {
		return "", err
	}
	// The lock becomes the stamp only once it is installed.
	pending := stamp + ".pending"
	err = os.WriteFile(pending, []byte(lock), 0o644)
	if err != nil {
		return "", err
	}
	err = run(ctx, python, "-m", "pip", "install", "--quiet", "--no-compile",
		"--require-hashes", "--only-binary", ":all:", "-r", pending)
	if err != nil {
		return "", err
	}
	return python, os.Rename(pending, stamp)
}

func run(ctx context.Context, program string, args ...string) error {
	output, err := exec.CommandContext(ctx, program, args...).CombinedOutput()
	if err != nil {
		return fmt.Errorf("pyenv: cannot install the Python packages: %w\n%s", err, output)
	}
	return nil
}
