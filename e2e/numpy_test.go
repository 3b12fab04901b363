package e2e

import (
	"path/filepath"
	"testing"

	"github.com/carlemanlab/carlemanlab/internal/pyenv"
)

func TestNumPyAndSciPyExchangeFilesWithUs(t *testing.T) {
	long(t)
	sh, python := shell{t: t, dir: t.TempDir()}, must(pyenv.Python(t.Context()))
	script := []string{filepath.Join(root, "e2e", "testdata", "exchange.py")}
	for _, name := range []string{"ours.npz", "ours.mat", "ours.csv"} {
		sh.run(binary, "simulate", "--phantom", "test1", "--noise", "0.002", "--nodes", "21", "--times", "101", "--finer", "2", "--out", name)
	}
	sh.run(binary, "reconstruct", "ours.npz", "--out", "c.npz")
	sh.run(python, script...)
	for _, name := range []string{"plain.npz", "compressed.npz", "fortran.npz", "single.npz", "sampled.npz", "plain.mat", "compressed.mat", "struct.mat"} {
		script = append(script, name+".c.mat")
		sh.run(binary, "reconstruct", name, "--out", name+".c.mat")
	}
	sh.run(python, script...)
	for name, phrase := range map[string]string{"complex.npz": "real part", "complex.mat": "real(...)", "sparse.mat": "full(...)"} {
		contains(t, sh.fail(binary, "reconstruct", name), name, phrase)
	}
}
