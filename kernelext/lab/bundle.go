package lab

import (
	"context"
	"errors"
	"io/fs"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"strings"
)

// bundleAt returns the kernel whose pieces are all in one folder.
func bundleAt(dir string) kernel {
	return kernel{
		programs: filepath.Join(dir, "bin"),
		tools:    filepath.Join(dir, "bin"),
		source:   filepath.Join(dir, "source"),
		goroot:   filepath.Join(dir, "go"),
		modules:  filepath.Join(dir, "modules"),
	}
}

// fillBundle builds the pieces of a kernel in the private folder, and copies them to dir.
func (l *Lab) fillBundle(ctx context.Context, dir string) error {
	l, err := l.withBundledSource()
	if err != nil {
		return err
	}
	err = l.setup(ctx, registering)
	if err != nil {
		return err
	}
	l.say("Copying Go, the tools and the library")
	k := bundleAt(dir)
	err = errors.Join(l.copyPrograms(k), l.copySource(k), l.copyGo(ctx, k), l.copyModules(ctx, k))
	return errors.Join(err, ctx.Err())
}

func (l *Lab) copyPrograms(k kernel) error {
	_, err := makePublicDir(filepath.Join(k.programs, "shims"))
	if err != nil {
		return err
	}
	return errors.Join(
		copyPublic(filepath.Join(k.programs, "launch"), filepath.Join(l.kernelData(), "launch")),
		copyPublic(filepath.Join(k.programs, "render"), filepath.Join(l.kernelData(), "render")),
		copyPublic(filepath.Join(k.tools, "gonb"), l.path("bin", "gonb")),
		copyPublic(filepath.Join(k.tools, "goimports"), l.path("bin", "goimports")),
		copyIfPresent(filepath.Join(k.tools, "gopls"), l.path("bin", "gopls")),
		k.linkShims(),
	)
}

func (l *Lab) copySource(k kernel) error {
	return eachFile(l.bundled, ".", func(name string, content []byte) error {
		return writePublic(filepath.Join(k.source, name), content, 0o644)
	})
}

// copyGo copies the toolchain, which may be in a private cache or be upgraded away.
// It leaves out the half that compiling a cell never reads.
func (l *Lab) copyGo(ctx context.Context, k kernel) error {
	goroot, err := l.goEnv(ctx, "GOROOT")
	if err != nil {
		return err
	}
	return copyTree(k.goroot, goroot, func(name string) bool {
		switch name {
		case "api", "doc", "misc", "test", "src/cmd":
			return false
		}
		return path.Base(name) != "testdata" && !strings.HasSuffix(name, "_test.go") && ctx.Err() == nil
	})
}

// copyModules stores the library's dependencies as a module proxy, from which each user's cache is filled.
// A cache's download folder has that form, and filling an empty cache selects just what the library needs.
func (l *Lab) copyModules(ctx context.Context, k kernel) error {
	cache, err := l.goEnv(ctx, "GOMODCACHE")
	if err != nil {
		return err
	}
	proxy := url.URL{Scheme: "file", Path: filepath.Join(cache, "cache", "download")}
	scratch := k.modules + ".cache"
	cmd := l.command(ctx, k.source, filepath.Join(k.goroot, "bin", "go"), "mod", "download")
	cmd.Env = append(cmd.Env, "GOROOT="+k.goroot, "GOTOOLCHAIN=local", "GOWORK=off", "GOFLAGS=-modcacherw",
		"GOMODCACHE="+scratch, "GOPROXY="+proxy.String(), "GONOPROXY=none", "GOSUMDB=off") // go.sum checks them
	err = quietly(cmd)
	if err != nil {
		return err
	}
	err = copyTree(k.modules, filepath.Join(scratch, "cache", "download"), func(name string) bool {
		return path.Ext(name) != ".lock"
	})
	return errors.Join(err, os.RemoveAll(scratch))
}

// warmBundle compiles the library where it now is, which tests the copy and spares this user a slow first cell.
func (l *Lab) warmBundle(ctx context.Context, k kernel) error {
	l.say("Compiling the installed library")
	cmd := l.command(ctx, k.source, filepath.Join(k.goroot, "bin", "go"), "build", "./kernelext")
	cmd.Env = append(cmd.Env, "GOROOT="+k.goroot, "GOTOOLCHAIN=local", "GOWORK=off",
		"GOFLAGS=-buildvcs=false", "CGO_ENABLED=0")
	return quietly(cmd)
}

// copyTree copies the files and folders that are wanted, by their names within from.
// It follows links, of which the Go of a Linux distribution is made.
func copyTree(to, from string, wanted func(name string) bool) error {
	return fs.WalkDir(os.DirFS(from), ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && !wanted(name):
			return fs.SkipDir
		case entry.IsDir() || !wanted(name):
			return nil
		}
		source := filepath.Join(from, name)
		info, err := os.Stat(source)
		if err == nil && info.IsDir() {
			return copyTree(filepath.Join(to, name), source, func(rest string) bool { return wanted(path.Join(name, rest)) })
		}
		return copyIfPresent(filepath.Join(to, name), source) // a link may lead nowhere
	})
}
