package lab

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// courseRecord remembers what was put in a folder, to tell the user's edits from an older release.
type courseRecord struct {
	Version int               `json:"format_version"`
	Files   map[string]string `json:"files"`
}

const (
	courseRecordName = ".carleman-course.json"
	// keptNoteName explains, beside the notebooks, those that an upgrade left as they were.
	keptNoteName = "notebooks/YOUR-EDITED-LESSONS.md"
)

func readCourseRecord(dir string) courseRecord {
	var record courseRecord
	content, _ := os.ReadFile(filepath.Join(dir, courseRecordName))
	if json.Unmarshal(content, &record) != nil || record.Version != 1 || record.Files == nil {
		return courseRecord{Version: 1, Files: map[string]string{}} // then every file that is there counts as edited
	}
	return record
}

// installCourse puts the notebooks, the sample data and the manual in dir. It
// replaces or removes a file only if that is exactly what it wrote there before.
func (l *Lab) installCourse(dir string) error {
	if err := l.upgradeCourse(dir); err != nil {
		return fmt.Errorf("lab: cannot put the course in %s (%w): choose a folder that you can write to", dir, err)
	}
	return nil
}

func (l *Lab) upgradeCourse(dir string) error {
	files, err := l.courseFiles()
	if err != nil {
		return err
	}
	record := readCourseRecord(dir)
	kept, err := retire(dir, record, files)
	if err != nil {
		return err
	}
	for _, name := range slices.Sorted(maps.Keys(files)) {
		if untouched(dir, name, record) || holds(dir, name, files[name]) {
			record.Files[name] = digest(files[name])
			if err := writeFile(filepath.Join(dir, name), files[name]); err != nil {
				return err
			}
		} else if record.Files[name] != digest(files[name]) {
			kept = append(kept, fmt.Sprintf("Keeping your %s. Rename it to get this release's.", name))
		}
	}
	for _, line := range kept {
		l.say("%s", line)
	}
	if err := explainKept(dir, record, kept); err != nil {
		return err
	}
	return writeJSON(filepath.Join(dir, courseRecordName), record)
}

// courseFiles returns the content of each file of the course, by its name.
func (l *Lab) courseFiles() (map[string][]byte, error) {
	files := map[string][]byte{}
	err := eachFile(l.bundled, ".", func(name string, content []byte) error {
		folder, _, _ := strings.Cut(name, "/")
		if slices.Contains([]string{"notebooks", "data", "docs"}, folder) && path.Ext(name) != ".go" {
			files[name] = content
		}
		return nil
	})
	return files, err
}

func holds(dir, name string, content []byte) bool {
	present, err := os.ReadFile(filepath.Join(dir, name))
	return err == nil && bytes.Equal(present, content)
}

// untouched reports a file that is absent, or is as an earlier release wrote it.
func untouched(dir, name string, record courseRecord) bool {
	present, err := os.ReadFile(filepath.Join(dir, name))
	return errors.Is(err, fs.ErrNotExist) || err == nil && digest(present) == record.Files[name]
}

// retire removes the lessons that the course no longer has, unless the user has
// changed them. It returns a line on each that it kept.
func retire(dir string, record courseRecord, files map[string][]byte) (kept []string, _ error) {
	for _, name := range slices.Sorted(maps.Keys(record.Files)) {
		if files[name] != nil || path.Ext(name) != ".ipynb" || !filepath.IsLocal(name) {
			continue
		}
		if !untouched(dir, name, record) {
			kept = append(kept, fmt.Sprintf("Keeping your %s, from an earlier course. %s", name, successor(name, files)))
			continue
		}
		delete(record.Files, name)
		err := os.Remove(filepath.Join(dir, name))
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
	}
	return kept, nil
}

// successor names the lesson that has the same name under another number.
func successor(old string, files map[string][]byte) string {
	subject := func(name string) string { return strings.TrimLeft(path.Base(name), "0123456789-") }
	for name := range files {
		if subject(name) == subject(old) {
			return "That lesson is now " + name + "."
		}
	}
	return "The course no longer has that lesson."
}

// explainKept writes the lines into a note, or removes the note if there are none. A note that was edited stays.
func explainKept(dir string, record courseRecord, lines []string) error {
	if !untouched(dir, keptNoteName, record) {
		return nil
	}
	if len(lines) == 0 {
		delete(record.Files, keptNoteName)
		return os.RemoveAll(filepath.Join(dir, keptNoteName))
	}
	note := []byte("# Your edited lessons\n\nThe course in this folder was upgraded. The files below hold your changes, " +
		"so they were left as they are. They still run. Move or delete one, and it leaves this list.\n\n- " +
		strings.Join(lines, "\n- ") + "\n")
	record.Files[keptNoteName] = digest(note)
	return writeFile(filepath.Join(dir, keptNoteName), note)
}
