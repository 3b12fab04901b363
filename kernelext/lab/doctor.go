package lab

import (
	"context"
	"errors"
	"fmt"
	"go/version"
	"os/exec"
	"runtime"
	"strings"
)

// requirement is a program that the user must provide.
type requirement struct {
	program string
	probe   []string // arguments that print its version, and fail if it will not do
	remedy  string
}

var (
	goTool = requirement{"go", []string{"env", "GOVERSION"}, "install Go 1.26 or newer from https://go.dev/dl"}
	python = requirement{program: "python3"} // findPython has its probe and its remedy
	npm    = requirement{"npm", []string{"--version"}, "install Node.js, which includes npm"}
)

func (r requirement) version(ctx context.Context) (string, error) {
	if runtime.GOOS == "windows" {
		return "", errors.New("GoNB does not run on Windows: use WSL or Docker")
	}
	if r.program == python.program {
		_, found, err := findPython(ctx)
		return found, err
	}
	if _, err := exec.LookPath(r.program); err != nil {
		return "", fmt.Errorf("%s is not on the PATH: %s", r.program, r.remedy)
	}
	output, err := exec.CommandContext(ctx, r.program, r.probe...).Output()
	found := strings.TrimSpace(string(output))
	// From 1.21 on, Go fetches the newer toolchain that a module asks for.
	if err != nil || r.program == "go" && version.IsValid(found) && version.Compare(found, "go1.21") < 0 {
		return "", fmt.Errorf("this %s is too old or incomplete: %s", r.program, r.remedy)
	}
	return found, nil
}

func (r requirement) check(ctx context.Context) error {
	_, err := r.version(ctx)
	return err
}

// Doctor lists what is there and how to get what is not. It returns an error
// if something is missing that Setup cannot install.
func (l *Lab) Doctor(ctx context.Context) error {
	var missing []string
	for _, need := range []requirement{goTool, python, npm} {
		switch found, err := need.version(ctx); {
		case err == nil:
			l.say("ok        %s (%s)", need.program, found)
		case need.program == npm.program:
			l.say("optional  %v; it fetches ECharts, MathJax and reveal.js for offline charts and exports", err)
		default:
			l.say("missing   %v", err)
			missing = append(missing, need.program)
		}
	}
	chromium, err := findChromium()
	if err == nil {
		l.say("ok        Chromium, for PDF export (%s)", chromium)
	} else {
		l.say("optional  %v; PDF export needs it", err)
	}
	for _, p := range l.parts() {
		if l.installed(p) {
			l.say("ok        %s", p.name)
		} else {
			l.say("not yet   %s: carleman lab installs it", p.name)
		}
	}
	l.say("Private folder: %s\nLibrary source: %s", l.home, l.source)
	if len(missing) > 0 {
		return fmt.Errorf("notebooks need %s: see above", strings.Join(missing, " and "))
	}
	return nil
}
