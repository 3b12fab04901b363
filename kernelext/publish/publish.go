// Package publish writes figures for a paper together with the numbers behind
// them and a manifest, and checks such a folder against a new computation.
package publish

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/carlemanlab/carlemanlab/carleman/wholefile"
	"github.com/carlemanlab/carlemanlab/kernelext/figure"
)

// Bundle is what goes into a folder. The keys of its maps become file names.
type Bundle struct {
	// Figures are written as PDF, SVG and PNG, with a CSV file for each panel,
	// and are gathered with their captions and the Tables in figures.tex.
	Figures map[string]figure.Figure
	// Tables are written as LaTeX, and Numbers as CSV. Check compares only Numbers, so give them all their digits.
	Tables, Numbers map[string]*figure.Table
	// TableCaptions holds plain text for the Tables of the same names.
	TableCaptions map[string]string
	// Parameters go into the manifest as JSON: put the seeds there, and all else that it takes to repeat the work.
	Parameters map[string]any
	// Style goes into the manifest too.
	Style Style
}

var plainName = regexp.MustCompile(`^[\pL\pN][\pL\pN_.-]*$`)

func sortedKeys[V any](m map[string]V) []string { return slices.Sorted(maps.Keys(m)) }

func (b Bundle) validate() error {
	names := slices.Concat(sortedKeys(b.Figures), sortedKeys(b.Tables), sortedKeys(b.Numbers))
	tables := slices.AppendSeq(slices.Collect(maps.Values(b.Tables)), maps.Values(b.Numbers))
	if len(names) == 0 || slices.Contains(tables, nil) {
		return errors.New("publish: the bundle is empty, or holds a nil table: give it a figure or a table")
	}
	for _, name := range names {
		if !plainName.MatchString(name) {
			return fmt.Errorf("publish: %q cannot be a file name: use letters, digits, dots, dashes and underscores", name)
		}
	}
	for _, name := range sortedKeys(b.Figures) {
		if err := b.Figures[name].Validate(); err != nil {
			return err
		}
	}
	return b.Style.Validate()
}

// files returns all that a folder holds, apart from the manifest.
func (b Bundle) files() (map[string][]byte, error) {
	numbers, err := b.numbers()
	if err != nil {
		return nil, err
	}
	files := map[string][]byte{}
	for name, file := range numbers {
		files[name] = file.content
	}
	for name, table := range b.Tables {
		files[name+".tex"] = []byte(table.LaTeX())
	}
	for _, name := range sortedKeys(b.Figures) {
		sheet, err := b.Style.sheet(b.Figures[name])
		if err != nil {
			return nil, err
		}
		for _, format := range []string{"pdf", "svg", "png"} {
			content, err := sheet.Encode(format, b.Style.width(len(sheet.Plots)))
			if err != nil {
				return nil, fmt.Errorf("publish: %s: %w", name, err)
			}
			files[name+"."+format] = content
		}
	}
	if len(b.Figures) > 0 {
		name := "figures.tex"
		for files[name] != nil { // a table has the name
			name = "all-" + name
		}
		files[name] = b.document()
	}
	return files, nil
}

// Write fills a folder, and writes the manifest last. On one machine the same bundle gives the same bytes.
func (b Bundle) Write(dir string) error {
	files, err := b.files()
	if err != nil {
		return err
	}
	encoded, err := b.manifest(files)
	if err != nil {
		return err
	}
	err = os.MkdirAll(dir, 0o755)
	if err != nil {
		return fmt.Errorf("publish: %w", err)
	}
	// One file that must stay would otherwise leave the folder half new.
	for _, name := range append(sortedKeys(files), manifestName) {
		err = wholefile.Check(filepath.Join(dir, name))
		if err != nil {
			return fmt.Errorf("publish: %w", err)
		}
	}
	for name, content := range files {
		err = wholefile.Write(filepath.Join(dir, name), content)
		if err != nil {
			return fmt.Errorf("publish: %w", err)
		}
	}
	return wholefile.Write(filepath.Join(dir, manifestName), encoded)
}
