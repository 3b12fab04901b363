package main

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"

	"github.com/carlemanlab/carlemanlab/kernelext/internal/home"
)

// places are the folders that kernel.json names.
type places struct{ programs, tools, source, goroot, modules string }

func runKernel(args []string) error {
	var at places
	flags := flag.NewFlagSet("launch", flag.ExitOnError)
	flags.StringVar(&at.programs, "programs", "", "the folder of the renderer and the shims")
	flags.StringVar(&at.tools, "tools", "", "the folder of gonb, goimports and gopls")
	flags.StringVar(&at.source, "source", "", "the library's module")
	flags.StringVar(&at.goroot, "goroot", "", "the Go that compiles cells")
	flags.StringVar(&at.modules, "modules", "", "a module proxy on disk, to fill the user's module cache from")
	_ = flags.Parse(args) // it exits on an error
	if flags.NArg() == 0 {
		return errors.New("this program is for Jupyter to start, with a connection file")
	}
	err := errors.Join(findHome(), setEnvironment(at))
	if err != nil {
		return err
	}
	if at.modules != "" {
		err = fillModuleCache(at)
		if err != nil {
			return err
		}
	}
	return become(filepath.Join(at.tools, "gonb"), "--kernel", flags.Arg(0), "--raw_error", "--go_work="+at.source,
		"--logtostderr=false", "--stderrthreshold=FATAL", "--log_file="+os.DevNull)
}

// findHome sets HOME, under which Go and Keep have their caches, if a service left it out.
func findHome() error {
	if os.Getenv("HOME") != "" {
		return nil
	}
	current, err := user.Current()
	if err != nil {
		return fmt.Errorf("there is no home folder for the caches (%w): start Jupyter with HOME set", err)
	}
	return os.Setenv("HOME", current.HomeDir)
}

func setEnvironment(at places) error {
	path := []string{filepath.Join(at.programs, "shims"), at.tools, cmp.Or(os.Getenv("PATH"), "/usr/bin:/bin")}
	settings := map[string]string{
		"PATH":                strings.Join(path, string(os.PathListSeparator)),
		goVariable:            filepath.Join(at.goroot, "bin", "go"),
		goplsVariable:         filepath.Join(at.tools, "gopls"),
		kernelextVariable:     filepath.Join(at.source, "kernelext"),
		home.RendererVariable: filepath.Join(at.programs, "render"),

		"GOPROXY": "off",                         // GoNB's automatic go get would upgrade pinned modules
		"GOFLAGS": "-ldflags=-s -buildvcs=false", // stripping halves the time to link

		// The user's settings for other work must not reach a cell.
		"GOROOT":      at.goroot,
		"GOTOOLCHAIN": "local",
		"GO111MODULE": "on",
		"GOOS":        runtime.GOOS,
		"GOARCH":      runtime.GOARCH,
		"CGO_ENABLED": "0",
	}
	for name, value := range settings {
		err := os.Setenv(name, value)
		if err != nil {
			return err
		}
	}
	return os.Unsetenv("GOWORK") // GoNB writes its own go.work
}

// fillModuleCache unpacks the library's dependencies for this user. It runs at every start, as the
// cache may have been cleaned, and is quick when nothing is missing.
func fillModuleCache(at places) error {
	proxy := url.URL{Scheme: "file", Path: at.modules}
	cmd := exec.Command(os.Getenv(goVariable), "mod", "download")
	cmd.Dir = at.source
	cmd.Env = append(cmd.Environ(), "GOWORK=off", "GOPROXY="+proxy.String(), "GONOPROXY=none", "GOSUMDB=off")
	output, err := cmd.CombinedOutput()
	if err != nil {
		const remedy = "check that your home folder has room and can be written to, or run carleman kernel install again"
		return fmt.Errorf("cannot unpack the Go modules (%w): %s\n%s", err, remedy, output)
	}
	return nil
}

// become replaces this process, and so returns only if it cannot.
func become(program string, args ...string) error {
	err := syscall.Exec(program, append([]string{program}, args...), os.Environ())
	return fmt.Errorf("cannot start %q (%w): run carleman lab or carleman kernel install again", program, err)
}
