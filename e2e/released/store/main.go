// Command store writes, in the folder that it is given, what only the library can: a study's checkpoint, and
// measurements with gaps and a diffusivity.
//
// It is a single file, which go run can build inside the checkout of any release.
package main

import (
	"context"
	"errors"
	"log"
	"math"
	"os"
	"path/filepath"

	"github.com/carlemanlab/carlemanlab/carleman/datafile"
	"github.com/carlemanlab/carlemanlab/carleman/study"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("store: name one folder")
	}
	dir := os.Args[1]
	err := errors.Join(storeStudy(filepath.Join(dir, "study.jsonl")), storeGaps(filepath.Join(dir, "files")))
	if err != nil {
		log.Fatal(err)
	}
}

// storeStudy leaves the checkpoint of a study that was cut short in the middle of a line, and then resumed.
func storeStudy(path string) error {
	trial := func(_ context.Context, value float64, seed uint64) (study.Metrics, error) {
		return study.Metrics{"ratio": value / float64(seed), "seed": float64(seed)}, nil
	}
	plan := study.Plan{Parameter: "noise", Values: []float64{0.01, 0.1}, Seeds: 5, Checkpoint: path}
	_, err := study.Run(context.Background(), plan, trial)
	if err != nil {
		return err
	}
	info, err := os.Stat(path)
	if err != nil {
		return err
	}
	err = os.Truncate(path, info.Size()-10)
	if err != nil {
		return err
	}
	plan.Values = append(plan.Values, 1)
	_, err = study.Run(context.Background(), plan, trial)
	return err
}

func storeGaps(dir string) error {
	d, err := datafile.Read(filepath.Join(dir, "test1.npz"), datafile.Given{})
	if err != nil {
		return err
	}
	d.Diffusivity = 0.75
	d.F[0].Set(2, 3, math.NaN())
	d.G[1].Set(4, 5, math.NaN())
	for _, name := range []string{"gaps.npz", "gaps.mat", "gaps.csv"} {
		err = errors.Join(err, datafile.Write(filepath.Join(dir, name), d))
	}
	return err
}
