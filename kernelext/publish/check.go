package publish

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Tolerance is how far a stored number may be from a recomputed one, as a
// fraction of the largest number in its column.
const Tolerance = 1e-5

// Comparison is what Compare finds.
type Comparison struct {
	// Largest is the largest difference between numbers, in the measure of Tolerance.
	Largest float64
	// Notes says what else differs: labels, files, parameters and versions. None is a failure.
	Notes []string
}

// Check verifies a folder, and compares its numbers with the bundle's. It
// returns the largest difference, in the measure of Tolerance.
func (b Bundle) Check(dir string) (largest float64, _ error) {
	stored, err := readManifest(dir)
	if err != nil {
		return 0, err
	}
	found, err := b.compareNumbers(dir, stored)
	return found.Largest, err
}

// Compare is Check, and also says what else differs if the numbers agree. For
// that it draws the figures: in the folder's style, unless the bundle has its own.
func (b Bundle) Compare(dir string) (Comparison, error) {
	stored, err := readManifest(dir)
	if err != nil {
		return Comparison{}, err
	}
	found, err := b.compareNumbers(dir, stored)
	if err != nil {
		return found, err
	}
	if stored.Style != nil {
		b.Style = cmp.Or(b.Style, *stored.Style)
	}
	files, err := b.files()
	if err != nil {
		return found, err
	}
	encoded, err := b.manifest(files)
	if err != nil {
		return found, err
	}
	// Decoding gives the parameters of both the same types.
	var fresh manifest
	err = json.Unmarshal(encoded, &fresh)
	found.Notes = append(found.Notes, stored.changesTo(fresh)...)
	return found, err
}

func (b Bundle) compareNumbers(dir string, m manifest) (found Comparison, _ error) {
	files, err := b.numbers()
	if err != nil {
		return found, err
	}
	problems := []error{m.verify(dir)}
	for _, name := range sortedKeys(files) {
		if files[name].overlay && m.Style == nil {
			continue // the folder is older than these files
		}
		path := filepath.Join(dir, name)
		stored, err := os.ReadFile(path)
		if err != nil {
			err = fmt.Errorf("publish: %w: name the folder of these figures, or write it again", err)
			problems = append(problems, err)
			continue
		}
		d, err := files[name].compare(stored)
		if err != nil {
			problems = append(problems, fmt.Errorf("publish: %s: %w", path, err))
		}
		found.Largest = max(found.Largest, d.largest)
		found.Notes = appendList(found.Notes, "labels in "+name, d.reworded)
	}
	return found, errors.Join(problems...)
}

// changesTo lists how a fresh manifest differs, apart from the numbers.
func (m manifest) changesTo(fresh manifest) (notes []string) {
	var added, dropped, redrawn, parameters, versions []string
	for _, name := range keysOfBoth(m.SHA256, fresh.SHA256) {
		before, now := m.SHA256[name], fresh.SHA256[name]
		switch {
		case before == "":
			added = append(added, name)
		case now == "":
			dropped = append(dropped, name)
		case before != now && filepath.Ext(name) != ".csv":
			redrawn = append(redrawn, name)
		}
	}
	for _, name := range keysOfBoth(m.Parameters, fresh.Parameters) {
		if !alike(m.Parameters[name], fresh.Parameters[name]) {
			parameters = append(parameters, name)
		}
	}
	for _, name := range keysOfBoth(m.Versions, fresh.Versions) {
		before, now := cmp.Or(m.Versions[name], "not recorded"), cmp.Or(fresh.Versions[name], "not recorded")
		if before != now {
			versions = append(versions, fmt.Sprintf("%s was %s and is %s", name, before, now))
		}
	}
	notes = appendList(notes, "drawn or worded differently now", redrawn)
	notes = appendList(notes, "new files, which the folder lacks", added)
	notes = appendList(notes, "files that are no longer written, and so not compared", dropped)
	notes = appendList(notes, "parameters", parameters)
	return appendList(notes, "versions", versions)
}

// alike compares decoded JSON. Parameters that were chosen from the data may differ by rounding.
func alike(first, second any) bool {
	switch a := first.(type) {
	case float64:
		b, ok := second.(float64)
		return ok && math.Abs(a-b) <= Tolerance*math.Abs(a)
	case []any:
		b, ok := second.([]any)
		return ok && slices.EqualFunc(a, b, alike)
	case map[string]any:
		b, ok := second.(map[string]any)
		return ok && maps.EqualFunc(a, b, alike)
	}
	return first == second
}

func keysOfBoth[V any](first, second map[string]V) []string {
	both := map[string]V{}
	maps.Copy(both, first)
	maps.Copy(both, second)
	return sortedKeys(both)
}

func appendList(notes []string, heading string, items []string) []string {
	if len(items) == 0 {
		return notes
	}
	return append(notes, heading+": "+strings.Join(items, ", "))
}
