package datafile

import (
	"context"
	"errors"
	"fmt"

	"gonum.org/v1/gonum/stat"

	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// Given supplies what a file does not hold. Zero means not given. A value that
// contradicts the file is an error.
type Given struct {
	// P is the initial state, on the scale of f: Baseline is taken from both.
	P, Diffusivity float64
	// ZeroP says that P is given, and is 0, as 0 °C may be with a Baseline.
	ZeroP bool
	// Start is the t at which u was p. Earlier samples are dropped. Clock times
	// count as seconds after the earliest of them.
	Start float64
	// StartClock gives the start as a clock time, such as "14:05:30" or "2025-03-01 14:05:30".
	StartClock string
	// Baseline is U in u_t = DΔu + c·(u − U). The data become those of u − U.
	Baseline float64
	// Sensors is the path of a table with the columns column, x, z, quantity (and y).
	// It says what each column of a logger's table measured, and where.
	Sensors string
	// Lower and Upper are the conditions on the faces, as ParseCondition reads them. An ambient
	// is on the scale of f, and the t of a formula counts from the start.
	Lower, Upper string
	// Sides is "open" or "insulated".
	Sides string
	// Faces holds the z of the lower and the upper face, for a file that has only one of them.
	Faces [2]float64
}

// Note is something that had to be assumed in reading a file.
type Note struct {
	Kind    string // one of the constants below
	Message string // the doubt and the remedy
}

// The kinds of note.
const (
	AssumedDiffusivity = "assumed-diffusivity" // D is unknown, or the file suggests another
	AssumedClock       = "assumed-clock"       // the dates or times can be read in two ways
	MergedCoordinates  = "merged-coordinates"  // coordinates that differ visibly were taken for one
	NoBaseline         = "baseline"            // u seems to be an absolute temperature
)

// Read is Load without its notes.
func Read(path string, given Given) (*measure.Data, error) {
	d, _, err := Load(context.Background(), path, given)
	return d, err
}

// Load reads and validates measurements, and says what it had to assume. It reports progress to
// the context, stops when that is cancelled, and refuses a file that is over the memory limit.
func Load(ctx context.Context, path string, given Given) (*measure.Data, []Note, error) {
	job := newReading(ctx, dataLayout)
	if given.Sensors != "" {
		sensors, err := readSensors(job, given.Sensors)
		if err != nil {
			return nil, nil, err
		}
		job.sensors = sensors
	}
	d, err := load(job, path, func(kind format, r source) (*measure.Data, error) {
		return job.decodeData(kind, r, given)
	})
	if err != nil {
		return nil, nil, err
	}
	return d, job.notes, nil
}

func (job *reading) decodeData(kind format, r source, given Given) (*measure.Data, error) {
	if job.sensors != nil && !kind.table {
		return nil, errors.New("it holds arrays, and a layout of sensors describes a table: drop --sensors")
	}
	found, err := kind.read(job, r)
	if err != nil {
		return nil, err
	}
	d, stated, err := job.data(found, given)
	if err != nil {
		return nil, err
	}
	if err := checkUnits(job.units); err != nil {
		return nil, err
	}
	d, err = job.shift(d, stated, given)
	if errors.Is(err, errUndetermined) && !kind.table {
		return nil, found.withInventory(err)
	}
	if err != nil {
		return nil, err
	}
	if given.Baseline == 0 {
		job.noteAbsolute(stat.Mean(d.P.Values, nil))
	}
	return d, nil
}

// shift moves the origin of t, sets the conditions, and moves the origin of u. Only the outcome has to be valid.
func (job *reading) shift(d *measure.Data, stated [2]statement, given Given) (*measure.Data, error) {
	start, err := job.start(given)
	if err != nil {
		return nil, err
	}
	if start != 0 || given.Baseline != 0 {
		samples := len(d.X) * max(1, len(d.Y)) * len(d.T)
		const series = 4 // each is copied
		if err := job.borrow(series * 8 * samples); err != nil {
			return nil, err
		}
	}
	if start != 0 {
		d, err = d.Since(start)
		if d == nil {
			return nil, err
		}
	}
	for face, text := range [2]string{given.Lower, given.Upper} {
		d.Conditions[face], err = stated[face].reconcile(text, d, start)
		if err != nil {
			return nil, err
		}
	}
	if err := checkDetermined(d); err != nil {
		return nil, err
	}
	if given.Baseline != 0 {
		return d.Above(given.Baseline)
	}
	err = d.Validate()
	if err != nil && start == 0 && (d.T[0] < 0 || d.T[0] > d.T[len(d.T)-1]/4) {
		return nil, fmt.Errorf("%w; --start (Given.Start in Go) sets that moment", err)
	}
	return d, err
}

func (job *reading) start(given Given) (float64, error) {
	switch {
	case given.StartClock == "":
		return given.Start, nil
	case given.Start != 0:
		return 0, errors.New("the start is given twice: set Given.Start or Given.StartClock")
	case job.clock == nil:
		return 0, fmt.Errorf("the start is %q, but t holds plain numbers: give it as a number", given.StartClock)
	}
	return job.clock.elapsed(given.StartClock)
}

// noteAbsolute doubts a mean initial state p that is a likely temperature of a laboratory, and an unlikely excess.
func (job *reading) noteAbsolute(p float64) {
	symbol := canonical(job.units["f"])
	switch {
	case symbol == "K" && p >= tuned.AbsoluteKelvin:
	case (symbol == "°C" || symbol == "°F") && p >= tuned.AbsoluteCelsius:
	case symbol == "" && p >= tuned.RoomKelvinLow && p <= tuned.RoomKelvinHigh:
	default:
		return
	}
	job.note(NoBaseline, "p = %.5g looks like an absolute temperature, but u must be the excess over the level U "+
		"at which c·u vanishes: give that level with --baseline (Given.Baseline in Go), or --baseline 0 if it is 0", p)
}
