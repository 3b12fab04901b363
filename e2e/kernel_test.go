package e2e

import (
	"crypto/rand"
	_ "embed"
	"fmt"
	"io/fs"
	"maps"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/carlemanlab/carlemanlab/internal/pyenv"
)

//go:embed testdata/jupyter/requirements.txt
var ownJupyterLock string

// ownJupyter is a Jupyter that knows nothing of the lab, with nothing on its PATH.
type ownJupyter struct {
	python, dir string
	env         []string
}

func newOwnJupyter(t *testing.T, python, prefix string) ownJupyter {
	// Go's caches are shared, only to spare compiling the standard library and gonum.
	sh := shell{t: t, dir: root}
	return ownJupyter{
		python: python,
		dir:    t.TempDir(),
		env: []string{
			"HOME=" + t.TempDir(), "PATH=" + t.TempDir(), "JUPYTER_PATH=" + filepath.Join(prefix, "share", "jupyter"),
			"GOCACHE=" + strings.TrimSpace(sh.run("go", "env", "GOCACHE")),
			"GOMODCACHE=" + strings.TrimSpace(sh.run("go", "env", "GOMODCACHE")),
			"GOPLSCACHE=" + filepath.Join(must(os.UserCacheDir()), "gopls"),
			"GOROOT=/elsewhere", "GOWORK=off", "GOFLAGS=-mod=vendor", // a user's settings for other work
		},
	}
}

// serve starts Notebook 7 and JupyterLab, under a path such as JupyterHub gives them.
func (j ownJupyter) serve(t *testing.T) server {
	listener := must(net.Listen("tcp", "127.0.0.1:0"))
	address := listener.Addr().(*net.TCPAddr)
	check(listener.Close())
	s := server{base: "http://" + address.String() + "/user/student", token: rand.Text()}
	cmd := exec.Command(j.python, "-m", "notebook", "--no-browser", "--allow-root", "--ip=127.0.0.1",
		fmt.Sprint("--port=", address.Port), "--ServerApp.base_url=/user/student/", "--IdentityProvider.token="+s.token,
		"--LabApp.news_url=None", "--LabApp.extension_manager=readonly",
		"--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate")
	cmd.Dir = j.dir
	cmd.Env = j.env
	check(cmd.Start())
	t.Cleanup(func() {
		_ = cmd.Process.Signal(syscall.SIGTERM)
		_ = cmd.Wait()
	})
	awaitListener(address.String())
	return s
}

// publicState lists when each file below dir was changed, and reports one that is closed to other users.
func publicState(t *testing.T, dir string) map[string]int64 {
	state := map[string]int64{}
	check(filepath.WalkDir(dir, func(path string, _ fs.DirEntry, err error) error {
		info := must(os.Stat(path))
		state[path] = info.ModTime().UnixNano()
		owner := info.Mode().Perm() >> 6
		if info.Mode().Perm()&0o7 != owner&0o5 {
			t.Fatalf("%s has the mode %v", path, info.Mode())
		}
		return err
	}))
	return state
}

// installAndForget installs the kernel with Go alone on the PATH and a strict umask, and deletes the command.
func installAndForget(t *testing.T, prefix string) {
	sh := shell{t: t, dir: t.TempDir()}
	sh.run(binary, "lab", "--setup-only") // so that npm is not needed
	check(os.Link(binary, filepath.Join(sh.dir, "carleman")))
	sh.env = []string{"PATH=" + filepath.Join(strings.TrimSpace(sh.run("go", "env", "GOROOT")), "bin")}
	output := sh.run("/bin/sh", "-c", `umask 077 && ./carleman kernel install --prefix "$0"`, prefix)
	contains(t, output, "Installed the kernel")
	check(os.RemoveAll(sh.dir))
}

func TestTheKernelInTheUsersOwnJupyter(t *testing.T) {
	long(t)
	t.Parallel()
	prefix := filepath.Join(t.TempDir(), "a prefix")
	python := sync.OnceValues(func() (string, error) { return pyenv.Locked(t.Context(), "jupyter", ownJupyterLock) })
	go func() { _, _ = python() }() // pip works while Go compiles
	installAndForget(t, prefix)
	installed := publicState(t, prefix)
	j := newOwnJupyter(t, must(python()), prefix)

	t.Run("in Notebook 7 and JupyterLab", func(t *testing.T) { useBothFrontEnds(t, j) })
	if !maps.Equal(installed, publicState(t, prefix)) {
		t.Error("running the kernel wrote into the prefix")
	}

	sh := shell{t: t, dir: t.TempDir()}
	contains(t, sh.run(binary, "kernel", "uninstall", "--prefix", prefix), "Removed the kernel")
	left := must(os.ReadDir(filepath.Dir(prefix)))
	if len(left) > 0 {
		t.Errorf("uninstalling left %v", left)
	}
}

func useBothFrontEnds(t *testing.T, j ownJupyter) {
	sh := shell{t: t, dir: j.dir}
	sh.write("charts.ipynb", charts)
	sh.write("steps.ipynb", notebook("%%\nShow(1)", imports, `%%
data := Keep(forward.Simulate, Must(forward.New(phantom.Test1, forward.Paper())))
Show(data)`, "%%\nShow(data)", "%%\nforward.New("))
	s := j.serve(t)
	b := newBrowser(t)

	t.Log("JupyterLab, with no network: the hints, a kept result and its charts")
	b.open(s, "steps.ipynb")
	b.runCell(0)
	b.await(`outputs().includes("Hint: Show comes from kernelext") && idle()`)
	for cell := 1; cell <= 3; cell++ {
		b.runCell(cell)
	}
	b.await(`drawn() > 0 && pictures() == 0 && outputs().includes("Hint: data was declared below %%") && idle()`)

	t.Log("Shift-Tab, pressed again while gopls is still reading the library")
	const tooltip = `document.querySelector(".jp-Tooltip")?.innerText`
	answer := "deadline exceeded"
	for press := 0; press < 20 && strings.Contains(answer, "deadline exceeded"); press++ {
		b.click(`all(".cm-line").findLast((e) => e.innerText == "forward.New(")`)
		b.await("!" + tooltip)
		b.do(chromedp.KeyEvent(kb.Tab, chromedp.KeyModifiers(chromedp.ModifierShift)))
		b.await(tooltip)
		answer = b.text(tooltip)
	}
	contains(t, answer, newDocumentation)
	b.screenshot("own-lab")

	t.Log("Notebook 7")
	b = b.another()
	b.do(chromedp.Navigate(s.url("/notebooks/charts.ipynb")))
	b.await("idle()")
	b.menu("Run", "runmenu:run-all")
	b.await(`drawn() == 6 && pictures() == 0`)
	b.screenshot("own-notebook")
}
