package main

import (
	"context"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/carlemanlab/carlemanlab/carleman/datafile"
	"github.com/carlemanlab/carlemanlab/carleman/wholefile"
	"github.com/carlemanlab/carlemanlab/kernelext/figure"
)

func (r *reconstruction) checkOutputs(input string) error {
	type output struct{ flag, path string }
	outputs := []output{{"--out", r.out}, {"--plot", r.plot}, {"--plot-screening", r.plotScreening}}
	outputs = slices.DeleteFunc(outputs, func(o output) bool { return o.path == "" })
	pictures := []string{".png", ".pdf", ".svg"}
	for i, o := range outputs {
		if o.flag != "--out" && !slices.Contains(pictures, strings.ToLower(filepath.Ext(o.path))) {
			return usagef("%s: the extension names no picture format: use .png, .pdf or .svg", o.path)
		}
		if wholefile.Same(o.path, input) {
			return usagef("%s would overwrite the data in %s: choose another name", o.flag, input)
		}
		for _, earlier := range outputs[:i] {
			if wholefile.Same(earlier.path, o.path) {
				return usagef("%s and %s lead to the same file: give each its own", earlier.flag, o.flag)
			}
		}
	}
	for _, o := range outputs {
		check := wholefile.Check
		if o.flag == "--out" {
			check = datafile.CheckPath
		}
		if err := check(o.path); err != nil {
			return err
		}
	}
	return nil
}

func (r *reconstruction) write(ctx context.Context, found figure.Reconstruction, out io.Writer) error {
	wrote := func(path string) {
		say(out, "wrote", path)
		r.report.Written = append(r.report.Written, path)
	}
	if r.out != "" {
		if err := datafile.WriteResult(r.out, forFile(found)); err != nil {
			return err
		}
		wrote(r.out)
	}
	if r.plot != "" {
		if err := plot(ctx, r.plot, found, out); err != nil {
			return err
		}
		wrote(r.plot)
	}
	if r.plotScreening != "" {
		if err := plotScreening(r.plotScreening, found); err != nil {
			return err
		}
		wrote(r.plotScreening)
	}
	return nil
}

// forFile returns what is written of the last stage.
func forFile(r figure.Reconstruction) datafile.Result {
	if r.Refined == nil {
		return datafile.Result{
			C: r.Carleman.C, SD: r.SD, Error: r.Error, Stage: r.Carleman.Stage(), Stop: r.Carleman.Stop.String(),
		}
	}
	determined := map[string]*datafile.Estimate{}
	for _, e := range r.Refined.Estimates {
		if e.Determined {
			determined[e.Name] = &datafile.Estimate{Value: e.Value, SD: e.SD}
		}
	}
	return datafile.Result{
		C: r.Refined.C, SD: r.SD, Error: r.Error, Stage: r.Refined.Stage(), Stop: r.Refined.Stop.String(),
		Diffusivity: determined["diffusivity"], P: determined["p"], Start: determined["start"],
	}
}
