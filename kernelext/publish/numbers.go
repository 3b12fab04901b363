package publish

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/carlemanlab/carlemanlab/kernelext/figure"
	"github.com/carlemanlab/carlemanlab/kernelext/internal/scene"
)

// numberFile is a CSV file.
type numberFile struct {
	content []byte
	// Labels may be reworded with no change to a result. They are in the
	// header of a panel's file, and in the first column if it lists curves.
	labelsInHeader, labelsInColumn bool
	overlay                        bool
}

func (b Bundle) numbers() (map[string]numberFile, error) {
	if err := b.validate(); err != nil {
		return nil, err
	}
	files := map[string]numberFile{}
	for name, f := range b.Figures {
		for i, panel := range shownPanels(f) {
			stem := fmt.Sprintf("%s-panel%d", name, i+1)
			panel = withPlainLabels(panel)
			// The figure is valid, so neither can fail.
			table, _ := panel.Numbers()
			overlay, _ := panel.Overlay()
			files[stem+".csv"] = numberFile{
				content: table.CSV(), labelsInHeader: true, labelsInColumn: panel.Map == nil,
			}
			if len(overlay.Rows) > 0 {
				files[stem+"-overlay.csv"] = numberFile{
					content: overlay.CSV(), labelsInHeader: true, labelsInColumn: true, overlay: true,
				}
			}
		}
	}
	for name, table := range b.Numbers {
		if files[name+".csv"].content != nil {
			return nil, fmt.Errorf("publish: %q is also the name of a panel's numbers: choose another", name)
		}
		files[name+".csv"] = numberFile{content: table.CSV()}
	}
	return files, nil
}

// withPlainLabels takes the dollar signs of mathematics out of what goes into a CSV file.
func withPlainLabels(p figure.Panel) figure.Panel {
	p.XLabel = scene.Plain(p.XLabel, p.Math)
	p.YLabel = scene.Plain(p.YLabel, p.Math)
	p.Curves = slices.Clone(p.Curves)
	for i, c := range p.Curves {
		p.Curves[i].Name = scene.Plain(c.Name, p.Math)
	}
	p.Marks = slices.Clone(p.Marks)
	for i, mark := range p.Marks {
		p.Marks[i].Text = scene.Plain(mark.Text, p.Math)
	}
	return p
}

// difference is how a stored file departs from a recomputed one.
type difference struct {
	largest  float64  // in the measure of Tolerance
	reworded []string // each change of a label, once
}

// compare returns an error that names the worst cell, if any is beyond the tolerance.
func (f numberFile) compare(stored []byte) (d difference, _ error) {
	got, want, err := readAlike(stored, f.content)
	if err != nil {
		return d, err
	}
	scales := columnScales(want)
	worst, beyond := "", 0
	for i, row := range want {
		for j, cell := range row {
			if cell == got[i][j] {
				continue
			}
			if i == 0 && f.labelsInHeader || j == 0 && f.labelsInColumn {
				d.noteRewording(got[i][j], cell)
				continue
			}
			apart := distance(got[i][j], cell, scales[j])
			if apart > Tolerance {
				beyond++
			}
			if apart > d.largest {
				d.largest = apart
				worst = fmt.Sprintf("line %d, column %d holds %q, and recomputing gives %q", i+1, j+1, got[i][j], cell)
			}
		}
	}
	if beyond > 0 {
		return d, fmt.Errorf("%s: a relative difference of %.2g, where the tolerance is %g (cells beyond it: %d): "+
			"compare the parameters and versions in the manifest, or write the figures again",
			worst, d.largest, Tolerance, beyond)
	}
	return d, nil
}

func (d *difference) noteRewording(before, now string) {
	note := fmt.Sprintf("%q is now %q", before, now)
	if !slices.Contains(d.reworded, note) {
		d.reworded = append(d.reworded, note)
	}
}

// readAlike parses two tables that must have the same shape.
func readAlike(stored, fresh []byte) (got, want [][]string, _ error) {
	got, err := csv.NewReader(bytes.NewReader(stored)).ReadAll()
	if err != nil {
		return nil, nil, err
	}
	want, err = csv.NewReader(bytes.NewReader(fresh)).ReadAll()
	if err != nil {
		return nil, nil, err
	}
	if len(got) != len(want) || len(got) > 0 && len(got[0]) != len(want[0]) {
		return nil, nil, fmt.Errorf("its %d lines have another shape than the recomputed table of %d: "+
			"write the figures again", len(got), len(want))
	}
	return got, want, nil
}

// columnScales returns the size of the largest finite number in each column.
func columnScales(rows [][]string) map[int]float64 {
	scales := map[int]float64{}
	for _, row := range rows {
		for j, cell := range row {
			v, err := strconv.ParseFloat(cell, 64)
			if err == nil && math.Abs(v) <= math.MaxFloat64 {
				scales[j] = max(scales[j], math.Abs(v))
			}
		}
	}
	return scales
}

// distance measures two cells that differ, as a fraction of a scale. It is infinite unless both are numbers.
func distance(first, second string, scale float64) float64 {
	a, errA := strconv.ParseFloat(first, 64)
	b, errB := strconv.ParseFloat(second, 64)
	if errA != nil || errB != nil || math.IsNaN(a-b) {
		return math.Inf(1)
	}
	return math.Abs(a-b) / max(scale, math.SmallestNonzeroFloat64)
}
