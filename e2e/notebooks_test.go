package e2e

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"
)

const imports = `import (
	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/forward"
	"github.com/carlemanlab/carlemanlab/carleman/phantom"
	. "github.com/carlemanlab/carlemanlab/kernelext"
	"github.com/carlemanlab/carlemanlab/kernelext/control"
	"github.com/carlemanlab/carlemanlab/kernelext/figure"
	"github.com/carlemanlab/carlemanlab/kernelext/live"
)

var _ = Show`

func notebook(sources ...string) string {
	type object = map[string]any
	var cells []object
	for i, source := range sources {
		cells = append(cells, object{"cell_type": "code", "id": fmt.Sprint("cell-", i), "source": source, "metadata": object{}, "outputs": []any{}, "execution_count": nil})
	}
	kernel := object{"name": "gonb", "language": "go", "display_name": "Go (Carleman Lab)"}
	return string(must(json.Marshal(object{"cells": cells, "metadata": object{"kernelspec": kernel}, "nbformat": 4, "nbformat_minor": 5})))
}

func TestAFailingCellFailsTheRun(t *testing.T) {
	long(t)
	sh, names := shell{t: t, dir: t.TempDir()}, []string{"run"}
	for i, cell := range []string{"%%\nundefined()", "%%\npanic(\"on purpose\")", "%%\nMust(forward.New(nil, forward.Paper()))", "!false", "%%bash\nexit 3", "%nonsense"} {
		names = append(names, fmt.Sprint(i, ".ipynb"))
		sh.write(names[i+1], notebook(imports, cell))
	}
	sh.write("broken.ipynb", "{")
	contains(t, sh.fail(binary, append(names, "broken.ipynb")...), "undefined: undefined", "on purpose", "the coefficient is nil", "cannot be read", "0 passed, 7 failed")
}

func TestAStoppedRunLeavesNoKernel(t *testing.T) {
	long(t)
	sh := shell{t: t, dir: t.TempDir()}
	const cell = `%%
os.WriteFile("partial", fmt.Appendln(nil, os.Getpid(), os.Getppid()), 0o644)
os.Rename("partial", "pids")
time.Sleep(10 * time.Minute)`
	sh.write("sleep.ipynb", notebook(cell))
	run := sh.command(binary, "run", "sleep.ipynb")
	check(run.Start())
	waitUntil := func(what string, done func() bool) {
		for deadline := time.Now().Add(5 * time.Minute); !done(); time.Sleep(100 * time.Millisecond) {
			if time.Now().After(deadline) {
				t.Fatalf("gave up waiting until %s", what)
			}
		}
	}
	waitUntil("the cell runs", func() bool {
		_, err := os.Stat(filepath.Join(sh.dir, "pids"))
		return err == nil
	})
	check(run.Process.Signal(syscall.SIGTERM))
	if run.Wait() == nil {
		t.Error("a run that was stopped succeeded")
	}
	for pid := range strings.FieldsSeq(sh.read("pids")) {
		waitUntil("the cell and the kernel have ended", func() bool {
			state, _ := exec.Command("ps", "-o", "stat=", "-p", pid).Output() // it fails for a process that is gone
			return len(state) == 0 || state[0] == 'Z'
		})
	}
}

func TestKeepAcrossCells(t *testing.T) {
	long(t)
	sh := shell{t: t, dir: t.TempDir()}
	// The folder in the source makes these steps new to the store.
	step := func(factor int) string {
		return fmt.Sprintf("const factor, folder = %d, %q\nfunc step(_ context.Context, x int) (int, error) { fmt.Println(\"computing\"); return factor*x + 0*len(folder), nil }", factor, sh.dir)
	}
	show := func(x int) string { return fmt.Sprintf("%%%%\nfmt.Println(\"value\", Keep(step, %d))", x) }
	sh.write("keep.ipynb", notebook(imports, step(2), show(5), "var unrelated = 1", show(5), show(6), step(3), show(5),
		"import (\n\"gonum.org/v1/gonum/optimize\"\n\"gonum.org/v1/gonum/stat/distuv\"\n\"gonum.org/v1/gonum/dsp/fourier\"\n)\n%%\nShow(optimize.Success, distuv.UnitNormal.Mean(), fourier.NewFFT(4).Len())"))
	sh.run(binary, "run", "--save", "keep.ipynb")
	lines := regexp.MustCompile(`"(computing|value \d+)\\n"`).FindAllString(sh.read("keep.ipynb"), -1)
	if got := strings.NewReplacer(`"`, "", `\n`, "").Replace(strings.Join(lines, ", ")); got != "computing, value 10, value 10, computing, value 12, computing, value 15" {
		t.Errorf("the cells printed: %s", got)
	}
}
