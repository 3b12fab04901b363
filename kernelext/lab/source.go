package lab

import (
	"bytes"
	"encoding/json"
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
