package publish_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/carlemanlab/carlemanlab/kernelext/figure"
	"github.com/carlemanlab/carlemanlab/kernelext/publish"
)

func marked(name string, mark float64, outcome string) publish.Bundle {
	f := figure.Row(figure.Lines("", "x", "y", figure.Line(name, nil, []float64{1, 2})).Mark(mark, 1, "here"))
	f.Caption = `5% of \input{φ}`
	return publish.Bundle{
		Figures: map[string]figure.Figure{"a": f},
		Numbers: map[string]*figure.Table{"runs": figure.NewTable("outcome").Add(outcome)},
	}
}

func TestLabelsMayChangeButResultsMayNot(t *testing.T) {
	dir := t.TempDir()
	b := marked("picard", 1, "converged")
	b.Style = publish.Style{Width: 60, FontSize: 10, ColourMap: "grey"}
	if err := b.Write(dir); err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]string{
		"manifest.json": `"width_mm": 60`,
		"figures.tex":   `\caption{5\% of \textbackslash{}input\{$\varphi$\}}`,
	} {
		content, _ := os.ReadFile(filepath.Join(dir, name))
		if !strings.Contains(string(content), want) {
			t.Errorf("%s lacks %s", name, want)
		}
	}

	found, err := marked("picard", 1, "converged").Compare(dir)
	if err != nil || len(found.Notes) > 0 {
		t.Errorf("the same bundle, in the folder's style: %v, %v", found, err)
	}
	found, err = marked("Picard", 1, "converged").Compare(dir)
	notes := strings.Join(found.Notes, "\n")
	if err != nil || !strings.Contains(notes, `"picard" is now "Picard"`) || !strings.Contains(notes, "a.pdf") {
		t.Errorf("another label: %v, %v", found, err)
	}
	for phrase, changed := range map[string]publish.Bundle{
		`gives "2": a relative difference of 0.5`: marked("picard", 2, "converged"),
		"runs.csv: line 2, column 1":              marked("picard", 1, "diverged"),
	} {
		_, err = changed.Compare(dir)
		if err == nil || !strings.Contains(err.Error(), phrase) {
			t.Errorf("got %v, want %s", err, phrase)
		}
	}
}
