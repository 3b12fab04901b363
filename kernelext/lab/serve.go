package lab

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// Server says how to serve JupyterLab. Its token is always on.
type Server struct {
	// IP is the address to listen on. Empty means loopback.
	IP string
	// Port is the first port to try. Zero means 8888.
	Port      int
	NoBrowser bool
}

// Serve sets up what is missing, and runs JupyterLab on the course until ctx
// ends. Outside a checkout it first puts the course in the working folder.
func (l *Lab) Serve(ctx context.Context, s Server) error {
	root := l.source
	if !l.checkout {
		root = l.dir
		if err := l.installCourse(root); err != nil {
			return err
		}
	}
	if err := l.Setup(ctx); err != nil {
		return err
	}
	args := []string{
		"-m", "jupyterlab", "-y", "--ip=" + cmp.Or(s.IP, "127.0.0.1"), fmt.Sprint("--port=", cmp.Or(s.Port, 8888)),
		"--ServerApp.root_dir=" + root, "--LabApp.default_url=/lab/tree/notebooks/00-start-here.ipynb",
	}
	if s.NoBrowser {
		args = append(args, "--no-browser")
	}
	if os.Geteuid() == 0 {
		args = append(args, "--allow-root")
	}
	// Not in root, where a user's file could shadow a Python module or configure Jupyter.
	cmd := l.command(ctx, l.home, l.python(), args...)
	cmd.Stdout, cmd.Stderr = l.out, l.out
	if err := cmd.Run(); err != nil && ctx.Err() == nil {
		return fmt.Errorf("lab: JupyterLab stopped (%w): see its messages above", err)
	}
	return nil
}

// Run executes notebooks headless on the kernel, and reports those in which a
// cell failed. With none named it runs the course. With save it writes the outputs back.
func (l *Lab) Run(ctx context.Context, notebooks []string, save bool) error {
	return l.run(ctx, notebooks, save)
}

// RunSolutions is Run for a teacher's copy of the course: it also fails unless every
// exercise's check refuses the cell as it stands, and accepts the worked solution.
func (l *Lab) RunSolutions(ctx context.Context, notebooks []string, save bool) error {
	return l.run(ctx, notebooks, save, "--solutions")
}

func (l *Lab) run(ctx context.Context, notebooks []string, save bool, flags ...string) error {
	if save {
		flags = append(flags, "--save")
	}
	err := checkNotebooks(notebooks)
	if err != nil {
		return err
	}
	err = l.setup(ctx, running)
	if err != nil {
		return err
	}
	if len(notebooks) == 0 {
		notebooks = l.course()
	}
	var failed []string
	for _, path := range notebooks {
		l.say("Running %s", filepath.Base(path))
		cmd := l.Python(ctx, l.path("run.py"), path)
		cmd.Args = append(cmd.Args, flags...)
		cmd.Stdout, cmd.Stderr = l.out, l.out
		if err := cmd.Run(); ctx.Err() != nil {
			return ctx.Err()
		} else if err != nil {
			failed = append(failed, path)
		}
	}
	l.say("%d passed, %d failed", len(notebooks)-len(failed), len(failed))
	if len(failed) > 0 || len(notebooks) == 0 {
		return fmt.Errorf("lab: not every notebook ran: %s", cmp.Or(strings.Join(failed, ", "), "none was found; name one"))
	}
	return nil
}

func checkNotebooks(paths []string) error {
	for _, path := range paths {
		info, err := os.Stat(path)
		if err != nil || info.IsDir() {
			return fmt.Errorf("lab: there is no notebook %s: name .ipynb files, or none for the whole course", path)
		}
	}
	return nil
}

// course returns the user's copy of the course if the working folder has one, and otherwise the library's.
func (l *Lab) course() (notebooks []string) {
	dir := filepath.Join(l.source, "notebooks")
	if _, err := os.Stat(filepath.Join(l.dir, courseRecordName)); err == nil && !l.checkout {
		dir = filepath.Join(l.dir, "notebooks")
	}
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if filepath.Ext(entry.Name()) == ".ipynb" {
			notebooks = append(notebooks, filepath.Join(dir, entry.Name()))
		}
	}
	return notebooks
}

// Python prepares a command for the lab's own Python, in which Jupyter's tools find the kernel.
func (l *Lab) Python(ctx context.Context, args ...string) *exec.Cmd {
	return l.command(ctx, "", l.python(), args...)
}
