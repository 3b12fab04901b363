package study

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/wholefile"
)

const checkpointVersion = 1

type checkpointHeader struct {
	Version   int    `json:"format_version"`
	Parameter string `json:"parameter"`
	Release   string `json:"release"` // that began the file; the first did not say
}

// checkpoint is a file of JSON lines: a header, and then one Outcome a line. With no path it keeps nothing.
type checkpoint struct {
	path      string
	finished  map[place]Metrics // as the file was when it was opened
	unclosed  bool              // the file's last line lacks its line break
	tolerance float64           // within which a witness must agree, relatively
}

// openCheckpoint reads the file, or starts it if there is none.
func openCheckpoint(path, parameter string) (*checkpoint, error) {
	c := &checkpoint{path: path, finished: map[place]Metrics{}, tolerance: relativeTolerance}
	if path == "" {
		return c, nil
	}
	content, err := os.ReadFile(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("study: %w: choose a checkpoint that can be read", err)
	}
	want := checkpointHeader{Version: checkpointVersion, Parameter: parameter, Release: carleman.Version}
	if len(content) == 0 {
		return c, c.add(want)
	}

	first, rest, _ := bytes.Cut(bytes.TrimSpace(content), []byte("\n"))
	var header checkpointHeader
	err = json.Unmarshal(first, &header)
	if err != nil || header.Version != want.Version || header.Parameter != want.Parameter {
		return nil, fmt.Errorf("study: %s is not a version %d checkpoint of a study of %q: "+
			"name another file, or delete it", path, checkpointVersion, parameter)
	}
	if header.Release == "" {
		c.tolerance = firstReleaseTolerance
	}
	for line := range bytes.Lines(rest) {
		// A line that an interruption cut short does not parse, and its trial runs again.
		var outcome Outcome
		err = json.Unmarshal(line, &outcome)
		if err == nil && len(outcome.Metrics) > 0 {
			c.finished[place{value: outcome.Value, seed: outcome.Seed}] = outcome.Metrics
		}
	}
	c.unclosed = !bytes.HasSuffix(content, []byte("\n"))
	return c, nil
}

// repair drops blank and torn lines, and closes the last one. It replaces the file whole, so an interruption
// loses nothing. Failing to is no error: an untidy file can still be read and added to.
func (c *checkpoint) repair() {
	if c.path == "" {
		return
	}
	target, err := filepath.EvalSymlinks(c.path) // replace the file, not a link to it
	if err != nil {
		return
	}
	content, err := os.ReadFile(target)
	if err != nil {
		return
	}
	tidy := wholeLines(content)
	if bytes.Equal(tidy, content) {
		return
	}
	err = wholefile.Write(target, tidy)
	if err == nil {
		c.unclosed = false
	}
}

// wholeLines returns the lines that are JSON values, each with its line break.
func wholeLines(content []byte) []byte {
	var whole []byte
	for line := range bytes.Lines(content) {
		if json.Valid(line) {
			whole = append(whole, bytes.TrimSpace(line)...)
			whole = append(whole, '\n')
		}
	}
	return whole
}

// add appends one line in one write, so an interruption can tear only the last.
func (c *checkpoint) add(entry any) error {
	if c.path == "" {
		return nil
	}
	var line bytes.Buffer
	if c.unclosed {
		line.WriteByte('\n')
		c.unclosed = false
	}
	err := json.NewEncoder(&line).Encode(entry) // Encode ends the line
	if err == nil {
		err = appendToFile(c.path, line.Bytes())
	}
	if err != nil {
		return fmt.Errorf("study: %w: choose a checkpoint that can be written", err)
	}
	return nil
}

func appendToFile(path string, content []byte) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o644)
	if err != nil {
		return err
	}
	_, err = file.Write(content)
	return errors.Join(err, file.Close())
}
