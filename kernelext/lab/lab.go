// Package lab sets up JupyterLab and the GoNB kernel in a private folder, and
// runs and exports notebooks there. Only InstallKernel and UninstallKernel
// touch the user's own Jupyter files.
package lab

import (
	"context"
	"crypto/sha256"
	"embed"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/carlemanlab/carlemanlab/kernelext/internal/home"
)

//go:embed assets/requirements.txt assets/run.py
//go:embed assets/export/*.py assets/export/*.dist-info assets/export/web
var assets embed.FS

func asset(name string) []byte {
	content, _ := assets.ReadFile("assets/" + name) // the names are checked by the embed directive
	return content
}

// Lab is the private folder, and the library source that its kernel imports.
type Lab struct {
	home     string
	dir      string // the working folder
	source   string // a checkout, or the copy of bundled under home
	checkout bool
	bundled  fs.FS
	out      io.Writer
}

// Open locates the lab for a working folder, and changes nothing. Inside a
// checkout the kernel imports that checkout; elsewhere, a copy of the bundled
// source. Progress is written to out.
func Open(dir string, bundled fs.FS, out io.Writer) (*Lab, error) {
	private, err := home.Dir()
	if err != nil {
		return nil, err
	}
	if dir, err = filepath.Abs(dir); err != nil {
		return nil, err
	}
	l := &Lab{home: private, dir: dir, bundled: bundled, out: out}
	if l.source, l.checkout = findCheckout(dir); !l.checkout {
		return l.withBundledSource()
	}
	return l, nil
}

// withBundledSource returns the same lab, with a kernel that imports the copy of the bundled source.
func (l *Lab) withBundledSource() (*Lab, error) {
	digest, err := treeDigest(l.bundled)
	if err != nil {
		return nil, err
	}
	other := *l
	other.source = l.path("source", digest)
	other.checkout = false
	return &other, nil
}

func (l *Lab) path(parts ...string) string {
	return filepath.Join(append([]string{l.home}, parts...)...)
}

func (l *Lab) python() string { return l.path("venv", "bin", "python") }

// kernelData is separate for each source, so that two checkouts can share the tools.
func (l *Lab) kernelData() string { return l.path("jupyter", "data-"+digest([]byte(l.source))) }

func (l *Lab) say(format string, args ...any) { _, _ = fmt.Fprintf(l.out, format+"\n", args...) }

func digest(content []byte) string { return fmt.Sprintf("%.8x", sha256.Sum256(content)) }

// environment is the user's, without what would lead Jupyter, Python or Go to the user's own files.
func (l *Lab) environment() []string {
	env := slices.DeleteFunc(os.Environ(), func(entry string) bool {
		name, value, _ := strings.Cut(entry, "=")
		if name == "JUPYTER_TOKEN" {
			return value == "" // that would switch the token off
		}
		return strings.HasPrefix(name, "JUPYTER") || slices.Contains([]string{"PYTHONPATH", "PYTHONHOME", "PIP_USER", "PIP_TARGET", "PIP_PREFIX", "GOWORK", "GOBIN"}, name)
	})
	chromium, _ := findChromium() // if there is none, the PDF exporter says so
	return append(env,
		"PATH="+strings.Join([]string{l.path("bin"), l.path("venv", "bin"), os.Getenv("PATH")}, string(os.PathListSeparator)),
		home.Variable+"="+l.home,
		"JUPYTER_CONFIG_DIR="+l.path("jupyter", "config"),
		"JUPYTER_DATA_DIR="+l.kernelData(),
		"JUPYTER_RUNTIME_DIR="+l.path("jupyter", "runtime"),
		"JUPYTER_PREFER_ENV_PATH=0",
		"IPYTHONDIR="+l.path("jupyter", "ipython"),
		"PYTHONNOUSERSITE=1",
		// nbconvert takes the first exporter of each name on Python's path, so ours replace its own.
		"PYTHONPATH="+l.exporterDir(),
		"CARLEMAN_LIBRARIES="+l.libraryDir(),
		"CARLEMAN_CHROMIUM="+chromium,
	)
}

// command prepares a program that gets the chance to clean up when ctx ends.
func (l *Lab) command(ctx context.Context, dir, program string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Dir, cmd.Env = dir, l.environment()
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) }
	cmd.WaitDelay = 15 * time.Second
	return cmd
}

// quietly runs a command, and puts the end of its output into the error if it fails.
func quietly(cmd *exec.Cmd) error {
	output, err := cmd.CombinedOutput()
	if err == nil {
		return nil
	}
	lines := strings.Split(strings.TrimSpace(string(output)), "\n")
	return fmt.Errorf("%s: %w\n%s", filepath.Base(cmd.Path), err, strings.Join(lines[max(0, len(lines)-15):], "\n"))
}
