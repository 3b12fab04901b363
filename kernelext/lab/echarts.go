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
	"slices"

	"github.com/carlemanlab/carlemanlab/kernelext/internal/home"
)

// echartsSHA512 is the hash of the npm package at home.EChartsVersion.
const echartsSHA512 = "oTbVTsXfKuEhxftHqL5xprgLoc0k7uScAwtryCgWF6hPYFLRwOUHiFmHGCBKP5NPFNkDVopOieyUqYGH8Fa3kA=="

func (l *Lab) echarts() string { return l.path("static", "carleman", "echarts.min.js") }

func (l *Lab) installECharts(ctx context.Context) error {
	scratch := l.path("npm")
	defer func() { _ = os.RemoveAll(scratch) }()
	if err := os.MkdirAll(scratch, 0o700); err != nil {
		return err
	}
	pack := l.command(ctx, scratch, npm.program, "pack", "echarts@"+home.EChartsVersion, "--cache", scratch, "--fetch-retries=0", "--no-update-notifier", "--loglevel=error")
	if err := quietly(pack); err != nil {
		return err
	}
	archive, err := os.ReadFile(filepath.Join(scratch, "echarts-"+home.EChartsVersion+".tgz"))
	if err != nil {
		return err
	}
	if sum := sha512.Sum512(archive); base64.StdEncoding.EncodeToString(sum[:]) != echartsSHA512 {
		return errors.New("the package is not the pinned one: check npm's registry setting")
	}
	script, err := extract(archive, "package/dist/echarts.min.js")
	if err != nil {
		return err
	}
	return errors.Join(
		writeFile(l.echarts(), script),
		writeFile(l.path("templates", "carleman", "echarts.js"), slices.Concat([]byte("{% raw %}"), script, []byte("{% endraw %}"))),
	)
}

func extract(archive []byte, name string) ([]byte, error) {
	inflated, err := gzip.NewReader(bytes.NewReader(archive))
	if err != nil {
		return nil, err
	}
	for files := tar.NewReader(inflated); ; {
		if header, err := files.Next(); err != nil {
			return nil, fmt.Errorf("looking for %s: %w", name, err)
		} else if header.Name == name {
			return io.ReadAll(files)
		}
	}
}
