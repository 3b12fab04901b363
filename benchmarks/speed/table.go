package main

import (
	"fmt"
	"os/exec"
	"path/filepath"

	"github.com/carlemanlab/carlemanlab/carleman/datafile"
	"github.com/carlemanlab/carlemanlab/carleman/forward"
	"github.com/carlemanlab/carlemanlab/carleman/phantom"
)

// usage is what one process took: seconds on the clock and on all cores, and its peak memory in bytes.
type usage struct{ Seconds, CPU, Bytes float64 }

// tables compares the whole of `carleman reconstruct` on 2.6 million rows with pandas.read_csv alone.
func (r report) tables(python string) {
	setup := forward.Paper()
	setup.Steps = 16000
	d := must(forward.AddNoise(simulate(phantom.Test1, setup), noise, 1))
	check(datafile.Write(filepath.Join(r.dir, "ours.csv"), d))
	const series = 4
	arrays := float64(8 * series * len(d.X) * len(d.T))

	command := filepath.Join(r.dir, "carleman")
	must(exec.Command("go", "build", "-o", command, "./cmd/carleman").Output())
	var layouts []struct {
		Name         string
		Ours, Pandas usage
	}
	decode(exec.Command(python, "benchmarks/speed/table.py", "compare", r.dir, command), &layouts)
	for _, l := range layouts {
		r.row(fmt.Sprintf("CSV %s, read and solved", l.Name), fmt.Sprintf("1×, arrays of %.0f MB", arrays/1e6),
			"%.1f× pandas' speed (%.2f s against %.2f; CPU %.2f against %.2f), %.0f MB against %.0f",
			l.Pandas.Seconds/l.Ours.Seconds, l.Ours.Seconds, l.Pandas.Seconds, l.Ours.CPU, l.Pandas.CPU,
			l.Ours.Bytes/1e6, l.Pandas.Bytes/1e6)
	}
}
