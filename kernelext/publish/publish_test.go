package publish_test

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/kernelext/figure"
	"github.com/carlemanlab/carlemanlab/kernelext/publish"
)

func bundle(value float64) publish.Bundle {
	heat := figure.Matrix("λ, ε, ψ", mat.NewDense(2, 2, []float64{1, 2, 3, value}))
	return publish.Bundle{Figures: map[string]figure.Figure{"a": figure.Row(heat, heat, heat)}, Parameters: map[string]any{"seed": 1}}
}

func TestWriteAndCheck(t *testing.T) {
	dirs := []string{t.TempDir(), t.TempDir()}
	var manifests [2][]byte
	for i, dir := range dirs {
		if err := bundle(4).Write(dir); err != nil {
			t.Fatal(err)
		}
		manifests[i], _ = os.ReadFile(filepath.Join(dir, "manifest.json"))
	}
	if !bytes.Equal(manifests[0], manifests[1]) || !bytes.Contains(manifests[0], []byte("a-panel3.csv")) {
		t.Errorf("two runs give:\n%s\n%s", manifests[0], manifests[1])
	}
	if pdf, _ := os.ReadFile(filepath.Join(dirs[0], "a.pdf")); !bytes.Contains(pdf, []byte("/FontFile2")) || !bytes.Contains(pdf, []byte("/MediaBox [0 0 493.23")) {
		t.Error("the PDF embeds no font, or is not 174 mm wide")
	}
	if largest, err := bundle(4 + 4e-6).Check(dirs[0]); err != nil || largest < 9e-7 {
		t.Errorf("within the tolerance: %g, %v", largest, err)
	}
	if _, err := bundle(4.001).Check(dirs[0]); err == nil || !strings.Contains(err.Error(), "a-panel1.csv: line 5, column 3") {
		t.Errorf("beyond the tolerance: %v", err)
	}
	if err := os.WriteFile(filepath.Join(dirs[0], "a.svg"), nil, 0o644); err != nil {
		t.Fatal(err)
	}
	if _, err := bundle(4).Check(dirs[0]); err == nil || !strings.Contains(err.Error(), "a.svg") {
		t.Errorf("a changed file: %v", err)
	}
}

func TestNamesStayInTheFolder(t *testing.T) {
	b := publish.Bundle{Tables: map[string]*figure.Table{"../up": figure.NewTable("a")}}
	if err := b.Write(t.TempDir()); err == nil || !strings.Contains(err.Error(), "file name") {
		t.Errorf("got %v", err)
	}
}
