package lab

import (
	"context"
	"fmt"
	"os/exec"
	"slices"
	"strings"
)

// lockedPythons are the versions that assets/requirements.txt is known to cover, the newest first.
var lockedPythons = []string{"3.14", "3.13", "3.12", "3.11", "3.10"}

const pythonRemedy = "install one of Python 3.10 to 3.14 with its venv module " +
	"(Debian and Ubuntu: apt install python3 python3-venv), or use your own Jupyter: carleman kernel install"

func isLocked(version string) bool {
	return slices.ContainsFunc(lockedPythons, func(locked string) bool { return strings.HasPrefix(version, locked+".") })
}

// findPython returns python3 if it is locked, and otherwise one that is named by its version, such as python3.13.
// Failing both it returns a newer python3, for which the same packages may have wheels too.
func findPython(ctx context.Context) (program, version string, _ error) {
	version, refusal := pythonVersion(ctx, "python3")
	if refusal == nil && isLocked(version) {
		return "python3", version, nil
	}
	for _, locked := range lockedPythons {
		version, err := pythonVersion(ctx, "python"+locked)
		if err == nil {
			return "python" + locked, version, nil
		}
	}
	if refusal != nil {
		return "", "", fmt.Errorf("%w: %s", refusal, pythonRemedy)
	}
	return "python3", version, nil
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
	const oldestMinor = 10
	var minor int
	_, err = fmt.Sscanf(version, "3.%d", &minor)
	if err != nil || minor < oldestMinor {
		return "", fmt.Errorf("%s is %s, which is too old for JupyterLab", program, version)
	}
	return version, nil
}

func (l *Lab) installJupyter(ctx context.Context) error {
	program, version, err := findPython(ctx)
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
	err = quietly(l.command(ctx, l.home, l.python(), "-m", "pip", "install", "--disable-pip-version-check",
		"--require-hashes", "--only-binary", ":all:", "-r", "requirements.txt"))
	if err != nil && !isLocked(version) {
		return fmt.Errorf("%w\nPython %s is newer than the lock of JupyterLab's packages: %s", err, version, pythonRemedy)
	}
	return err
}
