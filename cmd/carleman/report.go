package main

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/datafile"
	"github.com/carlemanlab/carlemanlab/carleman/field"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
	"github.com/carlemanlab/carlemanlab/carleman/refine"
	"github.com/carlemanlab/carlemanlab/carleman/screen"
	"github.com/carlemanlab/carlemanlab/carleman/wholefile"
)

// report is what reconstruct --json prints. docs/output.md describes it, and scripts rely on its names.
type report struct {
	FormatVersion int      `json:"format_version"`
	Release       string   `json:"release"`
	Status        int      `json:"status"`
	Error         *remark  `json:"error"`
	Warnings      []remark `json:"warnings"`
	Data          object   `json:"data"`
	Screening     []object `json:"screening"`
	Carleman      object   `json:"carleman"`
	Refinement    object   `json:"refinement"`
	Result        object   `json:"result"`
	Means         []object `json:"means"`
	Written       []string `json:"written"`
	Summary       string   `json:"summary"`
}

type object map[string]any

// remark is a warning or an error.
type remark struct {
	Kind    string `json:"kind"`
	Stage   string `json:"stage,omitempty"`
	Message string `json:"message"`
}

func newReport() *report {
	return &report{
		FormatVersion: 1, Release: carleman.Version, Warnings: []remark{}, Means: []object{}, Written: []string{},
	}
}

// asksForJSON reads a command line that could not be parsed.
func asksForJSON(args []string) bool {
	spellings := []string{"--json", "-json", "--json=true", "-json=true"}
	return slices.ContainsFunc(args, func(arg string) bool { return slices.Contains(spellings, arg) })
}

// print writes the report of a run that ended with failure, which may be nil.
func (r *report) print(out io.Writer, failure error) error {
	r.Status = statusOf(failure)
	if failure != nil {
		r.Error = &remark{Kind: kindOf(failure), Message: messageOf(failure)}
	}
	encoder := json.NewEncoder(out)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(r)
}

// readError is any failure to read the data file.
type readError struct{ error }

func (e readError) Unwrap() error { return e.error }

func isA[T error](err error) bool {
	_, ok := errors.AsType[T](err)
	return ok
}

func kindOf(err error) string {
	kinds := []struct {
		name    string
		matches bool
	}{
		{"usage", isA[usageError](err)},
		{"interrupted", errors.Is(err, context.Canceled)},
		{"worse-than-start", isA[*refine.WorseError](err)},
		{"no-convergence", isA[*carleman.StopError](err) || isA[*refine.StopError](err)},
		{"unwritable", errors.Is(err, wholefile.ErrUnwritable)},
		{"not-found", errors.Is(err, fs.ErrNotExist)},
		{"format", errors.Is(err, datafile.ErrFormat)},
		{"version", errors.Is(err, datafile.ErrVersion)},
		{"memory", errors.Is(err, carleman.ErrMemory)},
		{"invalid-data", errors.Is(err, carleman.ErrInvalidData)},
		{"unsupported", errors.Is(err, carleman.ErrUnsupported)},
		{"underdetermined", errors.Is(err, carleman.ErrUnderdetermined)},
		{"ill-conditioned", errors.Is(err, carleman.ErrIllConditioned)},
		{"unreadable", isA[readError](err)},
	}
	for _, kind := range kinds {
		if kind.matches {
			return kind.name
		}
	}
	return "other"
}

// finite returns v, or nil for what JSON has no number for.
func finite(v float64) any {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return nil
	}
	return v
}

func (r *report) warn(stage string, warnings []carleman.Warning) {
	for _, w := range warnings {
		r.Warnings = append(r.Warnings, remark{Kind: string(w.Kind), Stage: stage, Message: w.Message})
	}
}

func (r *report) setData(path string, d *carleman.Data) {
	r.Data = object{
		"file": path, "dimensions": d.Dim(), "positions": d.Geometry().Positions(), "times": len(d.T),
		"diffusivity": finite(d.Diffusivity), "sides": "open",
	}
	if d.InsulatedSides {
		r.Data["sides"] = "insulated"
	}
	for face, name := range faceNames {
		measured := []string{}
		for _, quantity := range []measure.Quantity{measure.F, measure.G} {
			if d.Samples(measure.Series{Face: face, Quantity: quantity}) != nil {
				measured = append(measured, quantity.String())
			}
		}
		r.Data[name] = object{"z": d.Z[face], "condition": d.Conditions[face].Kind.String(), "measured": measured}
	}
}

// setScreening lists what was left out. The list stays null if the data were not screened.
func (r *report) setScreening(d *carleman.Data, found *screen.Report) {
	if found == nil {
		return
	}
	r.Screening = []object{}
	for _, f := range found.Findings {
		entry := object{
			"kind": f.Kind, "quantity": f.Series.Quantity.String(), "z": d.Z[f.Series.Face],
			"x": d.X[f.Row/max(1, len(d.Y))], "y": nil, "from": d.T[f.First], "to": d.T[f.Last],
			"value": finite(f.Value), "message": found.Describe(f),
		}
		if len(d.Y) > 0 {
			entry["y"] = d.Y[f.Row%len(d.Y)]
		}
		r.Screening = append(r.Screening, entry)
	}
}

func (r *report) setCarleman(first *carleman.Result) {
	level := func(l carleman.Level) object {
		return object{"additive": finite(l.Additive), "relative": finite(l.Relative)}
	}
	n, w, v := first.Boundary.Cutoff(), first.Weights.Weights, first.Verdict
	last := first.Steps[len(first.Steps)-1]
	r.Carleman = object{
		"stage": first.Stage(), "stop": first.Stop.String(), "steps": last.Step, "method": last.Method.String(),
		"noise": object{
			"f": level(first.Noise.F), "g": level(first.Noise.G), "redundancy": finite(max(1, first.Noise.Redundancy)),
		},
		"cutoff": object{"x": n.X, "y": n.Y, "t": n.T, "nodes": n.Nodes, "horizon": finite(n.Horizon)},
		"weights": object{
			"lambda": finite(w.Lambda), "pole": finite(w.Pole), "epsilon": finite(w.Epsilon),
			"lateral": finite(w.Lateral), "trust": finite(w.Trust), "radius": finite(w.Radius),
		},
		"bins": nil, "verdict": nil,
	}
	if first.Binning != nil {
		axes := first.C.Axes
		r.Carleman["bins"] = object{"x": len(axes[0].Nodes), "y": len(axes[1].Nodes)}
	}
	if first.Stop == carleman.Converged {
		r.Carleman["verdict"] = object{
			"fits": v.Fits, "misfit": finite(v.Misfit), "noise": finite(v.Noise), "unexplained": finite(v.Unexplained),
		}
	}
	r.warn("carleman", v.Warnings)
}

func (r *report) setRefinement(d *carleman.Data, second *refine.Result) {
	last := second.Last()
	r.Refinement = object{
		"stage": second.Stage(), "stop": second.Stop.String(), "steps": last.Step,
		"weight": finite(last.Weight), "background": finite(last.Background),
		"verdict":    object{"fits": second.Fits(), "chi_square": finite(last.ChiSquare)},
		"estimates":  estimates(d, second.Estimates),
		"inclusions": len(second.Inclusions()),
	}
	r.warn("refinement", second.Warnings)
}

func estimates(d *carleman.Data, list []refine.Estimate) object {
	byName := object{}
	for _, e := range list {
		entry := object{"value": finite(e.Value), "sd": finite(e.SD), "determined": e.Determined}
		if e.Values != nil {
			entry["sensors"] = offsets(d, e)
		}
		byName[e.Name] = entry
	}
	return byName
}

// offsets lists the offset of each sensor, with its place.
func offsets(d *carleman.Data, e refine.Estimate) []object {
	list := []object{}
	geometry := d.Geometry()
	first := 0 // of a series, in e.Values
	for _, s := range measure.AllSeries() {
		if d.Samples(s) == nil {
			continue
		}
		for _, row := range d.Sensors(s) {
			list = append(list, object{
				"quantity": s.Quantity.String(), "x": geometry.XOf(row), "z": d.Z[s.Face],
				"value": finite(e.Values[first+row]), "sd": finite(e.SDs[first+row]),
			})
		}
		first += geometry.Positions()
	}
	return list
}

func (r *report) addMean(region field.Region, mean refine.Mean) {
	lo, hi := mean.Interval()
	r.Means = append(r.Means, object{
		"region": region.String(), "value": finite(mean.Value), "error": finite(mean.Error),
		"low": finite(lo), "high": finite(hi),
	})
}

func (r *report) setResult(result datafile.Result, depth float64) {
	r.Result = object{
		"stage": result.Stage, "min": finite(floats.Min(result.C.Values)), "max": finite(floats.Max(result.C.Values)),
		"max_sd": nil, "max_error": nil, "depth": nil,
	}
	if depth != 0 {
		r.Result["depth"] = finite(depth)
	}
	if result.SD != nil {
		r.Result["max_sd"] = finite(floats.Max(result.SD.Values))
	}
	if result.Error != nil {
		r.Result["max_error"] = finite(floats.Max(result.Error.Values))
	}
}
