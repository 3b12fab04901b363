package study

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"math"
	"os"
	"slices"
)

// A checkpoint is lines of JSON: a header, and then one Outcome a line.

const checkpointVersion = 1

type checkpointHeader struct {
	Version   int    `json:"format_version"`
	Parameter string `json:"parameter"`
}

type place struct {
	value float64
	seed  uint64
}

type checkpoint struct {
	path     string
	finished map[place]Metrics
}

func openCheckpoint(ctx context.Context, plan Plan, trial Trial) (*checkpoint, error) {
	c := &checkpoint{plan.Checkpoint, map[place]Metrics{}}
	if c.path == "" {
		return c, nil
	}
	want := checkpointHeader{checkpointVersion, plan.Parameter}
	content, err := os.ReadFile(c.path)
	if errors.Is(err, fs.ErrNotExist) || err == nil && len(content) == 0 {
		return c, c.add(want)
	} else if err != nil {
		return nil, fmt.Errorf("study: %w", err)
	}
	lines := bytes.Split(bytes.TrimSpace(content), []byte("\n"))
	var header checkpointHeader
	if json.Unmarshal(lines[0], &header) != nil || header != want {
		return nil, fmt.Errorf("study: %s is not a version %d checkpoint of a study of %q: name another file, or delete it", c.path, checkpointVersion, plan.Parameter)
	}
	var witness *Outcome
	for _, line := range lines[1:] {
		// A line that an interruption cut short does not parse, and its trial runs again.
		var o Outcome
		if json.Unmarshal(line, &o) == nil && len(o.Metrics) > 0 && slices.Contains(plan.Values, o.Value) {
			c.finished[place{o.Value, o.Seed}], witness = o.Metrics, cmp.Or(witness, &o)
		}
	}
	// Repeating one trial catches a checkpoint of an experiment that has since been changed.
	same := func(a, b float64) bool { return math.Abs(a-b) <= 1e-6*math.Abs(a)+1e-12 }
	if witness != nil && !maps.EqualFunc(witness.Metrics, trial.run(ctx, *witness).Metrics, same) {
		return nil, cmp.Or(ctx.Err(), fmt.Errorf("study: the trial no longer gives what %s holds for %s = %g: delete the file, or name another", c.path, plan.Parameter, witness.Value))
	}
	return c, nil
}

// add starts with a line break, which also closes a line that was cut short.
func (c *checkpoint) add(entry any) error {
	if c.path == "" {
		return nil
	}
	line, err := json.Marshal(entry)
	if err != nil {
		return err
	}
	file, err := os.OpenFile(c.path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o644)
	if err != nil {
		return fmt.Errorf("study: %w: choose a checkpoint that can be written", err)
	}
	_, err = file.Write(append([]byte("\n"), line...))
	return errors.Join(err, file.Close())
}
