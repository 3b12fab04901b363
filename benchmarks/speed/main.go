// Command speed runs the library and a NumPy baseline in turn on the same
// data, checks that they agree, and prints the ratios. Run it from the root of
// the checkout, on Linux or macOS.
package main

import (
	"encoding/json"
	"fmt"
	"log"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/carlemanlab/carlemanlab"
	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/datafile"
	"github.com/carlemanlab/carlemanlab/carleman/forward"
	"github.com/carlemanlab/carlemanlab/carleman/phantom"
	"github.com/carlemanlab/carlemanlab/internal/pyenv"
	"github.com/carlemanlab/carlemanlab/kernelext/figure"
	"github.com/carlemanlab/carlemanlab/kernelext/lab"
)

type report struct {
	*figure.Table
	dir string
}

func (r report) row(work, target, format string, args ...any) {
	r.Add(work, fmt.Sprintf(format, args...), target)
}

func main() {
	if len(os.Args) == 2 {
		solveAlone(os.Args[1])
		return
	}
	r := report{figure.NewTable("work", "measured", "target"), must(os.MkdirTemp("", "speed"))}
	defer func() { check(os.RemoveAll(r.dir)) }()
	clean := simulate(phantom.Test1, forward.Paper())
	d := must(forward.AddNoise(clean, noise, 1))
	fixed := r.againstNumPy(clean, d)
	r.againstItself(d, must(forward.AddNoise(clean, noise, 2)), fixed)
	r.tables(must(pyenv.Python(ctx)))
	r.cells()
	seconds, bytes := r.alone(must(forward.AddNoise(simulate(phantom.Ellipsoid, forward.Cube()), noise, 1)))
	r.row("d = 3 at N = (8, 8, 8), automatic weights", "30 s, 2 GB", "%.1f s, %.2f GB", seconds, bytes/1e9)
	factor, peak := gigaflops("penta", "Factor"), gigaflops("kernel", "Peak")
	r.row("factorisation", "", "%.0f GFLOP/s, %.0f%% of the measured peak of %.0f", factor, 100*factor/peak, peak)
	fmt.Printf("%s on %d cores\n\n%v\n", runtime.Version(), runtime.GOMAXPROCS(0), r.Table)
}

func decode(cmd *exec.Cmd, result any) {
	cmd.Stderr = os.Stderr
	check(json.Unmarshal(must(cmd.Output()), result))
}

func (r report) againstNumPy(clean, d *carleman.Data) cost {
	in, out := filepath.Join(r.dir, "data.npz"), filepath.Join(r.dir, "c.npz")
	check(datafile.Write(in, d))
	cmd := exec.Command(must(pyenv.Python(ctx)), "benchmarks/speed/baseline.py", in, out)
	// OpenBLAS chooses its own kernel, and the script the threads.
	cmd.Env = slices.DeleteFunc(os.Environ(), func(entry string) bool {
		return strings.HasPrefix(entry, "OPENBLAS_") || strings.HasPrefix(entry, "OMP_")
	})
	var numpy struct {
		Solve, Forward float64
		LastF          float64 `json:"last_f"`
		About          string
	}
	decode(cmd, &numpy)
	apart := must(carleman.Compare(solve(d, cutoff), must(datafile.ReadResult(out)).C.At)).L2
	if apart > 1e-6 || math.Abs(numpy.LastF-clean.F[carleman.Upper].At(40, 4000)) > 1e-10 {
		log.Fatalf("the baseline computes something else: c differs by %g, and its f is %v", apart, numpy.LastF)
	}
	fmt.Printf("%s; its c differs from ours by %.1g\n", numpy.About, apart)

	fixed, scheme := measure(31, func() { solve(d, cutoff) }), measure(15, func() { simulate(phantom.Test1, forward.Paper()) })
	_, bytes := r.alone(d)
	r.row("solve, fixed parameters", "2× (goal 5×), 150 MB", "%.1f× NumPy's speed (%.1f ms against %.0f), %.0f MB", numpy.Solve/fixed.seconds, 1e3*fixed.seconds, 1e3*numpy.Solve, bytes/1e6)
	r.row("forward scheme", "10×", "%.1f× NumPy's speed (%.0f ms against %.0f)", numpy.Forward/scheme.seconds, 1e3*scheme.seconds, 1e3*numpy.Forward)
	return fixed
}

func (r report) againstItself(d, other *carleman.Data, fixed cost) {
	s := newSystem(d, cutoff)
	final := finish(s)
	automatic := measure(15, func() { must(carleman.Reconstruct(ctx, d, carleman.Options{})) })
	verdict := measure(15, func() { must(s.Assess(ctx, d, noise, final)) })
	r.row("solve, automatic parameters", "4×", "%.1f× the fixed solve, plus the verdict (%.0f ms in all)", (automatic.seconds-verdict.seconds)/fixed.seconds, 1e3*automatic.seconds)
	again := measure(31, func() { finish(must(s.WithData(ctx, other))).Coefficient() })
	r.row("another data set, same factor", "5×", "%.1f× faster than a first solve (%.1f ms)", fixed.seconds/again.seconds, 1e3*again.seconds)

	long, deep := forward.Paper(), cutoff
	long.Steps, deep.Nodes = 40000, 810
	longer := must(forward.AddNoise(simulate(phantom.Test1, long), noise, 1))
	for i, larger := range []cost{measure(9, func() { solve(longer, cutoff) }), measure(9, func() { solve(d, deep) })} {
		r.row([]string{"10× the samples in t", "10× the nodes in z"}[i], "12×", "%.1f× the time, %.1f× the memory allocated", larger.seconds/fixed.seconds, larger.bytes/fixed.bytes)
	}
}

func (r report) cells() {
	l := must(lab.Open(".", carlemanlab.Source, os.Stderr))
	check(l.Setup(ctx))
	var seconds struct{ Hello, Picard float64 }
	decode(l.Python(ctx, "benchmarks/speed/cells.py"), &seconds)
	r.row("a warm cell: new λ, a Picard step, its picture", "3×", "%.1f× a hello-world cell (%.2f s against %.2f)", seconds.Picard/seconds.Hello, seconds.Picard, seconds.Hello)
}

// alone solves in a new process, and returns its time and its peak memory, data included.
func (r report) alone(d *carleman.Data) (seconds, bytes float64) {
	path := filepath.Join(r.dir, "alone.npz")
	check(datafile.Write(path, d))
	var result [2]float64
	decode(exec.Command(must(os.Executable()), path), &result)
	return result[0], result[1]
}

func solveAlone(path string) {
	d, began := must(datafile.Read(path, datafile.Given{})), time.Now()
	if d.Dim() == 2 {
		solve(d, cutoff)
	} else {
		must(carleman.Reconstruct(ctx, d, carleman.Options{Cutoff: carleman.Cutoff{X: 8, Y: 8, T: 8}}))
	}
	check(json.NewEncoder(os.Stdout).Encode([2]float64{time.Since(began).Seconds(), peakMemory()}))
}

// peakMemory is the resident high-water mark on Linux, and elsewhere all that Go has taken from the system.
func peakMemory() float64 {
	status, _ := os.ReadFile("/proc/self/status")
	if match := regexp.MustCompile(`VmHWM:\s*(\d+) kB`).FindSubmatch(status); match != nil {
		return 1024 * must(strconv.ParseFloat(string(match[1]), 64))
	}
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return float64(stats.Sys)
}

// gigaflops is NaN for a benchmark that this processor cannot run.
func gigaflops(pkg, benchmark string) float64 {
	output := must(exec.Command("go", "test", "-run=^$", "-bench=^Benchmark"+benchmark+"$", "./carleman/internal/"+pkg).Output())
	if match := regexp.MustCompile(`([\d.]+) GFLOP/s`).FindSubmatch(output); match != nil {
		return must(strconv.ParseFloat(string(match[1]), 64))
	}
	return math.NaN()
}
