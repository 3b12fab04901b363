package e2e

import (
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/carlemanlab/carlemanlab"
)

const module = "github.com/carlemanlab/carlemanlab"

// copyOfCheckout holds what an installation needs, in a folder of its own.
func copyOfCheckout(t *testing.T) shell {
	t.Helper()
	sh := shell{t: t, dir: t.TempDir()}
	check(os.CopyFS(sh.dir, carlemanlab.Source))
	check(os.CopyFS(filepath.Join(sh.dir, "cmd"), os.DirFS(filepath.Join(root, "cmd"))))
	sh.write("source.go", shell{dir: root}.read("source.go"))
	return sh
}

func contents(dir string) map[string]string {
	files := map[string]string{}
	for _, entry := range must(os.ReadDir(dir)) {
		files[entry.Name()] = shell{dir: dir}.read(entry.Name())
	}
	return files
}

// worksAnywhere uses an installed command in an empty folder, with no module proxy. It writes figures there.
func worksAnywhere(t *testing.T, program string, env ...string) shell {
	t.Helper()
	shell{t: t, dir: root}.run(binary, "lab", "--setup-only")
	sh := shell{t, t.TempDir(), append(env, "GOPROXY=off", "PIP_NO_INDEX=1", "npm_config_offline=true")}
	sh.run(program, "simulate", "--phantom", "test1", "--noise", "0.05", "--seed", "1", "--out", "data.npz")
	contains(t, sh.run(program, "reconstruct", "data.npz", "--out", "c.npz"), "converged")
	sh.run(program, "figures", "--out", "figures")
	if status, _ := get(serve(sh, program).url("/api/contents/notebooks/12-test1.ipynb")); status != 200 {
		t.Errorf("the course is not served: status %d", status)
	}
	contains(t, sh.run(program, "run", "notebooks/21-your-own-data.ipynb"), "1 passed")
	contains(t, sh.run(program, "doctor"), "ok        JupyterLab", "ok        gopls", "ok        ECharts")
	return sh
}

func TestInstalledAndTheCheckoutRemoved(t *testing.T) {
	long(t)
	checkout, bin := copyOfCheckout(t), t.TempDir()
	checkout.env = []string{"GOBIN=" + bin}
	checkout.run("go", "install", "./cmd/carleman")
	check(os.RemoveAll(checkout.dir))
	program := filepath.Join(bin, "carleman")
	sh := worksAnywhere(t, program, "GOMAXPROCS=4")

	sh.write("notebooks/12-test1.ipynb", notebook("// edited"))
	serve(sh, program)
	contains(t, sh.read("notebooks/12-test1.ipynb"), "// edited")

	sh.env = append(sh.env, "GOMAXPROCS=1")
	sh.run(program, "figures", "--out", "again")
	first := contents(filepath.Join(sh.dir, "figures"))
	if !maps.Equal(first, contents(filepath.Join(sh.dir, "again"))) || len(first) != 5*3+18+9+4 {
		t.Errorf("the %d files differ between four threads and one", len(first))
	}
	contains(t, sh.run(program, "figures", "--check", "figures"), "agrees")
}

func TestFromALocalGitURL(t *testing.T) {
	long(t)
	repository := copyOfCheckout(t)
	repository.run("git", "init", "--quiet")
	repository.run("git", "add", ".")
	repository.run("git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false", "commit", "--quiet", "-m", "release")
	repository.run("git", "-c", "tag.gpgsign=false", "tag", "v0.1.0")
	repository.run("go", "mod", "download")

	// A module cache of its own, filled from the real one, keeps this made-up release out of that.
	bin, downloads := t.TempDir(), filepath.Join(strings.TrimSpace(repository.run("go", "env", "GOMODCACHE")), "cache", "download")
	sh := shell{t, t.TempDir(), []string{
		"GIT_CONFIG_COUNT=1", "GIT_CONFIG_KEY_0=url.file://" + repository.dir + ".insteadOf", "GIT_CONFIG_VALUE_0=https://" + module,
		"GIT_ALLOW_PROTOCOL=file", "GOPRIVATE=" + module, "GOSUMDB=off", "GOPROXY=file://" + downloads, "GOMODCACHE=" + t.TempDir(), "GOFLAGS=-modcacherw", "GOBIN=" + bin,
	}}
	sh.run("go", "install", module+"/cmd/carleman@v0.1.0")
	worksAnywhere(t, filepath.Join(bin, "carleman"))

	sh.write("main.go", "package main\n\nimport \""+module+"/carleman\"\n\nfunc main() { println(carleman.PaperWeights().String()) }\n")
	sh.run("go", "mod", "init", "user")
	sh.run("go", "get", module+"/carleman@v0.1.0")
	contains(t, sh.run("go", "run", "."), "λ = 10")
}

func TestImportsRunOneWay(t *testing.T) {
	sh := shell{t: t, dir: root}
	for dependency := range strings.FieldsSeq(sh.run("go", "list", "-deps", "./carleman/...")) {
		for _, display := range []string{"kernelext", "gonb", "echarts", "gonum.org/v1/plot", "fpdf"} {
			if strings.Contains(dependency, display) {
				t.Errorf("the numerics import %s", dependency)
			}
		}
	}
	for packages, unwanted := range map[string][]string{
		"forward phantom datafile measure field": {"/carleman/cauchy", "/internal/reduce"},
		"cauchy":                                 {"/carleman/measure", "/carleman/basis", "/internal/heat", "/internal/reduce"},
	} {
		for name := range strings.FieldsSeq(packages) {
			dependencies := sh.run("go", "list", "-deps", "./carleman/"+name)
			for _, path := range unwanted {
				if strings.Contains(dependencies, path) {
					t.Errorf("%s imports %s", name, path)
				}
			}
		}
	}
	if cell := sh.run("go", "list", "-deps", "./kernelext"); strings.Contains(cell, "echarts") || strings.Contains(cell, "gonum.org/v1/plot") {
		t.Error("every cell would link a plotting library")
	}
}
