package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"math"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/datafile"
	_ "github.com/carlemanlab/carlemanlab/carleman/datafile/xlsx" // lets datafile read workbooks
)

// input is how the data file is to be read.
type input struct {
	given       datafile.Given
	hasBaseline bool // even one of 0
}

func (in *input) declare(flags *flag.FlagSet) {
	anything := func(float64) bool { return true }
	number(flags, "p", "the initial state `P`, on the scale of f, if the file does not hold it", "a number", anything,
		func(v float64) { in.given.P, in.given.ZeroP = v, v == 0 })
	positive(flags, &in.given.Diffusivity, "diffusivity", "`D`, if the file does not hold it (default 1, with a warning)")
	number(flags, "baseline", "the level `U` in u_t = DΔu + c(u − U): u must be the excess over the level at which "+
		"c·u vanishes, so give it for °C or kelvin", "a number", anything,
		func(v float64) { in.given.Baseline, in.hasBaseline = v, true })
	flags.Func("start", "the time `T` at which u was p, as a number or a clock time; earlier samples are dropped "+
		"(u must be the excess over the level at which c·u vanishes: see --baseline)", in.setStart)
	flags.StringVar(&in.given.Sensors, "sensors", "", "read a logger's table, with one column a sensor, "+
		"by this `LAYOUT`: a .csv with the columns column, x, z, quantity (f or g), and y")
	declareConditions(flags, &in.given, ", or measured (driven by its own data)")
	flags.Func("faces", "the z of both faces, as `LO,HI`, if the file holds only one", in.setFaces)
}

func (in *input) setStart(text string) error {
	v, err := strconv.ParseFloat(text, 64)
	switch {
	case err == nil && !math.IsNaN(v) && !math.IsInf(v, 0):
		in.given.Start, in.given.StartClock = v, ""
	case strings.ContainsAny(text, ":-/") && strings.ContainsAny(text, "0123456789"):
		in.given.Start, in.given.StartClock = 0, text
	default:
		return errors.New("give a number, or a time like 14:05:30")
	}
	return nil
}

// read returns the data, and warnings on what it had to assume. It shows progress on status.
func (in *input) read(ctx context.Context, path string, status io.Writer) (*carleman.Data, []carleman.Warning, error) {
	if in.given.ZeroP && in.given.Baseline == 0 {
		return nil, nil, usagef("--p 0 leaves nothing to divide by: give a number other than zero, or add --baseline")
	}
	meter := newReadMeter(status, path)
	d, notes, err := datafile.Load(carleman.WithProgress(ctx, meter.show), path, in.given)
	meter.erase()
	var warnings []carleman.Warning
	for _, note := range notes {
		if note.Kind != datafile.NoBaseline || !in.hasBaseline {
			warnings = append(warnings, carleman.Warning{Kind: carleman.WarningKind(note.Kind), Message: note.Message})
		}
	}
	return d, warnings, err
}

// readMeter shows how far a read has come: in place on a terminal, and in a line now and then elsewhere.
type readMeter struct {
	status   io.Writer
	path     string
	terminal bool
	pause    time.Duration // before each report, so that a short read has none
	last     time.Time
	width    int // of what stands on the terminal

}

func newReadMeter(status io.Writer, path string) *readMeter {
	m := &readMeter{status: status, path: path, pause: 3 * time.Second, last: time.Now()}
	file, ok := status.(*os.File)
	if !ok {
		return m
	}
	info, err := file.Stat()
	if err == nil && info.Mode()&os.ModeCharDevice != 0 {
		m.terminal, m.pause = true, 200*time.Millisecond
	}
	return m
}

func (m *readMeter) show(stage string, done, total int) {
	if m.status == nil || time.Since(m.last) < m.pause {
		return
	}
	m.last = time.Now()
	line := fmt.Sprintf("%s %s: row %d", stage, m.path, done)
	if stage == "reading" {
		line = fmt.Sprintf("%s %s: %d%%", stage, m.path, 100*done/total)
	}
	if !m.terminal {
		say(m.status, line)
		return
	}
	m.width = max(m.width, len(line))
	_, _ = fmt.Fprintf(m.status, "\r%-*s", m.width, line)
}

func (m *readMeter) erase() {
	if m.width > 0 {
		_, _ = fmt.Fprintf(m.status, "\r%*s\r", m.width, "")
	}
}
