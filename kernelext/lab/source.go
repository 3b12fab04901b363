package lab

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/google/renameio/v2/maybe"
)

func findCheckout(dir string) (root string, found bool) {
	for ; ; dir = filepath.Dir(dir) {
		content, _ := os.ReadFile(filepath.Join(dir, "go.mod"))
		if words := bytes.Fields(content); len(words) > 1 && string(words[1]) == "github.com/carlemanlab/carlemanlab" {
			return dir, true
		}
		if dir == filepath.Dir(dir) {
			return "", false
		}
	}
}

func eachFile(tree fs.FS, root string, visit func(path string, content []byte) error) error {
	return fs.WalkDir(tree, root, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		content, err := fs.ReadFile(tree, path)
		if err != nil {
			return err
		}
		return visit(path, content)
	})
}

func treeDigest(tree fs.FS) (string, error) {
	var listing []byte
	err := eachFile(tree, ".", func(path string, content []byte) error {
		listing = fmt.Appendln(listing, path, digest(content))
		return nil
	})
	return digest(listing), err
}

// writeFile replaces a file whole, unless it already has that content.
func writeFile(path string, content []byte) error {
	if present, err := os.ReadFile(path); err == nil && bytes.Equal(present, content) {
		return nil
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	return maybe.WriteFile(path, content, 0o644)
}

func writeJSON(path string, value any) error {
	content, err := json.MarshalIndent(value, "", "  ")
	if err != nil {
		return err
	}
	return writeFile(path, append(content, '\n'))
}

func (l *Lab) unpackSource() error {
	if l.checkout {
		return nil
	}
	return eachFile(l.bundled, ".", func(path string, content []byte) error {
		return writeFile(filepath.Join(l.source, path), content)
	})
}

// courseRecord remembers what was put in a folder, to tell the user's edits from an older release.
type courseRecord struct {
	Version int               `json:"format_version"`
	Files   map[string]string `json:"files"`
}

const courseRecordName = ".carleman-course.json"

// installCourse puts the notebooks and sample data in dir. It replaces a file
// only if that is exactly what it wrote there before.
func (l *Lab) installCourse(dir string) error {
	record := courseRecord{}
	content, _ := os.ReadFile(filepath.Join(dir, courseRecordName))
	if json.Unmarshal(content, &record) != nil || record.Version != 1 || record.Files == nil {
		record = courseRecord{1, map[string]string{}} // then every file that is there counts as edited
	}
	for _, folder := range []string{"notebooks", "data"} {
		err := eachFile(l.bundled, folder, func(name string, content []byte) error {
			if filepath.Ext(name) == ".go" {
				return nil
			}
			path := filepath.Join(dir, name)
			present, err := os.ReadFile(path)
			if errors.Is(err, fs.ErrNotExist) || err == nil && (digest(present) == record.Files[name] || bytes.Equal(present, content)) {
				record.Files[name] = digest(content)
				return writeFile(path, content)
			}
			if record.Files[name] != digest(content) {
				l.say("Keeping your %s. Rename it to get this release's.", name)
			}
			return nil
		})
		if err != nil {
			return fmt.Errorf("lab: cannot put the course in %s (%w): choose a folder that you can write to", dir, err)
		}
	}
	return writeJSON(filepath.Join(dir, courseRecordName), record)
}
