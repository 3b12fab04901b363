package publish

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
)

// Tolerance is how far a stored number may be from a recomputed one, as a
// fraction of the largest number in its column.
const Tolerance = 1e-5

// Verify reports files that differ from the hashes in the folder's manifest.
func Verify(dir string) error {
	var m manifest
	content, err := os.ReadFile(filepath.Join(dir, manifestName))
	if err != nil {
		return fmt.Errorf("publish: %w: name a folder that figures were written to", err)
	}
	if json.Unmarshal(content, &m) != nil || m.Version != manifestVersion || len(m.SHA256) == 0 {
		return fmt.Errorf("publish: %s is not a manifest of version %d: write the figures again, or upgrade Carleman Lab", filepath.Join(dir, manifestName), manifestVersion)
	}
	var problems []error
	for _, name := range slices.Sorted(maps.Keys(m.SHA256)) {
		if content, _ := os.ReadFile(filepath.Join(dir, filepath.Base(name))); digest(content) != m.SHA256[name] {
			problems = append(problems, fmt.Errorf("publish: %s is missing, or was changed after it was written: restore it, or write the figures again", filepath.Join(dir, name)))
		}
	}
	return errors.Join(problems...)
}

// Check verifies a folder, and compares its numbers with the bundle's. It
// returns the largest difference, in the measure of Tolerance.
func (b Bundle) Check(dir string) (largest float64, _ error) {
	files, err := b.numbers()
	if err != nil {
		return 0, err
	}
	problems := []error{Verify(dir)}
	for _, name := range slices.Sorted(maps.Keys(files)) {
		path := filepath.Join(dir, name)
		stored, err := os.ReadFile(path)
		apart := 0.0
		if err == nil {
			apart, err = compareCSV(stored, files[name])
		}
		if largest = max(largest, apart); err != nil {
			problems = append(problems, fmt.Errorf("publish: %s: %w", path, err))
		}
	}
	return largest, errors.Join(problems...)
}

func compareCSV(stored, fresh []byte) (largest float64, _ error) {
	got, err := csv.NewReader(bytes.NewReader(stored)).ReadAll()
	if err != nil {
		return 0, err
	}
	want, err := csv.NewReader(bytes.NewReader(fresh)).ReadAll()
	if err != nil {
		return 0, err
	}
	if len(got) != len(want) || len(got) > 0 && len(got[0]) != len(want[0]) {
		return 0, fmt.Errorf("it has another shape than the recomputed table of %d rows", len(want))
	}
	scales := map[int]float64{}
	for _, row := range want {
		for j, cell := range row {
			if v, err := strconv.ParseFloat(cell, 64); err == nil && math.Abs(v) <= math.MaxFloat64 {
				scales[j] = max(scales[j], math.Abs(v))
			}
		}
	}
	for i, row := range want {
		for j, cell := range row {
			if cell == got[i][j] {
				continue
			}
			a, errA := strconv.ParseFloat(got[i][j], 64)
			b, errB := strconv.ParseFloat(cell, 64)
			apart := math.Abs(a-b) / max(scales[j], math.SmallestNonzeroFloat64)
			if errA != nil || errB != nil || !(apart <= Tolerance) {
				return largest, fmt.Errorf("line %d, column %d holds %q, and recomputing gives %q", i+1, j+1, got[i][j], cell)
			}
			largest = max(largest, apart)
		}
	}
	return largest, nil
}
