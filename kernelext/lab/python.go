package lab

import (
	"context"
	"fmt"
	"os/exec"
	"slices"
	"strings"
)

// lockedPythons are the versions that assets/requirements.txt covers, the newest first.
var lockedPythons = []string{"3.13", "3.12", "3.11", "3.10"}

const pythonRemedy = "install one of Python 3.10 to 3.13 with its venv module " +
	"(Debian and Ubuntu: apt install python3 python3-venv), or use your own Jupyter: carleman kernel install"

// findPython returns python3 if it will do, and otherwise one that is named by its version, such as python3.13.
func findPython(ctx context.Context) (program, version string, _ error) {
	version, refusal := pythonVersion(ctx, "python3")
	if refusal == nil {
		return "python3", version, nil
	}
	for _, locked := range lockedPythons {
		version, err := pythonVersion(ctx, "python"+locked)
		if err == nil {
			return "python" + locked, version, nil
		}
	}
	return "", "", fmt.Errorf("%w: %s", refusal, pythonRemedy)
}

// pythonVersion fails if the program cannot make the lab's virtual environment.
func pythonVersion(ctx context.Context, program string) (string, error) {
	_, err := exec.LookPath(program)
	if err != nil {
		return "", fmt.Errorf("%s is not on the PATH", program)
	}
	const probe = "import sys, ensurepip, venv; print(sys.version.split()[0])"
	output, err := exec.CommandContext(ctx, program, "-I", "-c", probe).Output()
	if err != nil {
		return "", fmt.Errorf("this %s is too old or incomplete", program)
	}
	version := strings.TrimSpace(string(output))
	covers := func(locked string) bool { return strings.HasPrefix(version, locked+".") }
	if !slices.ContainsFunc(lockedPythons, covers) {
		return "", fmt.Errorf("%s is %s, for which JupyterLab's packages are not locked", program, version)
	}
	return version, nil
}

func (l *Lab) installJupyter(ctx context.Context) error {
	program, _, err := findPython(ctx)
	if err != nil {
		return err
	}
	err = writeFile(l.path("requirements.txt"), asset("requirements.txt"))
	if err != nil {
		return err
	}
	err = quietly(l.command(ctx, l.home, program, "-m", "venv", "--clear", l.path("venv")))
	if err != nil {
		return err
	}
	// Building a package from source would fetch build tools that the lock does not hold.
	return quietly(l.command(ctx, l.home, l.python(), "-m", "pip", "install", "--disable-pip-version-check",
		"--require-hashes", "--only-binary", ":all:", "-r", "requirements.txt"))
}
