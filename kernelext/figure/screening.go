package figure

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman/measure"
	"github.com/carlemanlab/carlemanlab/carleman/screen"
)

// Screening draws what was flagged in the data: where and when, and then the
// record of each of the first few faulty sensors, beside that of a sound neighbour.
func Screening(d *measure.Data, report *screen.Report) (Figure, error) {
	if err := d.Validate(); err != nil {
		return Figure{}, err
	}
	kept, err := report.Apply(d)
	if err != nil {
		return Figure{}, err
	}
	panels := []Panel{flagPanel(d, report)}
	const mostSensors = 5
	for _, f := range onePerSensor(report, mostSensors) {
		panels = append(panels, sensorPanel(d, kept, f))
	}
	f := Row(panels...)
	return f, f.Validate()
}

// flagPanel marks each run of flagged samples, inside the frame of all the positions and times.
func flagPanel(d *measure.Data, report *screen.Report) Panel {
	first, last := d.T[0], d.T[len(d.T)-1]
	left, right := d.X[0], d.X[len(d.X)-1]
	frame := Dashes("the record", []float64{first, last, last, first, first}, []float64{left, left, right, right, left})
	if report.Empty() {
		return Lines("Nothing is left out", "t", "x", frame)
	}
	p := Lines("Left out", "t", "x")
	g := d.Geometry()
	for _, s := range measure.AllSeries() {
		runs := Curve{Name: shortName(s), Markers: true}
		for _, f := range report.Findings {
			if f.Series == s {
				runs.add(d.T[f.First], g.XOf(f.Row))
				runs.add(d.T[f.Last], g.XOf(f.Row))
				runs.liftPen()
			}
		}
		if len(runs.X) > 0 {
			p = p.With(runs)
		}
	}
	return p.With(frame)
}

func shortName(s measure.Series) string {
	return fmt.Sprintf("%v, %s", s.Quantity, [2]string{"lower", "upper"}[s.Face])
}

// onePerSensor returns the longest finding of each of the most sensors, longest first.
func onePerSensor(report *screen.Report, most int) []screen.Finding {
	if report.Empty() {
		return nil
	}
	longerFirst := func(a, b screen.Finding) int { return cmp.Compare(b.Last-b.First, a.Last-a.First) }
	var out []screen.Finding
	for _, f := range slices.SortedStableFunc(slices.Values(report.Findings), longerFirst) {
		sameSensor := func(other screen.Finding) bool { return other.Series == f.Series && other.Row == f.Row }
		if len(out) < most && !slices.ContainsFunc(out, sameSensor) {
			out = append(out, f)
		}
	}
	return out
}

// sensorPanel draws one record. An error code would flatten the rest, so wild samples are drawn at the edge.
func sensorPanel(d, kept *measure.Data, f screen.Finding) Panel {
	measured, good := d.Samples(f.Series).RawRowView(f.Row), kept.Samples(f.Series).RawRowView(f.Row)
	neighbour := kept.Samples(f.Series).RawRowView(nearestSensor(kept, f))
	sound := slices.DeleteFunc(slices.Concat(good, neighbour), math.IsNaN)
	lo, hi := math.Inf(-1), math.Inf(1)
	if len(sound) > 0 {
		reach := cmp.Or(floats.Max(sound)-floats.Min(sound), 1)
		lo, hi = floats.Min(sound)-reach, floats.Max(sound)+reach
	}
	flagged := Curve{Name: "left out", Dots: true}
	for k, v := range measured {
		if math.IsNaN(v) || !math.IsNaN(good[k]) {
			continue
		}
		if v < lo || v > hi {
			flagged.Name = "left out, off the scale"
		}
		flagged.add(d.T[k], max(lo, min(v, hi)))
	}
	place := "x = " + rounded(d.Geometry().XOf(f.Row), 3)
	if d.Dim() == 3 {
		place += ", y = " + rounded(d.Y[f.Row%len(d.Y)], 3)
	}
	title := fmt.Sprintf("%s, %s: %s", shortName(f.Series), place, f.Kind)
	p := Lines(title, "t", f.Series.Quantity.String(), Line("a neighbour", d.T, neighbour), flagged)
	if slices.ContainsFunc(good, func(v float64) bool { return !math.IsNaN(v) }) {
		p = p.With(Line("kept", d.T, good))
	}
	return p
}

// nearestSensor returns the closest other row that has samples, or the finding's own.
func nearestSensor(kept *measure.Data, f screen.Finding) int {
	others := slices.DeleteFunc(kept.Sensors(f.Series), func(row int) bool { return row == f.Row })
	if len(others) == 0 {
		return f.Row
	}
	distance := func(row int) int { return max(row-f.Row, f.Row-row) }
	return slices.MinFunc(others, func(a, b int) int { return cmp.Compare(distance(a), distance(b)) })
}
