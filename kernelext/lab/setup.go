package lab

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/gofrs/flock"

	"github.com/carlemanlab/carlemanlab/kernelext/internal/home"
)

const goplsVersion = "v0.23.0"

// purpose is what the lab is set up for. Each installs only the parts that it uses.
type purpose int

const (
	editing purpose = 1 << iota
	running
	exporting
	registering // the kernel, with the user's own Jupyter
)

// part is something to install. It counts as installed once its stamp holds
// its version, so an interrupted part is simply done again.
type part struct {
	name, stamp, version string
	files                []string
	needs                []requirement
	install              func(context.Context) error
	// without says what is lost if the part fails. If it is empty, the part is essential.
	without string
	usedFor purpose
}

func (l *Lab) parts() []part {
	pins, _ := fs.ReadFile(l.bundled, "go.mod")
	if l.checkout {
		pins, _ = os.ReadFile(filepath.Join(l.source, "go.mod"))
	}
	parts := []part{
		{
			name: "JupyterLab", stamp: "python", version: digest(asset("requirements.txt")), needs: []requirement{python},
			files: []string{l.python(), l.path("venv", "bin", "jupyter-lab")}, install: l.installJupyter,
			usedFor: editing | running | exporting,
		},
		{
			name: "GoNB and goimports", stamp: "gonb", version: digest(pins), needs: []requirement{goTool},
			files: []string{l.path("bin", "gonb"), l.path("bin", "goimports")}, install: l.installKernel,
			usedFor: editing | running | registering,
		},
		{
			name: "gopls", stamp: "gopls", version: goplsVersion, needs: []requirement{goTool},
			files: []string{l.path("bin", "gopls")}, install: l.installGopls, without: "cells have no completion",
			usedFor: editing | registering,
		},
	}
	for _, lib := range libraries {
		parts = append(parts, l.libraryPart(lib))
	}
	return parts
}

func (l *Lab) installed(p part) bool {
	for _, file := range p.files {
		if _, err := os.Stat(file); err != nil {
			return false
		}
	}
	stamp, _ := os.ReadFile(l.path("stamps", p.stamp))
	return string(stamp) == p.version
}

// Setup installs all that is missing. When nothing is, it needs no network.
func (l *Lab) Setup(ctx context.Context) error { return l.setup(ctx, editing) }

// lock waits until no other command holds the lock of that name in the private folder.
func (l *Lab) lock(ctx context.Context, name string) (unlock func(), _ error) {
	err := os.MkdirAll(l.home, 0o700)
	if err != nil {
		return nil, fmt.Errorf("lab: %w: set %s to a folder that you can write to", err, home.Variable)
	}
	lock := flock.New(l.path(name + ".lock"))
	free, _ := lock.TryLock()
	if !free {
		l.say("Waiting for another set-up in %s", l.home)
		_, err = lock.TryLockContext(ctx, time.Second)
		if err != nil {
			return nil, fmt.Errorf("lab: %w", err)
		}
	}
	return func() { _ = lock.Unlock() }, nil
}

func (l *Lab) setup(ctx context.Context, goal purpose) error {
	unlock, err := l.lock(ctx, "setup")
	if err != nil {
		return err
	}
	defer unlock()
	err = l.unpackSource()
	if err == nil && goal != exporting {
		err = goTool.check(ctx)
	}
	if err != nil {
		return fmt.Errorf("lab: %w", err)
	}
	parts := slices.DeleteFunc(l.parts(), func(p part) bool { return p.usedFor&goal == 0 })
	for i, p := range parts {
		if l.installed(p) {
			continue
		}
		l.say("[%d/%d] Installing %s in %s", i+1, len(parts), p.name, l.home)
		switch err := l.install(ctx, p); {
		case ctx.Err() != nil:
			return fmt.Errorf("lab: %w: run the command again to resume", ctx.Err())
		case errors.As(err, new(unmetError)) && p.without == "":
			return fmt.Errorf("lab: cannot install %s: %w", p.name, err)
		case err != nil && p.without == "":
			return fmt.Errorf("lab: cannot install %s: %w\nCheck the network, then run the command again to resume; carleman doctor lists what is missing", p.name, err)
		case err != nil:
			l.say("Going on without %s, so %s: %v", p.name, p.without, err)
		}
	}
	if goal == exporting {
		return l.installExporters() // saved outputs need no kernel
	}
	err = l.warmUp(ctx)
	if err != nil || goal == registering {
		return err
	}
	return cmp.Or(l.configure(ctx), l.installExporters())
}

// unmetError says that a requirement is missing, which trying again does not mend.
type unmetError struct{ error }

func (l *Lab) install(ctx context.Context, p part) error {
	for _, need := range p.needs {
		if err := need.check(ctx); err != nil {
			return unmetError{err}
		}
	}
	if err := os.RemoveAll(l.path("stamps", p.stamp)); err != nil {
		return err
	}
	if err := p.install(ctx); err != nil {
		return err
	}
	return writeFile(l.path("stamps", p.stamp), []byte(p.version))
}

// goCommand works on the library's module alone, whatever workspace surrounds it.
func (l *Lab) goCommand(ctx context.Context, args ...string) error {
	cmd := l.command(ctx, l.source, "go", args...)
	cmd.Env = append(cmd.Env, "GOWORK=off", "GOBIN="+l.path("bin"), "GOFLAGS=-buildvcs=false", "CGO_ENABLED=0")
	return quietly(cmd)
}

func (l *Lab) installKernel(ctx context.Context) error { return l.goCommand(ctx, "install", "tool") }

func (l *Lab) installGopls(ctx context.Context) error {
	return l.goCommand(ctx, "install", "golang.org/x/tools/gopls@"+goplsVersion)
}

// warmUp fetches and compiles what cells import, since the kernel itself
// downloads nothing. It runs every time, as Go's caches may have been cleaned.
func (l *Lab) warmUp(ctx context.Context) error {
	l.say("Compiling the library")
	err := l.goCommand(ctx, "mod", "download")
	if err == nil {
		err = l.goCommand(ctx, "build", "./carleman/...", "./kernelext/...")
	}
	if err == nil {
		err = l.goCommand(ctx, "build", "-o", l.kernelData()+"/", home.Renderer, launcherPackage)
	}
	if err != nil {
		return fmt.Errorf("lab: the library in %s does not build: %w", l.source, err)
	}
	return nil
}

// goEnv returns a setting of the Go that builds the library, which may be newer than the one on the PATH.
func (l *Lab) goEnv(ctx context.Context, name string) (string, error) {
	cmd := l.command(ctx, l.source, "go", "env", name)
	cmd.Env = append(cmd.Env, "GOWORK=off")
	output, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("go env %s: %w: %s", name, err, goTool.remedy)
	}
	return strings.TrimSpace(string(output)), nil
}
