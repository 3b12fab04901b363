package publish

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strings"

	"github.com/carlemanlab/carlemanlab/carleman"
)

const (
	manifestName    = "manifest.json"
	manifestVersion = 1
)

type manifest struct {
	Version    int            `json:"format_version"`
	Parameters map[string]any `json:"parameters"`
	// Style is nil in a folder from before styles and overlays were written.
	Style    *Style            `json:"style"`
	Versions map[string]string `json:"versions"`
	SHA256   map[string]string `json:"sha256"`
}

// manifest returns the encoded manifest of the bundle's files.
func (b Bundle) manifest(files map[string][]byte) ([]byte, error) {
	style := b.Style
	style.FontSize = float64(style.fontSize())
	m := manifest{
		Version:    manifestVersion,
		Parameters: b.Parameters,
		Style:      &style,
		Versions:   versions(),
		SHA256:     map[string]string{},
	}
	for name, content := range files {
		m.SHA256[name] = digest(content)
	}
	encoded, err := json.MarshalIndent(m, "", "  ")
	if err != nil {
		return nil, fmt.Errorf("publish: %w: give parameters that JSON can hold, and an infinite one as text", err)
	}
	return append(encoded, '\n'), nil
}

func readManifest(dir string) (m manifest, _ error) {
	path := filepath.Join(dir, manifestName)
	content, err := os.ReadFile(path)
	if err != nil {
		return m, fmt.Errorf("publish: %w: name a folder that figures were written to", err)
	}
	err = json.Unmarshal(content, &m)
	if err != nil || m.Version != manifestVersion || len(m.SHA256) == 0 {
		return m, fmt.Errorf("publish: %s is not a manifest of version %d: "+
			"write the figures again, or upgrade Carleman Lab", path, manifestVersion)
	}
	return m, nil
}

// ErrChanged is in the error of Verify if a file does not match a manifest that is itself sound.
var ErrChanged = errors.New("is missing, or was changed after it was written")

// Verify reports files that differ from the hashes in the folder's manifest.
func Verify(dir string) error {
	m, err := readManifest(dir)
	if err != nil {
		return err
	}
	return m.verify(dir)
}

func (m manifest) verify(dir string) error {
	var problems []error
	for _, name := range sortedKeys(m.SHA256) {
		path := filepath.Join(dir, filepath.Base(name))
		content, _ := os.ReadFile(path) // a missing file has the wrong hash
		if digest(content) != m.SHA256[name] {
			problem := fmt.Errorf("publish: %s %w: restore it, or write the figures again", path, ErrChanged)
			problems = append(problems, problem)
		}
	}
	return errors.Join(problems...)
}

func digest(content []byte) string { return fmt.Sprintf("%x", sha256.Sum256(content)) }

func versions() map[string]string {
	found := map[string]string{
		"carlemanlab": carleman.Version,
		"go":          runtime.Version(),
		"platform":    runtime.GOOS + "/" + runtime.GOARCH,
	}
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
