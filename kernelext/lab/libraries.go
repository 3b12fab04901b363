package lab

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"context"
	"crypto/sha512"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/carlemanlab/carlemanlab/kernelext/internal/home"
)

// library is an npm package that pages need in order to work offline.
type library struct {
	title   string
	npmName string
	version string
	sha512  string            // of the package's archive
	files   map[string]string // the path in the package, by installed name
	without string            // what is lost if it is absent
	usedFor purpose
}

var libraries = []library{
	{
		title:   "ECharts",
		npmName: "echarts",
		version: home.EChartsVersion,
		sha512:  "oTbVTsXfKuEhxftHqL5xprgLoc0k7uScAwtryCgWF6hPYFLRwOUHiFmHGCBKP5NPFNkDVopOieyUqYGH8Fa3kA==",
		files:   map[string]string{"echarts.min.js": "dist/echarts.min.js", "echarts-LICENSE.txt": "LICENSE"},
		without: "charts load from a CDN, or show as static pictures",
		usedFor: editing | exporting | registering,
	},
	{
		title:   "MathJax",
		npmName: "mathjax",
		version: "3.2.2",
		sha512:  "Bt+SSVU8eBG27zChVewOicYs7Xsdt40qm4+UpHyX7k0/O9NliPc+x77k1/FEsPsjKPZGJvtRZM1vO+geW0OhGw==",
		// This build holds its glyphs and every TeX extension, so it fetches nothing.
		files:   map[string]string{"mathjax.js": "es5/tex-svg-full.js", "mathjax-LICENSE.txt": "LICENSE"},
		without: "the only export is HTML, whose formulas need the network",
		usedFor: editing | exporting,
	},
	{
		title:   "reveal.js",
		npmName: "reveal.js",
		version: "5.2.1",
		sha512:  "r7//6mIM5p34hFiDMvYfXgyjXqGRta+/psd9YtytsgRlrpRzFv4RbH76TXd2qD+7ZPZEbpBDhdRhJaFgfQ7zNQ==",
		files: map[string]string{
			"reveal.js":          "dist/reveal.js",
			"reveal.css":         "dist/reveal.css",
			"reveal-notes.js":    "plugin/notes/notes.js",
			"reveal-LICENSE.txt": "LICENSE",
		},
		without: "slides cannot be exported",
		usedFor: editing | exporting,
	},
}

// libraryDir is served by JupyterLab, and read by the exporters.
func (l *Lab) libraryDir() string { return l.path("static", "carleman") }

func (l *Lab) libraryPart(lib library) part {
	var files []string
	for name := range lib.files {
		files = append(files, filepath.Join(l.libraryDir(), name))
	}
	return part{
		name:    lib.title,
		stamp:   lib.npmName,
		version: lib.version,
		files:   files,
		needs:   []requirement{npm},
		install: func(ctx context.Context) error { return l.installLibrary(ctx, lib) },
		without: lib.without,
		usedFor: lib.usedFor,
	}
}

func (l *Lab) installLibrary(ctx context.Context, lib library) error {
	archive, err := l.download(ctx, lib)
	if err != nil {
		return err
	}
	sum := sha512.Sum512(archive)
	if base64.StdEncoding.EncodeToString(sum[:]) != lib.sha512 {
		return errors.New("the package is not the pinned one: check npm's registry setting")
	}
	for name, path := range lib.files {
		content, err := extract(archive, "package/"+path)
		if err != nil {
			return err
		}
		err = writeFile(filepath.Join(l.libraryDir(), name), content)
		if err != nil {
			return err
		}
	}
	return nil
}

// download returns the package's archive. Unlike npm install, npm pack runs none of its scripts.
func (l *Lab) download(ctx context.Context, lib library) ([]byte, error) {
	scratch := l.path("npm")
	defer func() { _ = os.RemoveAll(scratch) }()
	err := os.MkdirAll(scratch, 0o700)
	if err != nil {
		return nil, err
	}
	pack := l.command(ctx, scratch, npm.program, "pack", lib.npmName+"@"+lib.version,
		"--cache", scratch, "--fetch-retries=0", "--no-update-notifier", "--loglevel=error")
	err = quietly(pack)
	if err != nil {
		return nil, err
	}
	return os.ReadFile(filepath.Join(scratch, lib.npmName+"-"+lib.version+".tgz"))
}

func extract(archive []byte, name string) ([]byte, error) {
	inflated, err := gzip.NewReader(bytes.NewReader(archive))
	if err != nil {
		return nil, err
	}
	files := tar.NewReader(inflated)
	for {
		header, err := files.Next()
		if err != nil {
			return nil, fmt.Errorf("looking for %s: %w", name, err)
		}
		if header.Name == name {
			return io.ReadAll(files)
		}
	}
}
