package lab

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// Export writes notebooks, with their saved outputs, as a static site in dir.
// With none named it writes the course. The site loads nothing from the network.
// Export replaces only files that it wrote itself.
func (l *Lab) Export(ctx context.Context, dir string, notebooks []string) error {
	err := checkNotebooks(notebooks)
	if err != nil {
		return err
	}
	err = l.setup(ctx, exporting)
	if err != nil {
		return err
	}
	err = l.checkLibraries()
	if err != nil {
		return err
	}
	if len(notebooks) == 0 {
		notebooks = l.course()
	}
	if len(notebooks) == 0 {
		return fmt.Errorf("lab: the course in %s has no notebooks: name the .ipynb files to export", l.dir)
	}

	// The site is built aside, so that a failure leaves dir as it was.
	draft, err := os.MkdirTemp("", "carleman-site")
	if err != nil {
		return fmt.Errorf("lab: %w: set TMPDIR to a folder that you can write to", err)
	}
	defer func() { _ = os.RemoveAll(draft) }()
	err = l.buildSite(ctx, draft, notebooks)
	if err != nil {
		return err
	}
	err = placeSite(os.DirFS(draft), dir)
	if err != nil {
		return fmt.Errorf("lab: cannot write the site to %s: %w", dir, err)
	}
	l.say("Wrote %s", filepath.Join(dir, "index.html"))
	return nil
}

// checkLibraries fails where set-up only warns: a site must hold all that it loads.
func (l *Lab) checkLibraries() error {
	var missing []string
	for _, lib := range libraries {
		if !l.installed(l.libraryPart(lib)) {
			missing = append(missing, lib.title)
		}
	}
	if len(missing) == 0 {
		return nil
	}
	return fmt.Errorf("lab: the site needs %s, which npm fetches once: %s, check the network, and run the command again",
		strings.Join(missing, ", "), npm.remedy)
}

func (l *Lab) buildSite(ctx context.Context, draft string, notebooks []string) error {
	script := filepath.Join(l.exporterDir(), "carleman_site.py")
	args := []string{script, "--out", draft, "--folder", l.dir, "--source", l.source, "--"}
	cmd := l.Python(ctx, append(args, notebooks...)...)
	var complaint strings.Builder
	cmd.Stdout = l.out
	cmd.Stderr = &complaint
	err := cmd.Run()
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if err != nil {
		return fmt.Errorf("lab: nothing was exported (%w): %s", err, strings.TrimSpace(complaint.String()))
	}
	return nil
}

// exporterDir holds the Python modules that write HTML, slides, PDF and the site.
func (l *Lab) exporterDir() string { return l.path("export") }

func (l *Lab) installExporters() error {
	return eachFile(assets, "assets/export", func(name string, content []byte) error {
		return writeFile(filepath.Join(l.exporterDir(), strings.TrimPrefix(name, "assets/export/")), content)
	})
}
