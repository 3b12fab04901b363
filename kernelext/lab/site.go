package lab

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// siteRecord remembers what an export wrote, to tell its files from the user's.
type siteRecord struct {
	Version int               `json:"format_version"`
	Files   map[string]string `json:"files"` // the digest, by path in the site
}

const siteRecordName = ".carleman-site.json"

// readSiteRecord returns an empty record if dir has no sound one. Then every file there counts as the user's.
func readSiteRecord(dir string) siteRecord {
	var record siteRecord
	content, _ := os.ReadFile(filepath.Join(dir, siteRecordName))
	err := json.Unmarshal(content, &record)
	if err != nil || record.Version != 1 {
		return siteRecord{}
	}
	return record
}

// placeSite copies a site into dir, and removes what is left of the last one.
// If a file of the user's is in the way, it writes nothing.
func placeSite(site fs.FS, dir string) error {
	last := readSiteRecord(dir)
	next := siteRecord{Version: 1, Files: map[string]string{}}
	var inTheWay []string
	err := eachFile(site, ".", func(name string, content []byte) error {
		next.Files[name] = digest(content)
		present, err := os.ReadFile(filepath.Join(dir, name))
		if errors.Is(err, fs.ErrNotExist) {
			return nil
		}
		if err != nil {
			return fmt.Errorf("%w: choose another folder", err)
		}
		found := digest(present)
		if found != last.Files[name] && found != next.Files[name] {
			inTheWay = append(inTheWay, name)
		}
		return nil
	})
	if err != nil {
		return err
	}
	if len(inTheWay) > 0 {
		return fmt.Errorf("that would replace your own or edited %s: move what is in the way, or choose another folder",
			strings.Join(inTheWay, ", "))
	}

	err = eachFile(site, ".", func(name string, content []byte) error {
		return writeFile(filepath.Join(dir, name), content)
	})
	if err != nil {
		return fmt.Errorf("%w: choose a folder that you can write to", err)
	}
	return errors.Join(removeStale(dir, last, next), writeJSON(filepath.Join(dir, siteRecordName), next))
}

// removeStale deletes the files that only the last export had, unless they were edited since.
func removeStale(dir string, last, next siteRecord) error {
	var failures []error
	for name, written := range last.Files {
		_, kept := next.Files[name]
		if kept || !filepath.IsLocal(name) {
			continue
		}
		path := filepath.Join(dir, name)
		present, err := os.ReadFile(path)
		if err == nil && digest(present) == written {
			failures = append(failures, os.Remove(path))
		}
	}
	return errors.Join(failures...)
}
