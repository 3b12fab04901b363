package lab

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
)

// chromiumNames are tried in order. macOS keeps its browsers off the PATH.
var chromiumNames = []string{
	"chromium",
	"chromium-browser",
	"google-chrome",
	"/Applications/Chromium.app/Contents/MacOS/Chromium",
	"/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
}

// findChromium returns the browser that prints PDF exports.
func findChromium() (string, error) {
	chosen := os.Getenv("CHROMIUM")
	if chosen != "" {
		path, err := exec.LookPath(chosen)
		if err != nil {
			return "", fmt.Errorf("CHROMIUM is %s, which is not a program: set it to Chromium's path", chosen)
		}
		return filepath.Abs(path) // Jupyter runs in another folder
	}
	for _, name := range chromiumNames {
		path, err := exec.LookPath(name)
		if err == nil {
			return path, nil
		}
	}
	return "", errors.New("chromium is not on the PATH: install Chromium or Chrome, or set CHROMIUM to its path")
}
