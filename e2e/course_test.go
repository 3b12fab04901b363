package e2e

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"
)

func course() []string { return must(filepath.Glob(filepath.Join(root, "notebooks", "*.ipynb"))) }

// lessons are the numbered notebooks, in order.
func lessons() []string { return must(filepath.Glob(filepath.Join(root, "notebooks", "[0-9]*.ipynb"))) }

type savedCell struct {
	Type     string `json:"cell_type"`
	Source   []string
	Metadata struct{ Tags []string }
}

func (c savedCell) text() string { return strings.Join(c.Source, "") }

func cellsOf(path string) []savedCell {
	var saved struct{ Cells []savedCell }
	check(json.Unmarshal(must(os.ReadFile(path)), &saved))
	return saved.Cells
}

func TestCommittedNotebooksAreRunAndFitTheWindow(t *testing.T) {
	// JupyterLab shows about this many characters of code in a window of 1366 pixels.
	const widest, largest = 100, 1.5e6
	foreign := regexp.MustCompile(`["\s(=](/root/|/home/|/Users/|/tmp/|/work/)|Apache Software Foundation|` +
		`"output_type": "error"|"execution_count": null`)
	for _, path := range course() {
		text := string(must(os.ReadFile(path)))
		if found := foreign.FindString(text); found != "" || len(text) > largest {
			t.Errorf("%s has %d bytes, and holds %q", filepath.Base(path), len(text), found)
		}
		for _, cell := range cellsOf(path) {
			for _, line := range cell.Source {
				if cell.Type == "code" && utf8.RuneCountInString(strings.TrimSuffix(line, "\n")) > widest {
					t.Errorf("%s has a line that is too wide: %s", filepath.Base(path), line)
				}
			}
		}
	}
}

func TestEveryLessonHasItsParts(t *testing.T) {
	all := lessons()
	if len(all) == 0 {
		t.Fatal("there are no lessons")
	}
	contents := cellsOf(filepath.Join(root, "notebooks", "contents.ipynb"))[0].text()
	for i, path := range all {
		next := "contents.ipynb"
		if i+1 < len(all) {
			next = filepath.Base(all[i+1])
		}
		t.Run(filepath.Base(path), func(t *testing.T) {
			cells := cellsOf(path)
			contains(t, contents, "("+filepath.Base(path)+")")
			contains(t, cells[0].text(), fmt.Sprintf("# %d. ", i), "**You will learn", "**You need first")
			contains(t, cells[len(cells)-1].text(), "## What you learnt", "arxiv.org/abs/2309.14599", "("+next+")")
			contains(t, string(must(os.ReadFile(path))), `"image/png"`, "## Exercises", `"exercise"`)
			for k, cell := range cells {
				if slices.Contains(cell.Metadata.Tags, "exercise") {
					contains(t, cells[k+1].text(), "<summary>Hint", "<summary>Worked solution")
				}
			}
		})
	}
}

func TestEveryNotebookRunsAndEverySolutionPasses(t *testing.T) {
	long(t)
	// Much of a cell's time is spent on one core, so two halves of the course run side by side.
	var halves [2][]string
	for i, path := range course() {
		halves[i%2] = append(halves[i%2], path)
	}
	for i, paths := range halves {
		t.Run(fmt.Sprint("half ", i+1), func(t *testing.T) {
			t.Parallel()
			output := shell{t: t, dir: root}.run(binary, append([]string{"run", "--solutions"}, paths...)...)
			contains(t, output, fmt.Sprintf("%d passed, 0 failed", len(paths)))
		})
	}
}

func TestAFaultyExerciseFailsTheRun(t *testing.T) {
	long(t)
	sh := shell{t: t, dir: t.TempDir()}
	// Each cell stands in for a check, by showing its verdict.
	write := func(name, blank, solved string) {
		lesson := notebook(imports, fmt.Sprintf("%%%%\nShow(%q)", blank), fmt.Sprintf("```go\n%%%%\nShow(%q)\n```", solved))
		var decoded map[string]any
		check(json.Unmarshal([]byte(lesson), &decoded))
		cells := decoded["cells"].([]any)
		cells[1].(map[string]any)["metadata"] = map[string]any{"tags": []string{"exercise"}}
		solution := cells[2].(map[string]any)
		solution["cell_type"] = "markdown"
		delete(solution, "outputs")
		delete(solution, "execution_count")
		sh.write(name, string(must(json.Marshal(decoded))))
	}
	write("lenient.ipynb", "✓ Right.", "✓ Right.")
	write("unsolved.ipynb", "✗ Not yet.", "✗ Not yet.")
	contains(t, sh.fail(binary, "run", "--solutions", "lenient.ipynb", "unsolved.ipynb"),
		"does not refuse it", "the solution of cell 2 does not pass", "0 passed, 2 failed")
}
