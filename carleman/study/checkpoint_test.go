package study_test

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"sync/atomic"
	"testing"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/internal/fixture"
	"github.com/carlemanlab/carlemanlab/carleman/study"
)

// The lines that product leaves in a checkpoint.
const (
	header    = `{"format_version":1,"parameter":"a"}`
	newHeader = `{"format_version":1,"parameter":"a","release":"` + carleman.Version + `"}`
	line1     = `{"value":1,"seed":1,"metrics":{"m":1}}`
	line2     = `{"value":2,"seed":1,"metrics":{"m":2}}`
	line9     = `{"value":9,"seed":1,"metrics":{"m":9}}`
	torn      = `{"value":2,"se`
)

func checkpointed(t *testing.T, seeds int, values ...float64) study.Plan {
	path := filepath.Join(t.TempDir(), "study.jsonl")
	return study.Plan{Parameter: "a", Values: values, Seeds: seeds, Checkpoint: path}
}

func read(path string) string { return string(fixture.Must(os.ReadFile(path))) }

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestResumesAfterAnInterruption(t *testing.T) {
	plan := checkpointed(t, 500, 1, 2, 3, 4)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var calls atomic.Int64
	counted := measuring(func(value, seed float64) float64 {
		if calls.Add(1) == 700 {
			cancel()
		}
		return value * seed
	})
	_, err := study.Run(ctx, plan, counted)
	if !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v", err)
	}
	size := fixture.Must(os.Stat(plan.Checkpoint)).Size()
	check(t, os.Truncate(plan.Checkpoint, size-5))

	resumed := fixture.Must(study.Run(t.Context(), plan, counted))
	whole := fixture.Must(study.Run(t.Context(), study.Plan{Values: plan.Values, Seeds: plan.Seeds}, product))
	// Three trials are repeated as witnesses, and one was cut short.
	if calls.Load() != 2004 || !reflect.DeepEqual(resumed.Outcomes, whole.Outcomes) {
		t.Errorf("%d calls, want 2004, with the same outcomes as one run", calls.Load())
	}
}

func TestEveryLineIsOneJSONValue(t *testing.T) {
	const both = header + "\n" + line1 + "\n" + line2 + "\n"
	for name, test := range map[string]struct{ before, after string }{
		"empty":          {before: "", after: newHeader + "\n" + line2 + "\n"},
		"tidy":           {before: header + "\n" + line1 + "\n", after: both},
		"torn":           {before: header + "\n" + line1 + "\n" + torn, after: both},
		"older":          {before: "\n" + header + "\n" + line1, after: both},
		"older and done": {before: "\n" + header + "\n" + line1 + "\n" + line2, after: both},
		"older and torn in the middle": {
			before: "\n" + header + "\n" + torn + "\n" + line9,
			after:  header + "\n" + line9 + "\n" + line2 + "\n",
		},
	} {
		plan := checkpointed(t, 1, 2)
		check(t, os.WriteFile(plan.Checkpoint, []byte(test.before), 0o644))
		fixture.Must(study.Run(t.Context(), plan, product))
		got := read(plan.Checkpoint)
		if got != test.after {
			t.Errorf("%s: the file holds %q, want %q", name, got, test.after)
		}
	}
}

func TestARepairKeepsLinksAndPermissions(t *testing.T) {
	plan := checkpointed(t, 1, 1)
	target := filepath.Join(t.TempDir(), "target")
	check(t, os.WriteFile(target, []byte("\n"+header+"\n"+line1), 0o600))
	check(t, os.Symlink(target, plan.Checkpoint))
	fixture.Must(study.Run(t.Context(), plan, product))
	mode := fixture.Must(os.Stat(target)).Mode()
	if read(target) != header+"\n"+line1+"\n" || mode != 0o600 {
		t.Errorf("the target has mode %v, and holds %q", mode, read(target))
	}
}

func TestAnotherFileIsRefusedAndLeftAlone(t *testing.T) {
	for _, content := range []string{"notes", "\n", `{"format_version":1,"parameter":"b"}`, "notes\n" + header} {
		plan := checkpointed(t, 1, 1)
		check(t, os.WriteFile(plan.Checkpoint, []byte(content), 0o644))
		_, err := study.Run(t.Context(), plan, product)
		fixture.WantError(t, err, "not a version 1 checkpoint")
		if read(plan.Checkpoint) != content {
			t.Errorf("%q became %q", content, read(plan.Checkpoint))
		}
	}
}

func TestOnlyTheFirstReleaseMayDifferInTheThirdDigit(t *testing.T) {
	for _, test := range []struct {
		header string
		factor float64
		stale  bool
	}{
		{header: header, factor: 1.003},
		{header: header, factor: 1.03, stale: true},
		{header: newHeader, factor: 1.003, stale: true},
	} {
		plan := checkpointed(t, 1, 1, 2)
		check(t, os.WriteFile(plan.Checkpoint, []byte(test.header+"\n"+line1+"\n"), 0o644))
		_, err := study.Run(t.Context(), plan, measuring(func(value, _ float64) float64 { return test.factor * value }))
		if errors.Is(err, study.ErrStale) != test.stale {
			t.Errorf("%+v: got %v", test, err)
		}
	}
}
