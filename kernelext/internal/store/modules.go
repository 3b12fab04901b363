package store

import (
	"crypto/sha256"
	"fmt"
	"os/exec"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
)

// moduleOf returns the module that provides a package, or nil for the standard library.
func (b *build) moduleOf(pkg string) *debug.Module {
	var found *debug.Module
	for _, m := range slices.Concat(b.info.Deps, []*debug.Module{&b.info.Main}) {
		within := strings.HasPrefix(pkg+"/", m.Path+"/")
		if within && (found == nil || len(m.Path) > len(found.Path)) {
			found = m
		}
	}
	return found
}

// pinned reports a module that the library's digest covers.
func (b *build) pinned(m *debug.Module) bool {
	return m.Path == library || m.Replace == nil && b.requires(m.Path, m.Version)
}

// requires reports whether some words follow each other in the library's go.mod.
func (b *build) requires(words ...string) bool {
	line := "\t" + strings.Join(words, " ")
	return strings.Contains(b.pins, line+" ") || strings.Contains(b.pins, line+"\n")
}

// foreign reports a package that the library's digest does not cover.
func (b *build) foreign(pkg string) bool {
	m := b.moduleOf(pkg)
	if m != nil && m.Path == library { // a checkout may hold packages of the user's
		top, _, _ := strings.Cut(strings.TrimPrefix(pkg, library+"/"), "/")
		return !slices.Contains(digested, top)
	}
	return m != nil && !b.pinned(m)
}

// editable reports a module in a folder of the user's, whose version says nothing.
func (b *build) editable(m *debug.Module) bool {
	source := m
	if m.Replace != nil {
		source = m.Replace
	}
	return m == &b.info.Main || source.Version == "" || source.Version == "(devel)"
}

// uncovered reports whether the packages may run code that the library's digest does not cover.
func (b *build) uncovered(packages []string) bool {
	overridden := func(m *debug.Module) bool { return b.requires(m.Path) && !b.pinned(m) }
	return !b.whole && (slices.ContainsFunc(packages, b.foreign) || slices.ContainsFunc(b.info.Deps, overridden))
}

// listing prints a package, its folder and its files, with tabs between them.
const listing = `{{.ImportPath}}{{"\t"}}{{.Dir}}{{range .GoFiles}}{{"\t"}}{{.}}{{end}}` +
	`{{range .SFiles}}{{"\t"}}{{.}}{{end}}{{range .EmbedFiles}}{{"\t"}}{{.}}{{end}}` +
	`{{range .CgoFiles}}{{"\t"}}{{.}}{{end}}{{range .CFiles}}{{"\t"}}{{.}}{{end}}` +
	`{{range .CXXFiles}}{{"\t"}}{{.}}{{end}}{{range .FFiles}}{{"\t"}}{{.}}{{end}}` +
	`{{range .HFiles}}{{"\t"}}{{.}}{{end}}{{range .SysoFiles}}{{"\t"}}{{.}}{{end}}`

// moduleDigest covers the packages and all that they import: by version, or by source where that can be edited.
// The program's own list of modules would not do, since it changes with the imports of unrelated cells.
func (b *build) moduleDigest(dir string, packages []string) (string, error) {
	compute := sync.OnceValues(func() (string, error) { return b.hashModules(dir, packages) })
	first, _ := b.digests.LoadOrStore(strings.Join(packages, " "), compute)
	return first.(func() (string, error))()
}

func (b *build) hashModules(dir string, packages []string) (string, error) {
	listed, err := b.goList(dir, append([]string{"-deps", "-f", listing}, packages...)...)
	if err != nil {
		return "", fmt.Errorf("go list does not find the modules that it uses (%w): run it where it was built", err)
	}
	digest := sha256.New()
	for line := range strings.Lines(listed) {
		fields := strings.Split(strings.TrimSuffix(line, "\n"), "\t")
		pkg, folder, files := fields[0], fields[1], fields[2:]
		if !b.foreign(pkg) {
			continue
		}
		m := b.moduleOf(pkg)
		if !b.editable(m) {
			_, _ = fmt.Fprintln(digest, pkg, m.Version, m.Sum, m.Replace)
			continue
		}
		_, _ = fmt.Fprintln(digest, pkg, m.Replace)
		for _, name := range files {
			if err := b.addFile(digest, folder, name); err != nil {
				return "", err
			}
		}
	}
	return fmt.Sprintf("%x", digest.Sum(nil)), nil
}

// goList runs go list in a folder, with the program's build tags. It downloads nothing.
func (b *build) goList(dir string, args ...string) (string, error) {
	command := []string{"list"}
	for _, setting := range b.info.Settings {
		if setting.Key == "-tags" {
			command = append(command, "-tags="+setting.Value)
		}
	}
	cmd := exec.Command("go", append(command, args...)...)
	cmd.Dir = dir
	cmd.Env = append(cmd.Environ(), "GOPROXY=off")
	output, err := cmd.Output()
	return string(output), err
}
