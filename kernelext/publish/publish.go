// Package publish writes figures for a paper together with the numbers behind
// them and a manifest, and checks such a folder against a new computation.
package publish

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/google/renameio/v2/maybe"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/kernelext/figure"
	"github.com/carlemanlab/carlemanlab/kernelext/printed"
)

// Bundle is what goes into a folder. The keys of its maps become file names.
type Bundle struct {
	// Figures are written as PDF, SVG and PNG, with a CSV file for each panel.
	// A single panel is one journal column wide, and any more are two.
	Figures map[string]figure.Figure
	// Tables are written as LaTeX, and Numbers as CSV. Check compares only Numbers, so give them all their digits.
	Tables, Numbers map[string]*figure.Table
	// Parameters go into the manifest as JSON: put the seeds there, and all else that it takes to repeat the work.
	Parameters map[string]any
}

const (
	manifestName    = "manifest.json"
	manifestVersion = 1
)

type manifest struct {
	Version    int               `json:"format_version"`
	Parameters map[string]any    `json:"parameters"`
	Versions   map[string]string `json:"versions"`
	SHA256     map[string]string `json:"sha256"`
}

var plainName = regexp.MustCompile(`^[\pL\pN][\pL\pN_.-]*$`)

func (b Bundle) check() error {
	names := slices.Concat(slices.Collect(maps.Keys(b.Figures)), slices.Collect(maps.Keys(b.Tables)), slices.Collect(maps.Keys(b.Numbers)))
	if len(names) == 0 || slices.Contains(slices.Collect(maps.Values(b.Tables)), nil) || slices.Contains(slices.Collect(maps.Values(b.Numbers)), nil) {
		return fmt.Errorf("publish: the bundle is empty, or holds a nil table: give it a figure or a table")
	}
	for _, name := range names {
		if !plainName.MatchString(name) {
			return fmt.Errorf("publish: %q cannot be a file name: use letters, digits, dots, dashes and underscores", name)
		}
	}
	return nil
}

// numbers returns the CSV files.
func (b Bundle) numbers() (map[string][]byte, error) {
	if err := b.check(); err != nil {
		return nil, err
	}
	files := map[string][]byte{}
	for name, f := range b.Figures {
		if err := f.Validate(); err != nil {
			return nil, err
		}
		for i, panel := range f.Frames[f.Start].Panels {
			table, _ := panel.Numbers() // validated above
			files[fmt.Sprintf("%s-panel%d.csv", name, i+1)] = table.CSV()
		}
	}
	for name, table := range b.Numbers {
		if files[name+".csv"] != nil {
			return nil, fmt.Errorf("publish: %q is also the name of a panel's numbers: choose another", name)
		}
		files[name+".csv"] = table.CSV()
	}
	return files, nil
}

// Write fills a folder, and writes the manifest last. On one machine the same bundle gives the same bytes.
func (b Bundle) Write(dir string) error {
	files, err := b.numbers()
	if err != nil {
		return err
	}
	for name, table := range b.Tables {
		files[name+".tex"] = []byte(table.LaTeX())
	}
	for name, f := range b.Figures {
		sheet, err := printed.New(f)
		if err != nil {
			return err
		}
		width := printed.TwoColumns
		if len(sheet.Plots) == 1 {
			width = printed.OneColumn
		}
		for _, format := range []string{"pdf", "svg", "png"} {
			if files[name+"."+format], err = sheet.Encode(format, width); err != nil {
				return err
			}
		}
	}
	m := manifest{manifestVersion, b.Parameters, versions(), map[string]string{}}
	for name, content := range files {
		m.SHA256[name] = digest(content)
	}
	encoded, err := json.MarshalIndent(m, "", "  ")
	if err != nil {
		return fmt.Errorf("publish: %w: give parameters that JSON can hold, and an infinite one as text", err)
	}
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return fmt.Errorf("publish: %w", err)
	}
	for name, content := range files {
		if err := maybe.WriteFile(filepath.Join(dir, name), content, 0o644); err != nil {
			return fmt.Errorf("publish: %w", err)
		}
	}
	return maybe.WriteFile(filepath.Join(dir, manifestName), append(encoded, '\n'), 0o644)
}

func digest(content []byte) string { return fmt.Sprintf("%x", sha256.Sum256(content)) }

func versions() map[string]string {
	found := map[string]string{"carlemanlab": carleman.Version, "go": runtime.Version(), "platform": runtime.GOOS + "/" + runtime.GOARCH}
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, dep := range info.Deps {
			if strings.HasPrefix(dep.Path, "gonum.org/") || strings.HasSuffix(dep.Path, "/fpdf") {
				found[dep.Path] = dep.Version
			}
		}
		for _, setting := range info.Settings {
			if strings.HasPrefix(setting.Key, "vcs.") {
				found[setting.Key] = setting.Value
			}
		}
	}
	return found
}
