package lab

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
)

// jupyterData returns the folder in which Jupyter looks for kernels: a prefix's, or else the user's.
func jupyterData(prefix string) (string, error) {
	if prefix != "" {
		return filepath.Abs(filepath.Join(prefix, "share", "jupyter"))
	}
	dir, err := userJupyterData(runtime.GOOS)
	if err != nil {
		return "", err
	}
	return filepath.Abs(dir)
}

// userJupyterData follows jupyter --data-dir.
func userJupyterData(system string) (string, error) {
	chosen := os.Getenv("JUPYTER_DATA_DIR")
	if chosen != "" {
		return chosen, nil
	}
	xdg := os.Getenv("XDG_DATA_HOME")
	if xdg != "" && system != "darwin" {
		return filepath.Join(xdg, "jupyter"), nil
	}
	user, err := os.UserHomeDir()
	switch {
	case err != nil:
		return "", fmt.Errorf("%w: set JUPYTER_DATA_DIR, or give --prefix", err)
	case system != "darwin":
		return filepath.Join(user, ".local", "share", "jupyter"), nil
	case jupyterSwitch("JUPYTER_PLATFORM_DIRS"):
		return filepath.Join(user, "Library", "Application Support", "jupyter"), nil
	}
	return filepath.Join(user, "Library", "Jupyter"), nil
}

// jupyterSwitch reads an environment variable as Jupyter does.
func jupyterSwitch(name string) bool {
	value, set := os.LookupEnv(name)
	return set && !slices.Contains([]string{"no", "n", "false", "off", "0", "0.0"}, strings.ToLower(value))
}

// otherJupyterData returns the other folders that Jupyter searches, as far as they can be known without asking it.
func otherJupyterData() []string {
	dirs := filepath.SplitList(os.Getenv("JUPYTER_PATH"))
	for _, prefix := range []string{os.Getenv("VIRTUAL_ENV"), os.Getenv("CONDA_PREFIX"), "/usr/local", "/usr", ""} {
		dir, err := jupyterData(prefix)
		if err == nil {
			dirs = append(dirs, dir)
		}
	}
	return dirs
}

// kernelNames are tried in order. The lessons ask for the first; a plain GoNB may have taken it.
// The charts' script knows them too, since Jupyter serves ECharts from the kernel's folder.
var kernelNames = []string{"gonb", "carleman"}

// chooseName returns a name under which the kernel neither replaces nor hides another.
func chooseName(data string) (string, error) {
	for _, name := range kernelNames {
		taken := slices.ContainsFunc(append(otherJupyterData(), data), func(dir string) bool {
			present, ours := specIn(filepath.Join(dir, "kernels", name))
			return present && !ours
		})
		if !taken {
			return name, nil
		}
	}
	return "", fmt.Errorf("other kernels are named %s: remove one with jupyter kernelspec remove NAME",
		strings.Join(kernelNames, " and "))
}
